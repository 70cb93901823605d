"""Which firm due dates cannot hold together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pbsched.errors import listed
from pbsched.model import Instance, Job
from pbsched.solvers import solve
from pbsched.solvers.budget import OnProgress


@dataclass(frozen=True)
class Conflict:
    """Firm jobs that cannot all be on time. If `minimal`, any one less can."""

    jobs: tuple[str, ...]
    minimal: bool = True

    @property
    def text(self) -> str:
        if len(self.jobs) == 1:
            return f"{self.jobs[0]} cannot be on time, even alone and first."
        cure = " Relax any one of them to end this conflict." if self.minimal else ""
        together = "both" if len(self.jobs) == 2 else "all"
        return f"{listed(self.jobs, 20)} cannot {together} be on time.{cure}"


def conflict(
    instance: Instance, *, time_limit: float | None = None, progress: OnProgress = None
) -> Conflict | None:
    """A minimal set of firm jobs that conflict, or None if no conflict is proven.

    `time_limit` is for each of the solves, of which there are about log n for each job named.
    """
    return blockers(instance, [], time_limit, progress)


def blockers(
    instance: Instance, given: Sequence[Job], time_limit: float | None, progress: OnProgress
) -> Conflict | None:
    """A minimal set of other firm jobs that cannot hold together with the `given` ones."""
    settled = True

    def clash(jobs: Sequence[Job]) -> bool:
        # Jobs that are not firm can always run last, so they are left out.
        nonlocal settled
        if not given and not jobs:
            return False
        alone = replace(instance, jobs=(*given, *jobs))
        status = solve(alone, "tardy_jobs", time_limit=time_limit, progress=progress).status
        settled &= status != "unknown"
        return status == "infeasible"

    names = {job.name for job in given}
    rest = [job for job in instance.jobs if job.firm and job.name not in names]
    if not clash(rest):
        return None
    needed: list[Job] = []
    while rest and not clash(needed):
        # The last job of the shortest head of `rest` that completes a conflict is needed in it.
        low, high = 1, len(rest)
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if clash(needed + rest[:middle]) else (middle + 1, high)
        needed, rest = [rest[low - 1], *needed], rest[: low - 1]
    return Conflict(tuple(job.name for job in needed), settled)
