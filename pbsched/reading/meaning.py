"""The fields that each kind of table may have, and those that a row of headers names."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction

from pbsched.model import checks
from pbsched.model.fields import INTERVAL, JOB, TABLES, Field, Fields
from pbsched.model.numbers import exact
from pbsched.reading.columns import headers
from pbsched.reading.columns.deciding import MOST_WEIGHED

# By kind of table, the fields that its columns may hold. Those added here are in files only.
COLUMNS: dict[str, Fields] = {kind: dict(table) for kind, (_, table) in TABLES.items()}
_CLOCK = Field("clock", checks.clock)
COLUMNS["jobs"] |= {
    "due_clock": _CLOCK,
    "release_clock": _CLOCK,
    "lead_time": Field("length", exact),
    "quantity": Field("number", checks.not_negative),
    "step": Field("text", checks.text),
    "recipe": Field("text", checks.text),
    "rank": Field("number", checks.not_negative),
}
COLUMNS["hours"] |= {"break_from": _CLOCK, "break_to": _CLOCK}
COLUMNS["ovens"] |= {"families": Field("names", checks.names)}
COLUMNS["recipes"] |= {"step": Field("text", checks.text)}
COLUMNS["forbidden"] |= {
    "length": Field("length", exact),
    "start_clock": _CLOCK,
    "end_clock": _CLOCK,
}
COLUMNS["locked"] |= {
    "start_clock": _CLOCK,
    "batch": Field("text", checks.text),
    "locked": Field("flag", checks.flag),
}
COLUMNS["plan"] = {"name": JOB["name"], "batch": Field("number", exact), "oven": INTERVAL["oven"]}
# What an export says of an order beside its fields, for an update.
COLUMNS["progress"] = dict.fromkeys(
    ["status", "line", "step", "ran_in"], Field("text", checks.text)
)
COLUMNS["progress"] |= dict.fromkeys(["started", "ended"], Field("moment", exact))
FIELDS = {kind: list(table) for kind, table in COLUMNS.items()}

_TOTAL = re.compile(
    r"(?i)(grand |sub-? ?|gesamt|zwischen)?(total[es]?|sum|summe|gesamt|ergebnis|average|итого|"
    r"всего|σ|∑|合计|总计|小计|总和)( g[eé]n[eé]ral| geral| complessivo)?\s*[:：]?"
)


def words(field: str) -> str:
    """A field as people say it."""
    field = field.replace("min_", "least ").replace("oven_times", "times by oven")
    return field.replace("max_", "longest ").replace("_clock", " time of day").replace("_", " ")


def is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(text))


def unit_of(header: str) -> Fraction | None:
    """The seconds in the unit that a header names."""
    return headers.parse(header).seconds


def match(kind: str, row: Sequence[object], *, whole: bool = False) -> dict[str, int]:
    """The column for each field, by its header alone. The surer name wins, and then the first."""
    found = []
    for k, cell in enumerate(row):
        if isinstance(cell, str) and cell:
            header = headers.parse(cell)
            if named := header.whole(kind) if whole or k >= MOST_WEIGHED else header.named(kind):
                found.append((*named, k))
    return {field: column for _, field, column in sorted(found, reverse=True)}


def recognised(cells: Iterable[object]) -> int:
    """How many fields, of the kind that fits best, these cells name."""
    row = list(cells)[:MOST_WEIGHED]
    return max(len(match(kind, row)) for kind in COLUMNS if kind != "progress")
