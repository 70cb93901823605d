"""Bring a plan up to date: record what has run, take a fresh export, and hold the rest still."""

import os
from collections.abc import Iterable, Mapping, Set
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from functools import cached_property
from time import perf_counter
from typing import Any

from pbsched.analysis.conflicts import conflict
from pbsched.cells import week
from pbsched.cells.parsing import CellReader
from pbsched.cells.settings import setting_of
from pbsched.days import history
from pbsched.days.aside import set_aside
from pbsched.days.memory import Memory
from pbsched.days.merging import Merge, Replies
from pbsched.days.questions import question
from pbsched.days.recording import advanced, as_input
from pbsched.days.records import END_UNKNOWN, MISSING, NO_REPORT, Records, Report
from pbsched.errors import InputError, counted, listed, quoted, within
from pbsched.model import Instance, Job, Schedule
from pbsched.model.earliest import earliest, meets_bound
from pbsched.model.jobs import KeptPlan, order_of, plan_without
from pbsched.model.numbers import Number
from pbsched.model.times.intervals import Span
from pbsched.reading.documents import Source
from pbsched.reading.options import Options, Question, UnansweredError
from pbsched.reading.orders import Orders, load_orders
from pbsched.reading.profile import FILE
from pbsched.reading.statuses import GONE, RUNNING
from pbsched.solvers import evaluate, solve
from pbsched.solvers.heuristics.distance import moved_jobs
from pbsched.solvers.heuristics.repair import WORK, adapted
from pbsched.solvers.result import Result
from pbsched.solvers.revision import Announced, Revision
from pbsched.solvers.task import EXACT_JOBS, LINKED_JOBS

# The work, for each job of the shop, that `adapted` may spend on fitting jobs into the kept plan.
# No search improves on that plan afterwards, so a large shop gets more than the usual `WORK`.
_STEPS = 500
_EFFORT, _JOBS = 1.0, 600  # An update's default effort, and the jobs for which that is enough.
_NO_REPLIES = Replies()
_FEW = 3  # So many jobs may leave, or be new and overdue, with no doubt about the export.


@dataclass(frozen=True)
class Update:
    """The outcome of `update`.

    Attributes
    ----------
    instance
        The scenario from now on, with its records, its orders and its plan. It is the one to save.
    result
        That plan with its times, in which a firm date that cannot hold is missed. It has no
        schedule if some job fits nowhere. Its warnings begin with the notes on the update.
    changes
        Lists of job names under "new", "changed", "left", "moved" and "became_late".
    unmet
        The names of the jobs whose firm date, or the horizon, no plan was found to keep.
    upset
        The names of the jobs that were to go in within 8 hours, and now change their oven or shift
        by more than 4 hours.
    held
        The names of the orders that are not planned, as they are on hold or need an oven that is
        down until further notice.
    """

    instance: Instance
    result: Result
    changes: Mapping[str, list[str]]
    unmet: tuple[str, ...] = ()
    upset: tuple[str, ...] = ()
    held: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Return the changes and the result in JSON's types."""
        names = {key: [*getattr(self, key)] for key in ("upset", "unmet", "held")}
        return {"changes": dict(self.changes), **names} | self.result.to_dict()


