"""The earliest dates that can be promised for one more order.

There are two offers. The "safe" one harms no other order, and the "rush" one keeps only the locks
and the firm dates. An order is harmed if it ends after its `_limit`.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from functools import partial
from math import inf
from typing import Any

from pbsched.days.matching import in_lots
from pbsched.days.updating import became_late, orders_in, settled, time_of
from pbsched.errors import InputError, counted, listed, quoted
from pbsched.model import Instance, Job, Schedule
from pbsched.model.jobs import order_of
from pbsched.model.numbers import Number, percent, plain
from pbsched.model.orders import Orders
from pbsched.reading.documents import Source
from pbsched.reading.options import Options
from pbsched.solvers import evaluate, solve
from pbsched.solvers.budget import OnProgress
from pbsched.solvers.heuristics.distance import moved_jobs
from pbsched.solvers.heuristics.repair import restored
from pbsched.solvers.locks import computed
from pbsched.solvers.result import Result, jsonable
from pbsched.solvers.task import LINKED_JOBS, PYTHON_JOBS

_SECONDS, _JOBS = 1.4, 200  # The default time limit, and the jobs for which that is enough.
_MOVE = Fraction(1, 1000)  # The price of moving a job, so small that harm counts first.


@dataclass(frozen=True)
class Offer:
    """A date for an order, and the plan that keeps it.

    Attributes
    ----------
    result
        The plan with the order in it, scored by the scenario's own objective.
    end
        When the order ends.
    became_late
        The names of the other jobs that are late in this plan, and were not before.
    later
        The names of those that end later, and were late already or have no due date.
    moved
        The names of the other jobs that it moves.
    proven
        Whether it is proven that no such plan ends the order sooner.
    chance
        The chance that the order is done by `end` if loads run late, as `risk` plays by default.
    likely_end
        By when it is done in nine of those runs in ten, unless too many never end.
    """

    result: Result
    end: Fraction
    became_late: tuple[str, ...]
    later: tuple[str, ...]
    moved: tuple[str, ...]
    proven: bool
    chance: float = 1.0
    likely_end: Fraction | None = None

    def to_dict(self) -> dict[str, Any]:
        """Return the offer and its result in JSON's types."""
        assert self.result.schedule is not None
        day = self.result.schedule.instance.calendar.date_of(self.end)
        own = {"end": plain(self.end)} | ({"end_at": jsonable(day)} if day else {})
        own |= {key: [*getattr(self, key)] for key in ("became_late", "later", "moved")}
        return own | {"proven": self.proven, "chance": self.chance} | self.result.to_dict()


@dataclass(frozen=True)
class Promise:
    """The outcome of `promise`. An offer is None if no such plan was found.

    Attributes
    ----------
    safe
        The earliest end with which no other job ends after both its due date and its present end.
        It is never later than a rush date that harms nobody.
    rush
        The earliest end that keeps the locks and the firm dates, with as little harm as is found.
    warnings
        Sentences on how the order was read.
    """

    safe: Offer | None
    rush: Offer | None
    warnings: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Return both offers in JSON's types."""
        offers = {"safe": self.safe, "rush": self.rush}
        found = {name: offer and offer.to_dict() for name, offer in offers.items()}
        return found | {"warnings": [*self.warnings]}


def promise(
    instance: Instance,
    order: Job | Source | Iterable[Job],
    now: Number | date | None = None,
    *,
    time_limit: float | None = None,
    progress: OnProgress = None,
    reading: Mapping[str, Any] | None = None,
    accept_all: bool = False,
) -> Promise:
    """Find when one more order can be done: with harm to nobody, and at the earliest.

    Whatever is not locked may move, and as little does as is found. Oven costs play no part.

    Parameters
    ----------
    instance
        A scenario that holds a plan. It is not changed.
    order
        The job, or the path or the bytes of a table that has its row. Its release date is when the
        parts arrive, and its due date is no limit.
    now
        A time or a date. What the plan began before then is recorded first, as by `update`.
    time_limit
        The seconds for all the searches together. By default up to 10 jobs have no limit, up to 200
        have 1.4 seconds, and more have more.
    progress
        Is called with a `Progress` during each search. An exception from it cancels the call.
    reading
        How to read the table, where not by the scenario's profile: `read_instance`'s keywords.
    accept_all
        Whether to take the proposal for any column that the scenario's profile does not know.

    Returns
    -------
    Promise
        The safe offer and the rush offer.

    Raises
    ------
    InputError
        If the scenario holds no plan, `now` is before its start, or the order cannot be read, is
        not just one, has the name of a job, or fits no oven.
    """
    before = evaluate(instance)
    how = Options.of({"accept_all": accept_all, **(reading or {})})
    table = orders_in([order] if isinstance(order, Job) else order, instance, how)
    time = None if now is None else time_of(now, instance)
    notes = [*before.notes, *table.notes]
    jobs = [part.job for part in in_lots(table, instance, {}, {}, lambda *_: False, notes)]
    if len(names := dict.fromkeys(row.job.order or row.name for row in table.rows)) > 1:
        raise InputError(f"A promise is for one order, and there are {listed(map(quoted, names))}.")
    return replace(offers(before, jobs, time, time_limit, progress), warnings=(*notes,))


