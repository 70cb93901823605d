"""Whether the ordering lemma holds, which decides the family of solvers that runs."""

from pbsched.model import Instance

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
    }
    return [rule for rule, used in rules.items() if used]


def extra_rules(instance: Instance) -> list[str]:
    """The rules beyond the paper's that can make a difference to this instance."""
    jobs, capacity = instance.jobs, instance.capacity
    rules = {
        "a capacity": capacity is not None and sum(job.size for job in jobs) > capacity,
        RELEASES: any(job.release and job.release > instance.start for job in jobs),
        "families": len({job.family for job in jobs}) > 1,
    }
    return [rule for rule, binds in rules.items() if binds]
