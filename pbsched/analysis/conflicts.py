"""Which firm due dates cannot hold together."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from pbsched.errors import listed
from pbsched.model import Instance, Job
from pbsched.model.earliest import earliest
from pbsched.solvers import solve
from pbsched.solvers.budget import OnProgress
from pbsched.solvers.no_plan import with_only_firm


@dataclass(frozen=True)
class Conflict:
    """Firm jobs that cannot all be on time, as `conflict` finds them.

    Attributes
    ----------
    jobs
        The names of those jobs.
    minimal
        Whether it is proven that the others can be on time without any one of them.
    text
        The conflict in words.
    alone
        Whether each of them is late even at its earliest end, whatever the other jobs do.
    locked
        The names of all the locked jobs of the scenario.
    """

    jobs: tuple[str, ...]
    minimal: bool = True
    alone: bool = field(default=True, compare=False, repr=False)
    locked: tuple[str, ...] = field(default=(), compare=False, repr=False)

    @property
    def text(self) -> str:
        locks = ", with the locks as they are" if self.locked else ""
        if len(self.jobs) == 1 and self.jobs[0] in self.locked:
            return f"{self.jobs[0]} cannot be on time in its locked batch."
        if len(self.jobs) == 1:
            why = ", even alone and first" if self.alone else " in any plan that runs every job"
            return f"{self.jobs[0]} cannot be on time{why}{locks}."
        cure = " Relax any one of them to end this conflict." if self.minimal else ""
        together = "both" if len(self.jobs) == 2 else "all"
        return f"{listed(self.jobs, 20)} cannot {together} be on time{locks}.{cure}"


def conflict(
    instance: Instance, *, time_limit: float | None = None, progress: OnProgress = None
) -> Conflict | None:
    """Find a minimal set of firm jobs that cannot all be on time.

    Parameters
    ----------
    instance
        The scenario whose firm due dates are in question.
    time_limit
        The seconds for each solve, of which there are about log n for each job that is named. With
        None, each has the default of `solve`.
    progress
        A function that is called with a `Progress` during each solve. An exception that it raises
        cancels the call, and is passed on.

    Returns
    -------
    Conflict or None
        The conflict. It is None if none is proven, or if there is no plan even with no firm job.

    Raises
    ------
    InputError
        If `solve` refuses the time limit or the instance's objective.
    """
    return blockers(instance, [], time_limit, progress)


def blockers(
    instance: Instance, given: Sequence[Job], time_limit: float | None, progress: OnProgress
) -> Conflict | None:
    """Return a minimal set of other firm jobs that cannot hold together with the `given` ones.

    The set is empty if the given jobs cannot hold by themselves. Only a solve that proves
    "infeasible" counts as a clash. If any solve is undecided, the set is not called minimal.
    """
    settled = True

    def impossible(part: Instance) -> bool | None:
        status = solve(part, time_limit=time_limit, progress=progress).status
        return None if status == "unknown" else status == "infeasible"

    def clash(jobs: Sequence[Job]) -> bool:
        """Return whether it is proven that these jobs and the given ones cannot all be on time."""
        nonlocal settled
        firm = {job.name for job in (*given, *jobs)}
        # Where no order has steps or lots, first solve a smaller scenario: only these jobs and the
        # locked ones, with no set-ups, since the jobs left out could have shortened those. If that
        # has no plan, nor has the whole. If it has one, the other jobs can run last, provided that
        # there are no set-ups and the windows go on for ever. Otherwise the whole is solved too.
        found: bool | None = False
        if apart := firm and not instance.orders.are_linked:
            locked = (instance.by_name[name] for name in instance.lock_of if name not in firm)
            part = replace(instance, jobs=(*given, *jobs, *locked), setups=(), plan=())
            found = impossible(with_only_firm(part, firm))
        if not found and (not apart or instance.setups or not instance.always_fits):
            found = impossible(with_only_firm(instance, firm))
        settled &= found is not None
        return bool(found)

    # One job stands for each order: the one whose earliest possible end is the latest.
    orders = instance.orders
    names = {each.name for job in given for each in orders.group_of[job.name]} | instance.recorded
    firms = ([j for j in group if j.firm and j.name not in names] for group in orders.groups)
    rest = [max(reversed(own), key=earliest(instance).end) for own in firms if own]
    if not (given or rest) or not clash(rest):
        return None
    needed: list[Job] = []
    while rest and not clash(needed):
        # The last job of the shortest head of `rest` that completes a conflict is needed in it.
        heads = range(1, len(rest))
        last = bisect_left(heads, True, key=lambda count: clash(needed + rest[:count]))
        needed.insert(0, rest[last])
        del rest[last:]
    alone = all(job.is_tardy(earliest(instance).end(job)) for job in needed)
    found = Conflict(tuple(job.name for job in needed), settled, alone, (*instance.lock_of,))
    return found if needed or given else None
