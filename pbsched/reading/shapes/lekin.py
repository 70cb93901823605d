"""LEKIN's .job files, for a single machine."""

import re

from pbsched.errors import InputError, listed, quoted
from pbsched.reading.tables import Table

_HEADERS = ["Job", "Oper", "Due", "Weight", "Release"]
_MAPPING = {"name": 0, "base_time": 1, "due": 2, "weight": 3, "release": 4}


def is_lekin(text: str) -> bool:
    signs = r"\A[^,;\t|:]*:", r"(?im)^[ \t]*Job:", r"(?im)^[ \t]+(Oper|Due):"
    return all(re.search(sign, text) for sign in signs)


def table_of(text: str) -> Table:
    table = Table("jobs", _HEADERS, [], dict(_MAPPING), row_word="the job at line")
    machines, statuses, ignored, problems = set(), set(), set(), []
    row: list[str] = []
    for number, line in enumerate(text.splitlines(), 1):
        word, colon, value = (part.strip() for part in line.partition(":"))
        key = word.title()
        if key == "Job":
            row = [""] * len(_HEADERS)
            table.rows.append((number, row))
        if word and not colon:
            problems.append(f"Line {number}: {quoted(word)} is not of the form 'Key: value'.")
        elif row and key in _HEADERS:
            if row[_HEADERS.index(key)]:
                why = (
                    "pbsched plans one machine, so a job has one operation."
                    if key == "Oper"
                    else ""
                )
                problems.append(f"Line {number}: job {quoted(row[0])} has a second {key}. {why}")
            if key == "Oper":
                machine, value, status, *_ = [*map(str.strip, value.split(";")), "", ""]
                machines.add(machine)
                statuses.add(status)
            row[_HEADERS.index(key)] = value
        elif word and key not in ("Shop", "Rgb"):
            ignored.add(word)
    if len(machines) > 1:
        problems.append(
            f"The jobs use the machines {listed(map(quoted, sorted(machines)))}. pbsched plans one."
        )
    if problems:
        raise InputError(*problems)
    table.notes.append(
        "LEKIN's machine runs one job at a time, and this oven runs batches. "
        "Set the capacity to 1 for LEKIN's own problem."
    )
    if len(statuses) > 1:
        table.notes.append(
            "Set-up times are not modelled, "
            f"so the statuses {listed(sorted(statuses))} were ignored."
        )
    if ignored:
        table.notes.append(f"Ignored the lines {listed(map(quoted, sorted(ignored)))}.")
    return table