@dataclass(frozen=True)
class Settled:
    """A scenario that has been brought up to date, and is yet to be planned.

    It has the plan as it stood `before`, and the `instance` once the records and orders are taken.
    """

    before: Schedule
    instance: Instance
    notes: list[str]
    questions: list[Question]  # The instance has the cautious answer to each.
    remarks: list[str]  # On how the table was read.
    finished: list[history.Row]  # What leaves with a record.
    ran: Set[str]  # The jobs that have a record, or left with one.

    def _numbered(self, schedule: Schedule) -> Schedule:
        """Return a schedule with the batch numbers from before.

        If only some jobs of a batch have run, its number goes with those.
        """
        rows = (
            replace(row, jobs=tuple(name for name in row.jobs if name in self.ran) or row.jobs)
            for row in self.before.kept_plan
        )
        return replace(schedule, numbers=()).numbered_like(tuple(rows))

    @cached_property
    def held(self) -> list[str]:
        """The orders that are set aside."""
        return [*dict.fromkeys(map(order_of, Memory.of(self.instance).held))]

    @property
    def lists(self) -> dict[str, list[str]]:
        """The jobs that are new, have changed and have left.

        Other details or earlier steps count as no change, and a job that is set aside has not left.
        """
        old, new = self.before.instance.by_name, self.instance.by_name
        both = ((job, new[name]) for name, job in old.items() if name in new)
        return {
            "new": [name for name in new if name not in old],
            "changed": [
                a.name
                for a, b in both
                if a != b and a != replace(b, details=a.details, after=a.after)
            ],
            "left": [
                n for n, job in old.items() if n not in new and order_of(job) not in self.held
            ],
        }

    @cached_property
    def standing(self) -> KeptPlan:
        """The plan without the jobs whose own release or times have changed.

        Those are placed anew, so that nothing waits behind them.
        """
        old, now = self.before.instance.by_name, self.instance.start

        def times(job: Job) -> tuple[object, ...]:
            return max(job.release, now), job.base_time, job.oven_times, job.min_wait, job.max_wait

        known = (job for job in self.instance.unlocked_jobs if job.name in old)
        retimed = {job.name for job in known if times(job) != times(old[job.name])}
        return plan_without(self.before.kept_plan, retimed)

    @cached_property
    def kept(self) -> Schedule | None:
        """The plan with every job left where it still fits. It may miss a firm date."""
        with suppress(InputError):
            work = max(WORK, _STEPS * len(self.instance.jobs))
            return self._numbered(adapted(self.instance, self.standing, work=work))
        return None

    @cached_property
    def announced(self) -> Announced:
        """What the plan before has told the floor of the coming hours."""
        return Announced.of(self.before, self.instance)

    @property
    def has_news(self) -> bool:
        """Whether the time or anything else has changed since the plan was made."""
        return bool(self.before.notes) or self.instance != self.before.instance

    def planned(
        self,
        *,
        keep: bool = False,
        replan: bool = False,
        move_cost: Number | None = None,
        **options: Any,
    ) -> Update:
        """Go on in one of the ways of `update`. The `options` are those of `solve`.

            Asked for                     Result
            keep                          the `kept` plan
            replan or move_cost           a solve that starts near the old plan
            none, and there is no news    the `kept` plan
            none, and there is news       a search that puts a price on each move

        If there is no kept plan, or it misses a firm date, a search takes its place. If no plan is
        found, and the kept one misses firm dates, those that cannot hold are let go. With no plan
        otherwise, the result has no schedule.
        """
        instance, began = self.instance, perf_counter()
        revises = not (keep or replan) and move_cost is None
        holds_still = keep or (revises and not self.has_news)
        by = instance.planned_by if holds_still else "solver"
        if holds_still and (kept := self.kept) and not kept.missed:
            bound = earliest(instance).least_value(kept.objective)
            result = replace(
                Result.of(kept),
                status="optimal" if meets_bound(kept, bound) else "feasible",
                method="kept plan",
                lower_bound=bound,
                seconds=perf_counter() - began,
            )
            return self._update(result, by)
        if revises:
            result = self._revised(options)
        else:
            if keep:  # Jobs must move for a firm date or the horizon, but as few as can be.
                move_cost = 1 + 10 * abs((self.kept or self.before).value)
            # A search does best from the plan kept. An exact method needs no start, and new jobs
            # then move at no price.
            exact = LINKED_JOBS if instance.orders.are_linked else EXACT_JOBS
            near = (len(instance.unlocked_jobs) > exact and self.kept) or self.before
            result = solve(instance, near=near.kept_plan, move_cost=move_cost, **options)
        if result.schedule:
            return self._update(result, by)
        limits = {key: options.get(key) for key in ("time_limit", "progress")}
        found = conflict(instance, **limits) if result.status == "infeasible" else None
        said = [found.text] if found else []
        if (kept := self.kept) and kept.missed:
            best = self._despite_firm_dates(kept, keep=keep, replan=replan, **options)
            said.append(f"These miss their firm date: {listed(best.missed, 20)}.")
            result = replace(Result.of(best), method=result.method, warnings=(*said,))
            return self._update(result, by, best.missed)
        if late := self._past_horizon():
            said.append(f"If the plan is kept, these end too late: {listed(late, 20)}.")
        result = replace(result, warnings=(*result.warnings, *said))
        return self._update(result, by, dict.fromkeys([*(found.jobs if found else ()), *late]))

    def _despite_firm_dates(self, kept: Schedule, **how: Any) -> Schedule:
        """Return the best plan that is found once the firm dates that cannot hold are let go.

        Those are first the ones that no plan keeps, and then all that the `kept` plan misses.
        """
        instance, soonest = self.instance, earliest(self.instance).by_name
        lost = [n for n in kept.missed if instance.by_name[n].is_tardy(soonest[n])]
        for names in (lost, kept.missed) if 0 < len(lost) < len(kept.missed) else (kept.missed,):
            orders = {order_of(instance.by_name[name]) for name in names}
            jobs = (replace(j, firm=False) if order_of(j) in orders else j for j in instance.jobs)
            loose = replace(self, instance=replace(instance, jobs=tuple(jobs)))
            if (found := loose.planned(**how)).result.schedule and not found.unmet:
                plan = found.instance.plan
                return evaluate(instance, plan, kept.objective).numbered_like(plan)
        return kept

    def _revised(self, options: dict[str, Any]) -> Result:
        """Search on from the plan that stands, with a price on each move."""
        instance = self.instance
        if options.get("effort") is None and options.get("time_limit") is None:
            options = options | {"effort": _EFFORT * max(len(instance.jobs) / _JOBS, 1)}
        revision = Revision.of(self.before, instance, instance.resolve(options.get("objective")))
        return solve(instance, near=self.standing, move_cost=revision, **options)

    def _past_horizon(self) -> list[str]:
        """Return the jobs that would end after the horizon if the plan were kept."""
        if (horizon := self.instance.horizon) is not None:
            with suppress(InputError):
                loose = adapted(replace(self.instance, horizon=None), self.before.kept_plan)
                late = (batch for batch in loose.batches if batch.end > horizon)
                return [name for batch in late if not batch.recorded for name in batch.names]
        return []

    def _update(self, result: Result, planned_by: str, unmet: Iterable[str] = ()) -> Update:
        """Return a result as an update, with what it changes against the plan before."""
        if result.schedule:
            result = replace(result, schedule=self._numbered(result.schedule))
        instance, moved, late, upset = self.instance, [], [], []
        if after := result.schedule or self.kept:
            instance, upset = after.scenario(planned_by), [*self.announced.upset(after)]
            moved, late = moved_jobs(self.before.kept_plan, after), became_late(self.before, after)
        changes = self.lists | {"moved": moved, "became_late": late}
        return Update(instance, result, changes, (*unmet,), (*upset,), (*self.held,))


