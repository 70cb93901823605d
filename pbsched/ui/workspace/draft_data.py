"""Writes a draft's texts as JSON, and reads them back.

A row may be shorter than its table: empty columns on the right are left out, and a later format
adds its columns there. So the details, which are the user's own columns to the right of a job's
fields, are stored apart. Under "details" come a row of their headers, and then a row for each job.
"""

from collections.abc import Mapping
from typing import Any

from pbsched.errors import InputError
from pbsched.model import Calendar, checks
from pbsched.model.fields import JOB, SETTING, TABLES
from pbsched.model.objectives import check_name
from pbsched.scenarios import strict_json
from pbsched.ui.workspace.rows import Grid


def packed(texts: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, Any]:
    """Return the texts that differ from their defaults, without empty columns on the right."""
    data = {key: text for key, text in texts.items() if text != defaults[key]}
    if headers := texts["details"]:
        data["details"] = [headers, *(row[len(JOB) :] for row in texts["jobs"])]
    for key in TABLES.keys() & data.keys():
        columns = range(len(TABLES[key][1]))
        width = max((k + 1 for k in columns if any(row[k] for row in data[key])), default=0)
        data[key] = [row[:width] for row in data[key]]
    return {"format": strict_json.FORMAT, "draft": data}


def unpacked(data: object, defaults: Mapping[str, Any]) -> dict[str, Any]:
    """Return the arguments of `Draft`. Only what no control could show is refused."""
    whole = strict_json.checked(data, ["format", "draft"], ["draft"])
    given = strict_json.checked(whole["draft"], defaults)
    details = given.pop("details", None)
    for key, value in given.items():
        if key in TABLES:
            given[key] = _grid(key, value, len(TABLES[key][1]))
        elif not isinstance(value, str):
            raise _damaged(key)
        elif key in SETTING and SETTING[key].choices:
            given[key] = SETTING[key].check(value)
    if details is not None:
        jobs = given.get("jobs", ())
        fits = isinstance(details, list) and len(details) == len(jobs) + 1
        if not fits or not isinstance(details[0], list):
            raise _damaged("details")
        headers, *rows = _grid("details", details, len(details[0]))
        given["details"] = tuple(map(checks.name, headers))
        given["jobs"] = tuple(job + more for job, more in zip(jobs, rows, strict=True))
    texts = {**defaults, **given}
    check_name(texts["objective"])
    return texts | {"zone": Calendar(None, texts["unit"], texts["zone"]).zone or ""}


def _grid(key: str, rows: object, width: int) -> Grid:
    """Return rows of text, each filled up to this width. Anything else is damage."""
    if not isinstance(rows, list) or not all(
        isinstance(row, list) and len(row) <= width and all(isinstance(cell, str) for cell in row)
        for row in rows
    ):
        raise _damaged(key)
    return tuple((*row, *[""] * (width - len(row))) for row in rows)


def _damaged(key: str) -> InputError:
    return InputError(f"The link is damaged: its {key} cannot be read.")
