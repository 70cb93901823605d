"""Reads the .job files of LEKIN, a scheduling program for teaching, for a single machine.

Each job is a line such as "Job: J1", and then indented lines such as "Due: 12". The line "Oper:
Oven;5;A" has the machine, the base time, and a status by which LEKIN looks up set-ups.
"""

import re

from pbsched.cells.text import Cell
from pbsched.errors import InputError, listed, quoted
from pbsched.reading.files.grids import Sheet

_HEADERS = ["Job", "Oper", "Due", "Weight", "Release"]


def is_lekin(text: str) -> bool:
    """Return whether a text has a colon before any separator, and the lines of a job."""
    signs = r"\A[^,;\t|:]*:", r"(?im)^[ \t]*Job:", r"(?im)^[ \t]+(Oper|Due):"
    return all(re.search(sign, text) for sign in signs)


def sheet_of(text: str, notes: list[str]) -> Sheet:
    """Return a table with a row for each job, which has the number of the job's first line."""
    rows: list[list[Cell]] = [[*_HEADERS[:1], "Base time", *_HEADERS[2:]]]
    machines, statuses, ignored, problems = set(), set(), set(), []
    row: list[Cell] = []
    for number, line in enumerate(text.splitlines(), 1):
        word, colon, value = (part.strip() for part in line.partition(":"))
        key = word.title()
        if key == "Job":
            row = [""] * len(_HEADERS)
            # Empty rows fill the gap, so that a message about a row names the file's line.
            rows += [*[[]] * (number - 1 - len(rows)), row]
        if word and not colon:
            problems.append(f"Line {number}: {quoted(word)} is not of the form 'Key: value'.")
        elif row and key in _HEADERS:
            if row[_HEADERS.index(key)]:
                problem = f"Line {number}: job {quoted(row[0])} has a second {key}."
                if key == "Oper":
                    problem += " pbsched plans one machine, so a job has one operation."
                problems.append(problem)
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
    notes.append(
        "LEKIN's machine runs one job at a time, and this oven runs batches. "
        "Set the capacity to 1 for LEKIN's own problem."
    )
    if len(statuses) > 1:
        notes.append(
            "LEKIN's set-up times are not read, "
            f"so the statuses {listed(sorted(statuses))} were ignored."
        )
    if ignored:
        notes.append(f"Ignored the lines {listed(map(quoted, sorted(ignored)))}.")
    return Sheet("", rows, ",")