def became_late(before: Schedule, after: Schedule) -> list[str]:
    """Return the jobs that were on time, and are tardy now."""
    punctual = before.instance.by_name.keys() - before.of_late_orders
    return [name for name in after.tardy if name in punctual]


def standing(instance: Instance) -> Schedule:
    """Return the plan that a scenario holds, with its times.

    If a breakdown with no end, or the horizon, leaves the work no place, it is timed without them.
    """
    try:
        return evaluate(instance)
    except InputError:
        if not instance.plan:
            raise
        year = instance.calendar.duration(days=365)
        stops = (
            replace(s, end=max(s.start, instance.start) + year) if s.never_ends else s
            for s in instance.forbidden
        )
        return evaluate(replace(instance, forbidden=tuple(stops), horizon=None))


def settled(
    before: Schedule,
    now: Fraction,
    orders: Orders | None = None,
    replies: Replies = _NO_REPLIES,
    told: Mapping[str, Report] = {},
    **changes: Any,
) -> Settled:
    """Record what the plan began before `now`, and merge the `orders` if there are any.

    `told` has reports by the planner or the floor, by the job's name, which win over all else. The
    `changes` are new values for the scenario's fields.
    """
    before, memory = before.in_use(), Memory.of(before.instance)
    instance = replace(advanced(before, now), **changes)
    begun = instance.recorded - before.instance.recorded
    known = {*map(order_of, (*instance.jobs, *memory.held))}
    memory.assumed |= begun
    memory.told.update(told)
    memory.last_batch = max(memory.last_batch, *before.numbers)
    merge = Merge(instance, memory, orders, replies)
    merge.doubt_unrecorded(begun - told.keys())
    for name, report in told.items():
        merge.take_times(name, report)
    records = Records(instance, before.kept_plan, merge.jobs, merge.reports, merge.never_in())
    if orders and not replies.confirm:
        _doubt(merge, records.dropped)
    # A report of one load does not plan the others anew. So a job that was to go in by now keeps
    # the times that were first planned for it, even if it has no record.
    overdue = begun | memory.planned.keys() if told else frozenset()
    memory.planned = _planned_times(before, memory, records.ends.keys() | overdue)
    scenario, notes = _merged(merge, records)
    rows = history.rows(instance, merge.jobs, records.loads, before.kept_plan, memory, records.left)
    new = {order_of(job): job for job in scenario.jobs if order_of(job) not in known}
    # Warn if more than a few of the new orders, and more than a quarter, are late already.
    if (late := sum(job.is_tardy(now) for job in new.values())) > max(len(new) / 4, _FEW):
        notes.append(f"{late:,} of the new orders are overdue already. Is this an old export?")
    profile = instance.profile
    if orders and orders.profile and orders.profile.source == FILE:
        profile = orders.profile.beside(profile).to_data()
    if merge.lists_finished is not None:
        profile = {**(profile or {}), "lists_finished": merge.lists_finished}
    if profile != scenario.profile:
        scenario = replace(scenario, profile=profile)
    remarks = orders.notes if orders else []
    return Settled(before, scenario, notes, merge.questions, remarks, rows, {*records.ends})


