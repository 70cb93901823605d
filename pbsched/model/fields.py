"""The table of input fields. It drives the checks, JSON, columns, the app and the exports."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from pbsched.errors import InputError
from pbsched.model import checks
from pbsched.model.numbers import exact

MAX_JOBS = 100_000
# The most links from one job to another that splitting orders into lots may make. A step that
# follows another order needs a link from each of its lots to each of that order's.
MAX_LINKS = 10**6
MAX_OVENS = 250
MAX_SETUPS = 10_000
MAX_SETUP_FAMILIES = 1000
MAX_SETUP_PAIRS = 10**7  # Pairs of those families, again for each oven with set-ups of its own.
MAX_SLACK = 10**6  # An allowance, a margin or a delay. With dates, each is at most a week.
MAX_BYTES = 20 * 2**20
Kind = Literal[
    "text", "names", "flag", "number", "count", "length", "lengths", "moment", "deadline", "clock"
]


class Field(NamedTuple):
    """One field of the input: a column of a table, or a setting.

    The `kind` says how a cell is read. A "length" is a length of time, and "lengths" are one for
    each of some ovens. A "moment" is a point in time, and a "deadline" is a moment for which a bare
    date means that day's end. A "clock" is a time of day, and a "count" may also be "always".

    `check` returns a value as the model keeps it, or raises an InputError. An `optional` column is
    shown and exported only where it is used.
    """

    kind: Kind
    check: Callable[[object], Any]
    default: object = None
    help: str = ""
    optional: str = ""  # Its entry in the app's menu "More columns". Empty if it always shows.
    choices: tuple[str, ...] = ()

    @property
    def is_moment(self) -> bool:
        return self.kind in ("moment", "deadline")


def _choice(words: tuple[str, ...], help: str, optional: str = "") -> Field:
    """Return a field that holds one of these words. The first is the default."""
    return Field("text", checks.one_of(*words), words[0], help, optional, words)


class Capacity(NamedTuple):
    """One way in which an oven fills up.

    `amount` is the field of a job that adds up over a batch, and `limit` the field of an oven, and
    of the scenario, that bounds the sum.
    """

    amount: str
    limit: str


# A load is a vector with an amount for each of these.
CAPACITIES = (Capacity("size", "capacity"), Capacity("space", "space_capacity"))
AMOUNTS = tuple(each.amount for each in CAPACITIES)
LIMITS = tuple(each.limit for each in CAPACITIES)

Fields = dict[str, Field]
ZERO, ONE = Fraction(0), Fraction(1)
SPACE, STEPS = "Space, such as baskets", "Orders with steps"

# fmt: off
JOB: Fields = {
    "name": Field("text", checks.name, None, "Any name. Left empty, it is numbered."),
    "base_time": Field("length", checks.not_negative, None,
        "How long the job takes if it starts at time 0: 1.5, 1,5, 3/2, 1:30 or 90 min."),
    "due": Field("deadline", checks.optional(exact), None,
        "The job is tardy if it ends after this. Empty means never. A date means its end."),
    "weight": Field("number", checks.not_negative, ONE,
        "How much the job counts in a weighted objective. Empty means 1."),
    "firm": Field("flag", checks.flag, False, "The job must be on time.", "Firm: must be on time"),
    "size": Field("number", checks.not_negative, ONE,
        "How much of the oven's capacity the job takes. Empty means 1.", "Size"),
    "release": Field("moment", exact, ZERO, "The job cannot start before this.", "Release date"),
    "family": Field("text", checks.text_or_none, None,
        "Only jobs of one family share a batch.", "Family"),
    "max_time": Field("length", checks.optional(checks.not_negative), None,
        "The longest that the job may stay in: no longer job shares its batch.", "Longest time"),
    "ovens": Field("names", checks.optional(checks.names), None,
        "The ovens that may run it, with commas between. Empty means all.", "Allowed ovens"),
    "space": Field("number", checks.not_negative, ZERO,
        "What it takes of a second capacity, such as baskets. Empty means none.", SPACE),
    "order": Field("text", checks.text_or_none, None,
        "Jobs of one order are its steps and lots. It is done when the last one ends.", STEPS),
    "after": Field("names", checks.names_or_none, (),
        "The jobs that must have ended before this one starts, with commas between.", STEPS),
    "min_wait": Field("length", checks.not_negative, ZERO,
        "The least time from the end of the step before, such as for cooling.", STEPS),
    "max_wait": Field("length", checks.optional(checks.not_negative), None,
        "The longest time from the end of the step before, open or closed.", STEPS),
    "oven_times": Field("lengths", checks.times_by_oven, checks.NO_TIMES,
        "Its base time where that differs by oven: North: 3, South: 3.5.", "Times by oven"),
}
_FOR_OVEN = Field("text", checks.text_or_none, None,
    "For this oven only. Empty means all.", "For one oven")
INTERVAL: Fields = {
    "start": Field("moment", exact, None,
        "The oven closes. A batch may end exactly then. For a holiday, one date is enough."),
    "end": Field("deadline", checks.end_or_never, None,
        "The oven opens again, or never. A bare date means its end."),
    "label": Field("text", checks.text, "", "Shown on the chart."),
    "every": Field("length", checks.optional(checks.positive), None,
        "The time from one start to the next, such as 24 h.", "Repeating intervals"),
    "times": Field("count", checks.repeats, 1,
        "How often it occurs in all. Empty means always.", "Repeating intervals"),
    "kind": _choice(("closed", "service", "unattended"),
        "Closed, or empty: nothing runs. Service: closed, and the oven is as new after it. "
        "Unattended: no batch starts, but one may run on.", "Kind: service or unattended"),
    "oven": _FOR_OVEN,
}
SHIFT: Fields = {
    "days": Field("text", checks.days, None,
        "The days on which it begins: Mon-Fri, Mon,Wed or one date, such as 2027-03-06."),
    "from": Field("clock", checks.clock, None, "When the shift begins, such as 06:00."),
    "to": Field("clock", checks.clock, None, "When it ends. An earlier time is on the next day."),
    "oven": _FOR_OVEN,
}
OVEN: Fields = {
    "name": Field("text", checks.name, None, "Any name."),
    "capacity": Field("number", checks.optional(checks.positive), None,
        "The most that a batch's sizes add up to. Empty means the general capacity."),
    "running_cost": Field("number", checks.optional(checks.not_negative), None,
        "The cost of each unit of time that a batch runs. Empty means the general one."),
    "start": Field("moment", checks.not_negative, ZERO, "When this oven is first free."),
    "family": Field("text", checks.text_or_none, None, "What it ran last, for its first set-up."),
    "space_capacity": Field("number", checks.optional(checks.positive), None,
        "The most that a batch's spaces add up to. Empty means the general one.", SPACE),
}
SETUP: Fields = {
    "from": Field("text", checks.text_or_none, None,
        "The family that ran before. Empty means any other, or none."),
    "to": Field("text", checks.name, None, "The family that runs next."),
    "time": Field("length", checks.not_negative, ZERO, "How long the set-up takes."),
    "cost": Field("number", checks.not_negative, ZERO, "What it costs."),
    "oven": _FOR_OVEN,
}
RECIPE: Fields = {
    "recipe": Field("text", checks.name, None,
        "Its name, as a job gives it for a family. Several rows are its steps, in order."),
    "family": Field("text", checks.text_or_none, None,
        "Only steps of one family share a batch. Empty means the recipe's name."),
    "base_time": Field("length", checks.optional(checks.not_negative), None,
        "How long the step takes, unless the job says."),
    "max_wait": JOB["max_wait"]._replace(optional=""),
    "min_wait": JOB["min_wait"]._replace(optional=""),
    "ovens": JOB["ovens"]._replace(optional=""),
    "max_time": JOB["max_time"],
    "oven_times": JOB["oven_times"],
}
LOCK: Fields = {
    "jobs": Field("names", checks.members, None, "The batch's jobs, with commas between."),
    "start": Field("moment", exact, None, "When the batch began, or is to begin."),
    "oven": Field("text", checks.text_or_none, None, "Its oven, if there are several."),
    "end": Field("deadline", checks.optional(exact), None,
        "With an end, it is a record: it ran just then, whatever the rules say.", "Records"),
}
POINT: Fields = {
    "lateness": Field("length", exact, None,
        "How long after its due date a job ends. Repeat a lateness for a jump."),
    "cost": Field("number", exact, None, "What that costs, for each unit of weight."),
}
SETTING: Fields = {
    "rate": Field("number", checks.not_negative, ZERO,
        "How fast jobs deteriorate. At 0.1, a batch that starts at time 20 takes 2 longer."),
    "start": Field("moment", checks.not_negative, ZERO,
        "When the oven is first free. Deterioration counts before it too."),
    "capacity": Field("number", checks.optional(checks.positive), None,
        "The sizes of a batch's jobs add up to at most this."),
    "rate_from": _choice(("origin", "release"),
        "Whether the oven wears, from time 0 or its last service, or each job ages as it waits."),
    "outside_hours": _choice(("closed", "unattended"),
        "Whether a batch that starts within the opening hours may end outside them."),
    "horizon": Field("deadline", checks.optional(checks.not_negative), None,
        "Every batch ends by then."),
    "running_cost": Field("number", checks.not_negative, ZERO,
        "The cost of each unit of time that a batch runs, such as for energy."),
    "space_capacity": Field("number", checks.optional(checks.positive), None,
        "The spaces of a batch's jobs, such as baskets, add up to at most this."),
    "allowance": Field("length", checks.not_negative, ZERO,
        "Every batch is planned this much longer, for loading, unloading and small delays."),
    "margin": Field("length", checks.not_negative, ZERO,
        "A step with a longest wait could go in this much later, and still be in time and fit "
        "before closing."),
    "size_unit": Field("text", checks.text, "", "The unit of sizes and capacities, such as kg."),
    "name": Field("text", checks.text, ""),
    "description": Field("text", checks.text, ""),
}
PLANNED_BY = _choice(("user", "solver"), "Whose the plan is that a scenario holds.")
# fmt: on
# Each table of a scenario, by its key: its title and its fields.
TABLES = {
    "jobs": ("Jobs", JOB),
    "forbidden": ("Forbidden intervals", INTERVAL),
    "hours": ("Opening hours", SHIFT),
    "ovens": ("Ovens", OVEN),
    "setups": ("Set-ups", SETUP),
    "recipes": ("Recipes", RECIPE),
    "locked": ("Locked batches", LOCK),
    "cost_curve": ("Cost curve", POINT),
}
# The fields of the tables by name alone. Where tables share a name the later one counts, so "from"
# and "to" are those of a shift. The last two are columns of files only.
COLUMNS = (
    RECIPE
    | OVEN
    | SETUP
    | JOB
    | INTERVAL
    | SHIFT
    | POINT
    | {"length": Field("length", exact), "batch": Field("number", exact)}
)
MOMENTS = [name for name, field in COLUMNS.items() if field.is_moment]


def attribute(name: str) -> str:
    """Return a field's name in Python."""
    return "from_" if name == "from" else name


def values_of(item: object, table: Fields) -> dict[str, Any]:
    return {name: getattr(item, attribute(name)) for name in table}


def changed(item: object, table: Fields, *always: str) -> dict[str, Any]:
    """Return an item's values that are not their fields' defaults, and those named `always`."""
    values = values_of(item, table)
    return {name: v for name, v in values.items() if name in always or v != table[name].default}


def assign(
    target: object, table: Fields, place: Callable[[], str], arguments: Mapping[str, object]
) -> None:
    """Check a constructor's `arguments` by the `table`, and set them on a frozen `target`.

    All faults are raised together. Each message begins with what `place` returns, as "Job 'A', ".
    """
    problems = []
    for name, field in table.items():
        value = arguments[key := attribute(name)]
        is_default = value is field.default and value is not None  # Most are, and need no check.
        try:
            object.__setattr__(target, key, value if is_default else field.check(value))
        except InputError as error:
            problems.append(f"{place()}{name}: {error}")
    if problems:
        raise InputError(*problems)
