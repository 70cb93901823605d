"""A draft's texts as JSON, in the oldest format that holds them.

A later format adds its columns on the right, so rows may be short, and details stand apart: as a
row of headers, and then a row for each job.
"""

from collections.abc import Mapping
from typing import Any

from pbsched.errors import InputError
from pbsched.model import Calendar, checks
from pbsched.model.fields import JOB, SETTING, TABLES
from pbsched.model.objectives import check_name
from pbsched.scenarios import strict_json
from pbsched.ui.workspace.rows import Grid

_FIRST_KEYS = {"jobs", "forbidden", "cost_curve", "objective", "origin", "unit"}
_FIRST_KEYS |= {name for name, field in SETTING.items() if field.since == 1}


def packed(texts: Mapping[str, Any], defaults: Mapping[str, Any], least: int) -> dict[str, Any]:
    """The format is no older than `least`."""
    data = {k: v for k, v in texts.items() if k in _FIRST_KEYS or v != defaults[k]}
    version = max(least, 1 if data.keys() <= _FIRST_KEYS else 2)
    version = max([version, *(SETTING[key].since for key in data.keys() & SETTING.keys())])
    if headers := texts["details"]:
        data["details"] = [headers, *(row[len(JOB) :] for row in texts["jobs"])]
    for key in TABLES.keys() & data.keys():
        table = [*TABLES[key][1].values()]
        width = max(
            k + 1
            for k, field in enumerate(table)
            if not field.optional
            or field.since == 1
            or any(row[k] not in ("", field.default) for row in data[key])
        )
        version = max(version, *(field.since for field in table[:width]))
        data[key] = [row[:width] for row in data[key]]
    return {"format": version, "draft": data}


def unpacked(data: object, defaults: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of `Draft`. Only what no control could show is refused."""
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
    if not isinstance(rows, list) or not all(
        isinstance(row, list) and len(row) <= width and all(isinstance(cell, str) for cell in row)
        for row in rows
    ):
        raise _damaged(key)
    return tuple((*row, *[""] * (width - len(row))) for row in rows)


def _damaged(key: str) -> InputError:
    return InputError(f"The link is damaged: its {key} cannot be read.")