def as_reported(instance: Instance, orders: Orders, notes: list[str]) -> Instance:
    """Return a scenario that was just read from these orders, with what they say of progress."""
    merge = Merge(instance, Memory.of(instance), orders, _NO_REPLIES)
    scenario, more = _merged(merge, Records(instance, (), merge.jobs, merge.reports))
    notes += [note for note in more if note.startswith(("On hold", END_UNKNOWN))]
    return scenario


def _merged(merge: Merge, records: Records) -> tuple[Instance, list[str]]:
    """Return the scenario with the merge's jobs, their records and its memory, and the notes."""
    _remember_progress(merge, records)
    scenario, notes = records.scenario(), [*dict.fromkeys(records.notes + merge.notes)]
    on_hold = (merge.jobs[name] for name in records.held)
    return set_aside(scenario, merge.memory, on_hold, notes), notes


def _remember_progress(merge: Merge, records: Records) -> None:
    """Note in the merge's memory what is now known of each record, and what is only assumed.

    A record's start and end are "untimed" until a real time is reported. merging.py has the other
    words.
    """
    memory, instance, reports = merge.memory, merge.instance, merge.reports
    new = memory.assumed | (records.ends.keys() - instance.recorded)  # No real times yet.
    moved = {n for n in instance.recorded if records.ends.get(n) != instance.lock_of[n].end}
    running = {name for name, report in reports.items() if report.status == RUNNING}
    gone = {name for name, report in reports.items() if report.status in (*GONE, MISSING)}
    memory.assumed = {n for n in memory.assumed if reports.get(n) in (NO_REPORT, Report(MISSING))}
    memory.untimed_starts = (memory.untimed_starts | new) - merge.timed_starts
    memory.untimed_ends = (memory.untimed_ends | new | moved) - merge.timed_ends
    # A job is in the oven from when it is known to have gone in until it has a real end or is gone.
    memory.in_oven = (memory.in_oven | running | merge.timed_starts) & memory.untimed_ends - gone


def _planned_times(before: Schedule, memory: Memory, names: Set[str]) -> dict[str, Span]:
    """Return when these jobs were to go in and to come out, as that was first noted."""
    calendar = before.instance.calendar
    times = {
        name: (as_input(batch.start, calendar), as_input(batch.unload, calendar))
        for batch in before.batches
        if not batch.recorded
        for name in batch.names
        if name in names
    }
    return times | {name: noted for name, noted in memory.planned.items() if name in names}


def _doubt(merge: Merge, dropped: list[str]) -> None:
    """Refuse a table that looks like another shop's, or like a part of this one's."""
    instance = merge.instance
    going_on = {
        order_of(job) for name, job in merge.jobs.items() if merge.reports[name].status != MISSING
    }
    waiting = len(instance.jobs) - len(instance.recorded)
    # A step that is merely missing from an order that is still listed does not count as removed.
    dropped = [
        name
        for name in dropped
        if order_of(merge.jobs[name]) not in going_on or merge.reports[name].status != MISSING
    ]
    if waiting > 1 and going_on.isdisjoint(map(order_of, instance.jobs)):
        text = "No row of the table is a job of this plan. It may be another shop's."
    elif len(dropped) > max(waiting / 2, _FEW):
        text = "The table may be only a part of the orders."
    else:
        return
    text += f" It would remove {len(dropped):,} of {counted(waiting, 'waiting job')}."
    raise UnansweredError(questions=[question("", text, "confirm", {"Take it anyway": True})])


