"""Say which rules beyond the paper's a scenario uses, so that a method can decline them.

Every field in the model's table of fields is a rule once it is used, unless it is one of the
paper's. So a new field is a new rule, which no method supports until `methods.py` says so. `RULES`
only gives a rule its words, and says when it cannot make a difference.
"""

from collections.abc import Callable
from typing import NamedTuple

from pbsched.model import Instance, Objective
from pbsched.model.earliest import earliest
from pbsched.model.fields import CAPACITIES
from pbsched.model.numbers import total

# The paper's model with firm due dates, and fields that only name or describe something.
_NO_RULES = """
    rate start size_unit name description jobs.name jobs.base_time jobs.due jobs.weight jobs.firm
    forbidden.start forbidden.end forbidden.label forbidden.every forbidden.oven
    ovens.start ovens.family recipes.recipe recipes.family recipes.base_time recipes.min_wait
    recipes.max_wait recipes.max_time recipes.ovens recipes.oven_times"""


class Rule(NamedTuple):
    """A rule is in force if one of its `fields` is used, and it `binds` the jobs left to plan.

    `words` names it in messages. `fields` are separated by spaces, as in "capacity jobs.size". A
    rule binds if it can make a difference, which a capacity that holds all jobs at once cannot.
    """

    words: str
    fields: str
    binds: Callable[[Instance], bool] = lambda _: True


def _capacity_rule(dimension: int) -> Rule:
    """Return the rule of one of the `CAPACITIES`. It binds if an oven cannot hold all jobs."""
    amount, limit = CAPACITIES[dimension]

    def binds(instance: Instance) -> bool:
        whole = total(getattr(job, amount) for job in instance.unlocked_jobs)
        return any(0 < (oven.limits[dimension] or 0) < whole for oven in instance.shop)

    return Rule(f"a {limit.replace('_', ' ')}", f"{limit} ovens.{limit} jobs.{amount}", binds)


def _releases_bind(instance: Instance) -> bool:
    """Return whether some job is released only after an oven is free."""
    free = min(time for time, _ in earliest(instance).after_locks.values())
    return any(job.release and job.release > free for job in instance.unlocked_jobs)


def _longest_times_bind(instance: Instance) -> bool:
    """Return whether some job may not stay in for as long as another needs."""
    longest = max((job.base_time for job in instance.unlocked_jobs), default=0)
    return any(j.max_time is not None and j.max_time < longest for j in instance.unlocked_jobs)


def has_setups(instance: Instance) -> bool:
    """Return whether a job left to plan can need a set-up.

    Then taking a batch out of a plan can delay the next, as a change from family A to C may take
    longer than going by way of B.
    """
    rows = {row.to for row in instance.setups if row.time or row.cost}
    return bool(rows) and any(job.family in rows for job in instance.unlocked_jobs)


def _has_interval(kind: str) -> Callable[[Instance], bool]:
    return lambda instance: any(interval.kind == kind for interval in instance.forbidden)


CAPACITY_RULES = tuple(map(_capacity_rule, range(len(CAPACITIES))))
# fmt: off
RULES = (
    *CAPACITY_RULES,
    RELEASES := Rule("release dates", "jobs.release", _releases_bind),
    FAMILIES := Rule("families", "jobs.family",
        lambda instance: len({job.family for job in instance.unlocked_jobs}) > 1),
    LONGEST_TIMES := Rule("longest times", "jobs.max_time", _longest_times_bind),
    SETUPS := Rule("set-ups", "setups.from setups.to setups.time setups.cost", has_setups),
    RUNNING_COST := Rule("a running cost", "running_cost ovens.running_cost",
        lambda instance: any(oven.running_cost for oven in instance.shop)),
    OVENS := Rule("other ovens beside it", "ovens.name jobs.ovens",
        lambda instance: len(instance.shop) > 1),
    OVEN_TIMES := Rule("times by oven", "jobs.oven_times"),
    OVEN_SETUPS := Rule("set-ups by oven", "setups.oven", has_setups),
    ORDERS := Rule("orders of several jobs", "jobs.order",
        lambda instance: instance.orders.has_parts),
    STEPS := Rule("steps that follow each other", "jobs.after jobs.min_wait jobs.max_wait",
        lambda instance: instance.orders.has_steps),
    MARGIN := Rule("a margin", "margin", lambda instance: bool(instance.margin_of(instance.jobs))),
    ALLOWANCE := Rule("an allowance", "allowance"),
    HOURS := Rule("opening hours", "hours.days hours.from hours.to hours.oven outside_hours",
        lambda instance: bool(instance.hours)),
    SERVICES := Rule("services", "forbidden.kind", _has_interval("service")),
    UNATTENDED := Rule("unattended intervals", "forbidden.kind", _has_interval("unattended")),
    ENDLESS := Rule("intervals that repeat always", "forbidden.times",
        lambda instance: any(interval.is_endless for interval in instance.forbidden)),
    FOR_GOOD := Rule("intervals that never end", "forbidden.end",
        lambda instance: any(interval.never_ends for interval in instance.forbidden)),
    AGEING := Rule("jobs that age from their release", "rate_from"),
    HORIZON := Rule("a horizon", "horizon"),
    LOCKS := Rule("locked batches", "locked.jobs locked.start locked.oven locked.end"),
)
# The ordering lemma says that some best plan cuts the jobs, sorted by length, into consecutive
# batches. These rules only shape the windows, or lengthen all batches alike, so it still holds.
TIME_RULES = frozenset({HOURS, SERVICES, UNATTENDED, ENDLESS, FOR_GOOD, AGEING, HORIZON, ALLOWANCE})


def rules_of(instance: Instance, goal: Objective | None = None) -> list[Rule]:
    """Return the rules in force. A `goal` that is a maximum leaves the running cost out."""
    used = instance.fields_in_use
    known = " ".join([_NO_RULES, *(rule.fields for rule in RULES)]).split()
    found = [r for r in RULES if used.intersection(r.fields.split()) and r.binds(instance)]
    found = [rule for rule in found if rule != RUNNING_COST or goal is None or goal.is_sum]
    return found + [Rule(f"the field {name}", name) for name in sorted(used.difference(known))]


def against_lemma(instance: Instance, goal: Objective | None = None) -> list[Rule]:
    """Return the rules in force under which a job cannot always join an earlier batch.

    Locks are not among them, as they run first and the lemma is used on the jobs that they leave.
    """
    found = rules_of(instance, goal) if instance.unlocked_jobs else []
    return [rule for rule in found if rule not in TIME_RULES and rule != LOCKS]


def earlier_can_cost_more(instance: Instance, goal: Objective) -> bool:
    """Return whether a batch just before a service can cost more to run than one after it.

    A worn oven takes longer, and its running cost is paid for all that time.
    """
    return bool(goal.is_sum and instance.rate) and any(
        oven.running_cost and len({window.reset for window in oven.timeline.windows}) > 1
        for oven in instance.shop
    )
