"""Whether the ordering lemma holds, which decides the family of solvers that runs."""

from pbsched.model import Instance, Objective
from pbsched.model.earliest import earliest
from pbsched.model.numbers import total

RELEASES = "release dates"


def time_rules(instance: Instance) -> list[str]:
    """The rules of time that the paper lacks. The lemma holds with all of them."""
    kinds = {interval.kind for interval in instance.forbidden}
    rules = {
        "opening hours": bool(instance.hours),
        "services": "service" in kinds,
        "unattended intervals": "unattended" in kinds,
        "intervals that repeat always": any(i.is_endless for i in instance.forbidden),
        "jobs that age from their release": instance.jobs_age,
        "a horizon": instance.horizon is not None,
        "locked batches": bool(instance.locked),
    }
    return [rule for rule, used in rules.items() if used]


def extra_rules(instance: Instance, goal: Objective | None = None) -> list[str]:
    """The rules beyond the paper's that can make a difference to the jobs left to plan."""
    if not (jobs := instance.unlocked_jobs):
        return []
    oven = instance.shop[0]
    free = earliest(instance).after_locks[oven.name][0]
    limits = [job.max_time for job in jobs if job.max_time is not None]
    rules = {
        "a capacity": oven.capacity is not None and total(job.size for job in jobs) > oven.capacity,
        RELEASES: any(job.release and job.release > free for job in jobs),
        "families": len({job.family for job in jobs}) > 1,
        "longest times": bool(limits) and min(limits) < max(job.base_time for job in jobs),
        "set-ups": has_setups(instance),
        "a running cost": bool(oven.running_cost) and (goal is None or goal.is_sum),
        "other ovens beside it": len(instance.shop) > 1,
    }
    return [rule for rule, binds in rules.items() if binds]


def has_setups(instance: Instance) -> bool:
    """Then taking a batch away can delay the next, or cost more."""
    rows = {row.to for row in instance.setups if row.time or row.cost}
    return bool(rows) and any(job.family in rows for job in instance.unlocked_jobs)


def earlier_can_cost_more(instance: Instance, goal: Objective) -> bool:
    """A batch that just fits before a service is longer than after it, which costs more to run."""
    return bool(goal.is_sum and instance.rate) and any(
        oven.running_cost and len({window.reset for window in oven.timeline.windows}) > 1
        for oven in instance.shop
    )
