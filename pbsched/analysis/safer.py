"""Find a plan that stands up better to late loads: for all orders, or for one."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import ceil
from typing import Any, NamedTuple

from pbsched.analysis.risk import Risk, risk
from pbsched.errors import InputError
from pbsched.model import Instance, Schedule
from pbsched.model.times.calendar import SECONDS
from pbsched.solvers import evaluate, solve
from pbsched.solvers.locks import computed
from pbsched.solvers.revision import Revision

_ROUND_MINUTES = 5
# An order's *reserve* is how much sooner it is made due. These shares of it are tried in turn. If
# the whole gives a plan that is not safe yet, three times as much is tried. If the whole gives no
# plan, the smaller shares are, until one does.
_RESERVES = Fraction(1), Fraction(3), Fraction(1, 2), Fraction(1, 5), Fraction(0)


class Played(NamedTuple):
    """A plan with its risk."""

    schedule: Schedule
    risk: Risk

    def mishaps(self, order: str | None = None) -> float:
        """Return how many orders are late and waits are passed in an average run.

        With an `order`, only that one counts.
        """
        if order:
            return self.risk.late[order]
        return sum(self.risk.late.values()) + sum(self.risk.overwait.values())

    def instead(self, schedule: Schedule) -> "Played":
        """Play another plan through, with the same delays."""
        return Played(schedule, risk(schedule, self.risk.delay, self.risk.overrun, self.risk.runs))


def safer_plan(now: Played, order: str | None = None, **options: Any) -> Played | None:
    """Return a plan with fewer mishaps, for one `order` or for all, or None if none is found.

    The `options` are those of `solve`.
    """
    found = _with_order_sooner(now, order, options) if order else _with_more_slack(now, options)
    safest = min([now, *found], key=lambda each: each.mishaps(order))
    return None if safest is now else safest


def _with_more_slack(now: Played, options: dict[str, Any]) -> Iterator[Played]:
    """Yield plans with a greater allowance and margin.

    A plan that is in use, as its lasting batch numbers show, is revised and not made afresh.
    """
    for instance in _slacker(now.schedule.instance, now.risk):
        near = _revising(now.schedule, instance) if now.schedule.numbers else {}
        if schedule := solve(instance, **near, **options).schedule:
            yield now.instead(schedule)


def _with_order_sooner(now: Played, order: str, options: dict[str, Any]) -> list[Played]:
    """Return plans in which one order ends early enough to be safe, or as nearly as is found.

    The order is planned as if it were firm, and due sooner. The rest is revised around it.
    """
    instance, found = now.schedule.instance, list[Played]()
    group = next(own for own in instance.orders.groups if order == (own[0].order or own[0].name))
    if (due := group[0].due) is None:
        return []
    # Each of its batches may be late, and so may the one before each.
    longest = sum(now.schedule.batch_with(j.name).base_time for j in group)
    reserve = 2 * (len(group) * now.risk.delay + now.risk.overrun * longest)
    for share in _RESERVES:
        if share > 1 and not found:
            continue
        hurried = {job.name: computed(job, due=due - share * reserve, firm=True) for job in group}
        sooner = replace(instance, jobs=tuple(hurried.get(job.name, job) for job in instance.jobs))
        if schedule := solve(sooner, **_revising(now.schedule, sooner), **options).schedule:
            found.append(now.instead(evaluate(instance, schedule.kept_plan)))
        # Stop at a plan, unless it is that of the whole reserve and the order can still be late.
        if found and (share != 1 or not found[-1].mishaps(order)):
            break
    return found


def _revising(before: Schedule, instance: Instance) -> dict[str, Any]:
    """Return the options with which `solve` revises a plan, as an update does."""
    return {"near": before, "move_cost": Revision.of(before, instance, instance.resolve())}


def _slacker(instance: Instance, played: Risk) -> Iterator[Instance]:
    """Yield the scenario with an allowance for an average mishap, and with one for the worst."""
    jobs = instance.unlocked_jobs or instance.jobs
    worst = played.delay + played.overrun * sum(job.base_time for job in jobs) / len(jobs)
    margin = instance.margin
    if any(job.after and job.max_wait is not None for job in jobs):
        margin = max(margin, _rounded_up(instance, 2 * worst))
    allowances = {max(instance.allowance, _rounded_up(instance, worst / k)) for k in (1, 2)}
    for allowance in sorted(allowances):
        with suppress(InputError):  # It may pass the limit.
            yield replace(instance, allowance=allowance, margin=margin, plan=())


def _rounded_up(instance: Instance, length: Fraction) -> Fraction:
    """Return a round length near this one: whole five minutes or, with no dates, two digits."""
    if not instance.calendar.origin:
        return Fraction(f"{float(length):.2g}")
    step = Fraction(60 * _ROUND_MINUTES, SECONDS[instance.calendar.unit])
    return ceil(length / step) * step
