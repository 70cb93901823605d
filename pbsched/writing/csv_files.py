"""Rows as CSV, and blank templates."""

import csv
import io
from datetime import datetime
from fractions import Fraction
from typing import Any

from pbsched.cells import csv_text
from pbsched.cells.names import in_one_cell
from pbsched.model.times.calendar import clock_mark

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t"}
TEMPLATES = {
    "jobs": ["name", "base_time", "due", "weight"],
    "forbidden": ["start", "end", "label", "every", "times", "kind"],
    "hours": ["days", "from", "to"],
    "ovens": ["name", "capacity", "running_cost"],
    "setups": ["from", "to", "time", "cost"],
    "recipes": ["recipe", "family", "base_time", "max_wait"],
    "locked": ["jobs", "start", "oven"],
}


def to_csv(rows: list[dict[str, Any]], separator: str = ",", decimal: str = ".") -> bytes:
    """Return rows as CSV in UTF-8, with the byte-order mark without which Excel misreads it."""
    certain = decimal == "." and separator != ";"

    def written(cell: object) -> object:
        if isinstance(cell, Fraction):
            return csv_text.number_text(cell, decimal, certain=certain)
        if isinstance(cell, datetime):
            return cell.isoformat(" ") + clock_mark(cell)
        if isinstance(cell, bool):
            return str(cell).lower()
        cell = in_one_cell(cell)
        return csv_text.guard(cell) if isinstance(cell, str) else cell

    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator)
    writer.writerows(map(written, row) for row in [*rows[:1], *(each.values() for each in rows)])
    return text.getvalue().encode("utf-8-sig")


def template_csv(kind: str) -> bytes:
    return (",".join(TEMPLATES[kind]) + "\r\n").encode("utf-8-sig")
