"""The fields that a column may hold, in each kind of table."""

import re
from collections.abc import Collection

from pbsched.model import checks
from pbsched.model.fields import CAPACITIES, INTERVAL, JOB, TABLES, Field, Fields
from pbsched.model.numbers import exact

_TEXT, _FLAG = Field("text", checks.text), Field("flag", checks.flag)
_CLOCK, _MOMENT = Field("clock", checks.clock), Field("moment", exact)
_LENGTH, _NUMBER = Field("length", checks.not_negative), Field("number", checks.not_negative)

# What an export says of how far an order is. These columns also stay among a job's details.
PROGRESS = {"status": _TEXT, "line": _TEXT, "ran_in": _TEXT, "started": _MOMENT, "ended": _MOMENT}
PASSING = PROGRESS.keys() - {"line"}  # Two rows that differ only in these are of the same job.
MASSES = "size", "capacity"  # The fields whose columns may have a unit of mass.
# For each amount of a load beside the size, such as baskets, the field that limits it.
FURTHER_LIMITS = {each.amount: each.limit for each in CAPACITIES if each.amount != "size"}
WEEKDAYS = [day.lower() for day in checks.DAYS]
# For each date that may have its time of day in a second column, that column's field.
CLOCKS = {name: f"{name}_clock" for name in ("due", "release", "start", "end")}

# The fields of a scenario's tables, and then those that only files have. Of the latter:
#     lead_time     How long after its release a job is due.
#     extra_time    A time that is added to the base time.
#     wait_after    The least wait between this step and those that follow it.
#     quantity      A count of pieces, by which the size is multiplied.
#     rank          A priority in which a smaller number is more urgent. It becomes the weight.
#     hours         Both ends of a shift in one cell, as in 06:00-14:00.
#     break         Whether the row is a break, and not a shift.
#     counts        Whether the row is to be used at all.
#     families      The only families that an oven may run.
#     id            A second name by which other tables may refer to an oven.
COLUMNS: dict[str, Fields] = {kind: dict(table) for kind, (_, table) in TABLES.items()}
COLUMNS["jobs"] |= {
    "due_clock": _CLOCK,
    "release_clock": _CLOCK,
    "lead_time": Field("length", exact),
    "extra_time": _LENGTH,
    "wait_after": _LENGTH,
    "quantity": _NUMBER,
    "rank": _NUMBER,
    "step": _TEXT,
    "recipe": _TEXT,
    **PROGRESS,
}
COLUMNS["hours"] |= dict.fromkeys(["hours", *WEEKDAYS], _TEXT)
COLUMNS["hours"] |= {"break_from": _CLOCK, "break_to": _CLOCK, "break": _FLAG, "counts": _FLAG}
COLUMNS["ovens"] |= {"families": Field("names", checks.names), "id": _TEXT}
COLUMNS["setups"] |= {"counts": _FLAG}
COLUMNS["recipes"] |= {"step": _TEXT}
COLUMNS["forbidden"] |= {
    "length": Field("length", exact),
    "start_clock": _CLOCK,
    "end_clock": _CLOCK,
    "counts": _FLAG,
}
COLUMNS["locked"] |= {"start_clock": _CLOCK, "batch": _TEXT, "locked": _FLAG}
COLUMNS["plan"] = {"name": JOB["name"], "batch": Field("number", exact), "oven": INTERVAL["oven"]}

# The fields that a table needs. Of those in one entry, any will do.
_NEEDED = {
    "jobs": ["base_time oven_times"],
    "forbidden": ["start"],
    "hours": [f"{end} hours {' '.join(WEEKDAYS)}" for end in ("from", "to")],
    "ovens": ["name"],
    "setups": ["to", "time cost"],
    "recipes": ["recipe"],
    "locked": ["jobs", "start"],
    "cost_curve": ["lateness", "cost"],
    "plan": ["name", "batch"],
}
# The fields of jobs that make sense only beside another. Any of those listed will do.
_SUPPORT = dict.fromkeys(["min_wait", "max_wait", "wait_after"], "step after")
_SUPPORT |= dict.fromkeys(["step", "after", "line"], "name order")
_IN_WORDS = {
    "oven_times": "times by oven",
    "extra_time": "added time",
    "wait_after": "least wait after it",
    "counts": "whether the row counts",
}
# The label of a row of totals, as "Total:", "Subtotal" or "Gesamtergebnis".
_TOTAL = re.compile(
    r"(?i)(grand |sub-? ?|gesamt|zwischen)?(total[es]?|sum|summe|gesamt|ergebnis|average|итого|"
    r"всего|σ|∑|合计|总计|小计|总和)( g[eé]n[eé]ral| geral| complessivo)?\s*[:：]?"
)


def missing(kind: str, fields: Collection[str]) -> list[str]:
    """Return the fields that a table of this kind needs, and that are not among these."""
    needs = (entry.split() for entry in _NEEDED[kind])
    return [names[0] for names in needs if not any(name in fields for name in names)]


def has_support(kind: str, field: str, held: Collection[str]) -> bool:
    """Return whether a field makes sense in a table that holds these other fields."""
    needs = field.removesuffix("_clock") if field in CLOCKS.values() else ""
    needs = _SUPPORT.get(field, needs) if kind == "jobs" else needs
    return not needs or any(name in held for name in needs.split())


def words(field: str) -> str:
    """Return a field's name as people say it."""
    spoken = field.replace("min_", "least ").replace("max_", "longest ")
    return _IN_WORDS.get(field) or spoken.replace("_clock", " time of day").replace("_", " ")


def title_of(kind: str) -> str:
    """Return what a kind of table is called within a sentence, such as "opening hours"."""
    return TABLES[kind][0].lower()


def is_total(text: str) -> bool:
    """Return whether this text labels a row of totals."""
    return bool(_TOTAL.fullmatch(text))
