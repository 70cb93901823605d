"""Whether the ordering lemma holds, which decides the family of solvers that runs."""

from pbsched.model import Instance

RELEASES = "release dates"


def extra_rules(instance: Instance) -> list[str]:
    """The rules beyond the paper's that can make a difference to this instance."""
    jobs, capacity = instance.jobs, instance.capacity
    rules = {
        "a capacity": capacity is not None and sum(job.size for job in jobs) > capacity,
        RELEASES: any(job.release and job.release > instance.start for job in jobs),
        "families": len({job.family for job in jobs}) > 1,
    }
    return [rule for rule, binds in rules.items() if binds]