def time_of(now: Number | date, instance: Instance) -> Fraction:
    """Return a time that is given as a number or as a date."""
    with within("Now"):
        if isinstance(now, str) and instance.calendar.origin and week.is_clock(now.strip()):
            raise InputError(f"{quoted(now)} is a time of day. Give its date too.")
        if (time := setting_of("start", now, CellReader(instance.calendar))) is None:
            raise InputError("it is empty.")
    return Fraction(time)


def orders_in(given: Source | Iterable[Job], instance: Instance, reading: Options) -> Orders:
    """Return the orders of a file, or of a list of jobs."""
    if isinstance(given, str | bytes | os.PathLike):
        return load_orders(given, reading, instance)
    jobs = [*given] if isinstance(given, Iterable) else []
    if not jobs or not all(isinstance(job, Job) for job in jobs):
        raise InputError("orders: give a table's path or bytes, or a list of one job or more.")
    return Orders.of(jobs)


def update(
    instance: Instance,
    now: Number | date,
    orders: Source | Iterable[Job] | None = None,
    *,
    replan: bool = False,
    move_cost: Number | None = None,
    status: Mapping[str, str] | None = None,
    match: Mapping[int, str] | None = None,
    confirm: bool = False,
    reading: Mapping[str, Any] | None = None,
    keep: bool = False,
    accept_all: bool = False,
    prefer: Mapping[str, str] | None = None,
    lists_finished: bool | None = None,
    **options: Any,
) -> Update:
    """Record what the plan began before now, take a fresh table of orders, and plan the rest.

    By default it moves what is worth moving. It searches on from the plan that stands, and trades
    the value and time in hand against a price on each move, which is highest for what is about to
    go in. With no news and the same `now`, nothing moves.

    Parameters
    ----------
    instance
        A scenario that holds a plan.
    now
        The new start, as a time or a date.
    orders
        The path or the bytes of a table, or a list of jobs. What has changed in it since the last
        one is taken, and a job that it no longer lists has left. With None, only the time moves on.
    replan
        Whether to go on to the best plan that is found.
    move_cost
        Go on to a better plan only as far as it saves this much for each job moved.
    status
        By a word in the table's column of statuses, or by a job's or an order's name, what it is
        to count as: "waiting", "running", "finished", "cancelled" or "held".
    match
        By the number of a row that cannot be told from another, its job's name, or "" if it is new.
    confirm
        Whether to take a table that would remove most of the waiting jobs.
    reading
        How to read the table, where not by the scenario's profile: `read_instance`'s keywords.
    keep
        Whether to keep the plan. Jobs that are new, whose release or times have changed, or that no
        longer fit their batch go where they cost least. All others keep their batch, oven and
        order, unless a firm date or the horizon needs them to move.
    accept_all
        Whether to take the proposal for any new column, and the cautious answer to any question.
    prefer
        Where the planner and the export have both changed a cell, such as "WO-7.base_time",
        whether "mine" or the "export"'s counts.
    lists_finished
        Whether an export with no statuses lists finished orders too. The profile keeps this.
    **options
        Further keywords for `solve`, such as `time_limit`.

    Returns
    -------
    Update
        The new scenario, its result and what changed.

    Raises
    ------
    InputError
        If the scenario holds no plan, `now` is before its start, the table cannot be read or is
        not confirmed, a question is open, no job is left, or two of
        `keep`, `replan` and `move_cost` are given.
    """
    if keep + replan + (move_cost is not None) > 1:
        raise InputError("Give only one of keep, replan and move_cost.")
    before, time = standing(instance), time_of(now, instance)
    how = Options.of(reading)
    how = replace(
        how, accept_all=accept_all or how.accept_all, status={**how.status, **(status or {})}
    )
    table = None if orders is None else orders_in(orders, instance, how)
    rows = {str(number): name for number, name in (match or {}).items()}
    replies = Replies(status or {}, rows, prefer or {}, lists_finished, confirm)
    # `standing` may have loosened the intervals and the horizon, so the true ones are put back.
    state = settled(
        before, time, table, replies, forbidden=instance.forbidden, horizon=instance.horizon
    )
    if state.questions and not how.accept_all:
        last = "Nothing was changed. To take the cautious answer to each, add --accept-all."
        raise UnansweredError(last, questions=state.questions)
    found = state.planned(keep=keep, replan=replan, move_cost=move_cost, **options)
    warnings = (*before.notes, *state.remarks, *state.notes, *(q.text for q in state.questions))
    return replace(found, result=replace(found.result, warnings=warnings + found.result.warnings))