def offers(
    before: Schedule,
    order: list[Job],
    now: Fraction | None,
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> Promise:
    """Return both offers for the jobs of one order, beside the plan that stands."""
    instance = settled(before, before.instance.start if now is None else now).instance
    if taken := [job.name for job in order if job.name in instance.by_name]:
        raise InputError(
            f"There is a job named {quoted(taken[0])} already. Name the order otherwise."
        )
    if known := {job.order for job in order if job.order} & {job.order for job in instance.jobs}:
        raise InputError(f"There is an order {quoted(min(known))} already. Name this otherwise.")
    exact = LINKED_JOBS if Orders([*instance.jobs, *order]).are_linked else PYTHON_JOBS
    if time_limit is None and len(instance.unlocked_jobs) + len(order) > exact:
        time_limit = _SECONDS * max(len(instance.jobs) / _JOBS, 1)
    search = _Search(before, instance, order, time_limit, progress)
    # With every limit made a firm date, a plan can harm nobody.
    safe = search.offer([computed(job, firm=True) for job in search.limited], None)
    if not search.is_harmless(safe):
        safe = None
    goal = instance.resolve()
    # Harm is measured by the scenario's objective if that is a sum over lateness.
    harm = goal.name if goal.is_sum and goal.from_due else "total_weighted_tardiness"
    rush = search.offer(search.limited, harm, safe)
    # The search for a rush date may meet a harmless plan that the first one missed.
    if rush and search.is_harmless(rush) and (safe is None or rush.end < safe.end):
        safe = rush
    return Promise(safe and _with_chance(safe, order), rush and _with_chance(rush, order))


def _with_chance(offer: Offer, order: list[Job]) -> Offer:
    """Return the offer with its chance of holding if loads run late."""
    from pbsched.analysis.risk import risk  # NumPy would slow the start of every command.

    schedule = offer.result.schedule
    assert schedule is not None
    instance, name = schedule.instance, order_of(order[0])
    due = instance.calendar.rounded_up(offer.end)
    promised = {job.name: computed(job, due=due, firm=False) for job in order}
    dated = replace(instance, jobs=tuple(promised.get(job.name, job) for job in instance.jobs))
    found = risk(evaluate(dated, schedule.kept_plan))
    likely = Fraction(end) if (end := found.likely_end[name]) < inf else None
    return replace(offer, chance=1 - found.late[name], likely_end=likely)


def _limit(job: Job, before: Schedule) -> Fraction:
    """Return the time after which an end harms this job's order.

    That is its due date if it is firm, and otherwise the later of that and the order's present end.
    """
    if job.due is None:
        return before.order_end(job)
    return job.due if job.firm else max(job.due, before.order_end(job))


class _Search:
    """Finds an order's earliest end under the others' firm dates, and then the least harm."""

    def __init__(
        self,
        before: Schedule,
        instance: Instance,
        order: list[Job],
        time_limit: float | None,
        progress: OnProgress,
    ) -> None:
        self.before, self.order = before, [replace(job, firm=False) for job in order]
        # Harm is lateness against these limits, so no job moves only to be better off. A locked
        # job has one too, as a later step may hold its batch back.
        self.limited = [computed(job, due=_limit(job, before)) for job in instance.jobs]
        self.overwait = restored(instance, before.kept_plan).overwait
        self.whole = replace(instance, jobs=(*instance.jobs, *self.order), plan=())
        self.free_of_costs = replace(
            self.whole,
            running_cost=Fraction(0),
            ovens=tuple(replace(oven, running_cost=None) for oven in instance.ovens),
            setups=tuple(replace(row, cost=Fraction(0)) for row in instance.setups),
        )
        share = None if time_limit is None else time_limit / 4  # Two offers, of two searches each.
        self.solve = partial(solve, time_limit=share, progress=progress)

    def is_harmless(self, offer: Offer | None) -> bool:
        """Return whether this offer makes no order late or later, and passes waits by no more."""
        if offer is None or offer.became_late or offer.later:
            return False
        return offer.result.merit.overwait <= self.overwait

    def offer(self, others: list[Job], harm: str | None, safe: Offer | None = None) -> Offer | None:
        """Return the earliest end beside these other jobs, unless the `safe` one is as early.

        A first search finds that end: only the order has a weight, so the value is its end. A
        second makes the end a firm date, and looks for the least value of the objective `harm`, if
        there is one, and then for the fewest jobs moved.
        """
        goal = "total_weighted_completion" if len(self.order) == 1 else "max_weighted_completion"
        urgent = [replace(job, weight=Fraction(1)) for job in self.order]
        first = self.solve(
            self._with(_weightless(others), urgent, goal), near=self.before.kept_plan
        )
        if first.schedule is None:
            return safe and replace(safe, proven=False)
        proven, end = first.status == "optimal", first.schedule.value
        if safe and safe.end <= end:
            return replace(safe, proven=proven)
        promised = [computed(job, due=end, firm=True, weight=Fraction(0)) for job in self.order]
        gentle = self._with(others if harm else _weightless(others), promised, harm or goal)
        found = [evaluate(gentle, first.schedule.kept_plan)]
        if (harm and found[0].value) or self._moved(found[0]):
            # With no price on a move, a tie would go to the shorter makespan, whatever it moved.
            second = self.solve(gentle, near=self.before.kept_plan, move_cost=_MOVE if harm else 1)
            if second.schedule is None and harm:
                second = self.solve(gentle, near=found[0].kept_plan)
            if second.schedule:
                found.append(second.schedule)
        return self._offer(min(found, key=lambda s: (s.merit, len(self._moved(s)))), proven)

    def _moved(self, schedule: Schedule) -> list[str]:
        return moved_jobs(self.before.kept_plan, schedule)

    def _with(self, others: list[Job], order: list[Job], objective: str) -> Instance:
        """Return the scenario to search: these jobs and this objective, with no oven costs."""
        return replace(self.free_of_costs, jobs=(*others, *order), objective=objective)

    def _offer(self, plan: Schedule, proven: bool) -> Offer:
        """Return a plan as an offer, scored by the scenario's own objective."""
        schedule = evaluate(self.whole, plan.kept_plan).numbered_like(self.before)
        end = max(schedule.ends[job.name] for job in self.order)
        late, moved = became_late(self.before, schedule), self._moved(schedule)
        harmed = {job.name for job in self.limited if job.is_tardy(schedule.ends[job.name])}
        last = (job.name for b in schedule.batches for job in b.jobs if b.ends_order(job))
        later = (name for name in last if name in harmed and name not in late)
        return Offer(Result.of(schedule), end, (*late,), (*later,), (*moved,), proven)


def _weightless(jobs: Iterable[Job]) -> list[Job]:
    return [computed(job, weight=Fraction(0)) for job in jobs]


def described(offer: Offer | None) -> tuple[str, str]:
    """Return an offer's date, and what it does to the other jobs, in words."""
    from pbsched.analysis.risk import USUAL_OVERRUN, usual_delay

    if offer is None or (schedule := offer.result.schedule) is None:
        return "No date.", "No such plan was found."
    undated = [name for name in offer.later if schedule.instance.by_name[name].due is None]
    harms = {
        " would become late.": offer.became_late,
        ", late already, would be later.": [name for name in offer.later if name not in undated],
        ", with no due date, would be later.": undated,
    }
    said = [listed(names) + words for words, names in harms.items() if names]
    said = said or ["No other job becomes late or later."]
    said.append(f"It moves {counted(len(offer.moved), 'job')}." if offer.moved else "None moves.")
    if not offer.proven:
        said.append("A sooner date may exist.")
    calendar = schedule.instance.calendar
    delay, overrun = calendar.length(usual_delay(schedule.instance)), float(USUAL_OVERRUN)
    said.append(
        f"If loads go in up to {delay} late and run up to {overrun:.0%} longer, the date has a "
        f"{percent(offer.chance)} chance of holding."
    )
    if offer.likely_end is not None and offer.likely_end > offer.end:
        likely = calendar.moment(calendar.rounded_up(offer.likely_end))
        said.append(f"Nine times in ten it is done by {likely}.")
    return f"{calendar.moment(calendar.rounded_up(offer.end))}.", " ".join(said)
