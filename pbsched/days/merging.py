"""Merges an export into a scenario, cell by cell and job by job.

Each cell has three values: the last export's, the new export's and the planner's own.

    The export   The planner            Result
    unchanged    changed it or not      the planner's value stays
    changed      did not change it      the export's is taken
    changed      changed it otherwise   a question

Progress is merged alike. What the planner has recorded stays until the export says something new
of that job, and what the plan has only assumed gives way to the export.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from itertools import count
from operator import itemgetter
from typing import Any

from pbsched.days import matching
from pbsched.days.matching import Part
from pbsched.days.memory import Cells, Memory, columns_of, progress_text, row_of, text
from pbsched.days.records import MISSING, Report
from pbsched.errors import InputError, listed, quoted
from pbsched.model import Instance, Job, Lock
from pbsched.model.fields import AMOUNTS, JOB, RECIPE
from pbsched.model.jobs import Details
from pbsched.model.numbers import shown
from pbsched.model.orders import SHARED
from pbsched.orders import lots, recipes
from pbsched.reading.columns import words
from pbsched.reading.options import Answer, Question
from pbsched.reading.orders import Order, Orders
from pbsched.reading.statuses import FINISHED, GONE, HELD, RUNNING, STATUSES, WAITING

MINE, EXPORT = "mine", "export"
CHECK = "Check"  # The detail that marks a step which is planned again, though it may have run.
_OF_THE_ORDER = (*SHARED, *AMOUNTS, "release")  # One question settles all of its steps.
_LINKS = ("order", "after")


@dataclass(frozen=True)
class Replies:
    """The user's answers to an update's questions. See `update` for what each means."""

    status: Mapping[str, str] = field(default_factory=dict)
    match: Mapping[str, str] = field(default_factory=dict)
    prefer: Mapping[str, str] = field(default_factory=dict)
    lists_finished: bool | None = None
    confirm: bool = False

    def __post_init__(self) -> None:
        for name, known in (("status", ("", *STATUSES)), ("prefer", (MINE, EXPORT))):
            for key, word in getattr(self, name).items():
                if word not in known:
                    choices = listed(filter(None, known)).replace(" and ", " or ")
                    raise InputError(f"{name}, {quoted(key)}: {quoted(word)} is not {choices}.")

    def answered(self, answer: Answer) -> "Replies":
        old = getattr(self, answer.option)
        new: Any = {**old, **answer.value} if isinstance(old, Mapping) else answer.value
        return replace(self, **{answer.option: new})


def order_of(job: Job) -> str:
    return job.order or job.name


def cell_name(job: Job, field: str) -> str:
    """Return how answers name a cell, as in "WO-7.due"."""
    return f"{order_of(job) if field in _OF_THE_ORDER else job.name}.{field}"


class Merge:
    """All the `jobs` as they now are, held ones too, and the `reports` of how far each is.

    In the `instance`, what the plan began before now is already recorded, and is `assumed` in the
    `memory`. That is renewed here.
    """

    def __init__(
        self, instance: Instance, memory: Memory, orders: Orders | None, replies: Replies
    ) -> None:
        self.instance, self.memory, self.replies = instance, memory, replies
        self.jobs = instance.by_name | {job.name: job for job in memory.held}
        self.reports = dict.fromkeys(self.jobs, Report()) | {
            job.name: Report(HELD) for job in memory.held if job.name not in memory.stranded
        }
        self.notes, self.questions = list[str](), list[Question]()
        self.timed_starts, self.timed_ends = set[str](), set[str]()  # By the export.
        self._last = memory.rows()
        if orders:
            self._take(orders)
        self._take_answers()

    def doubt_unrecorded(self, begun: Set[str]) -> None:
        """Ask about the loads of watched ovens that by the plan have gone in or come out, if the
        floor has not said so. Those that the plan has only now `begun` are planned again.
        """
        given, memory = self.replies.status, self.memory
        not_in, not_out = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
        for lock in filter(self._is_watched, self.instance.locked):
            unsaid = [n for n in lock.jobs if n not in given and not self.reports[n].status]
            oven = self._oven_of(lock)
            not_in[oven] += (n for n in unsaid if n in begun and self.reports[n] == Report())
            is_in = memory.in_oven.issuperset(lock.jobs) and self.timed_ends.isdisjoint(lock.jobs)
            if is_in and unsaid == [*lock.jobs] and self._has_ended(unsaid[0]):
                not_out[oven] += unsaid
        for tap, found, ways in (
            ("out of", not_out, (("It came out as planned", ""), ("It is still in", RUNNING))),
            ("into", not_in, (("It is still to go in", WAITING), ("It went in as planned", ""))),
        ):
            for oven, names in filter(itemgetter(1), found.items()):
                answers = [Answer(label, "status", dict.fromkeys(names, x)) for label, x in ways]
                said = f"Nobody has tapped {listed(names)} {tap} {oven or 'the oven'}."
                self.questions.append(
                    Question("", f"{said} By the plan, that has happened.", answers)
                )
        self._plan_again([name for names in not_in.values() for name in names], is_in_doubt=False)
        as_planned = {name for name, status in given.items() if not status}
        lapsed = {self._oven_of(self.instance.lock_of[name]) for name in as_planned & begun}
        self.memory = replace(
            memory, watched=memory.watched - lapsed, in_oven=memory.in_oven - as_planned
        )

    def _oven_of(self, lock: Lock) -> str:
        return lock.oven or self.instance.shop[0].name or ""

    def _is_watched(self, lock: Lock) -> bool:
        return self._oven_of(lock) in self.memory.watched

    def _take_answers(self) -> None:
        """Give jobs the statuses that the user has named them, or their orders, with."""
        given, told = self.replies.status, {*self.memory.told}
        on_hold = {
            order_of(self.jobs[n]) for n, each in self.reports.items() if each.status == HELD
        }
        for name, job in self.jobs.items():
            report, order = self.reports[name], order_of(job)
            if (status := given.get(name, given.get(order))) is None:
                continue
            if name not in given and status in (WAITING, HELD):  # No step is to run twice for it.
                is_about_a_hold = status == HELD or order in on_hold
                has_begun = report.status not in (WAITING, HELD) and (
                    report.status or name in self.instance.recorded
                )
                if has_begun if is_about_a_hold else self._is_known_to_have_begun(name):
                    continue
            self.reports[name] = (
                report._replace(status=status) if status == RUNNING else Report(status)
            )
            told.add(name)
        self.memory = replace(self.memory, told=frozenset(told))

    def _take(self, orders: Orders) -> None:
        """Merge each row of an export into its job, and remember the export for the next time."""
        known, instance = {**self.jobs}, self.instance
        parts = matching.in_lots(orders, instance, known, self._last, self._has_begun, self.notes)
        pairs = matching.paired(
            parts, known, orders, instance.recorded, self.replies.match, self.questions
        )
        # An order that no export has listed does not leave by being missing.
        self.reports |= {name: Report(MISSING) for name in known if row_of(self._last, name)}
        relatives = {
            key: job for job in known.values() for key in (order_of(job), lots.whole_name(job.name))
        }
        taken, remembered, removed = dict[str, Part](), dict[str, Order](), list[str]()
        for k, part in enumerate(parts):
            own, whole = pairs.get(k), part.row.job
            names = (f"{part.name} ({n})" if n > 1 else part.name for n in count(1))
            name = own.name if own else next(each for each in names if each not in self.jobs)
            remembered[name if part.job is whole else whole.name] = part.row
            relative = own or relatives.get(whole.name) or relatives.get(order_of(whole))
            if not own and part.row.progress.get("status") in GONE:
                continue
            if (
                not own
                and name in self._last
                and whole.name not in relatives
                and not self._is_news(name, part.row)
            ):
                removed.append(order_of(whole))  # By the planner.
                continue
            self.jobs[name], taken[name] = self._job(name, relative, part, orders), part
            self.reports[name] = self._report(name, part)
        if removed := [name for name in dict.fromkeys(removed) if name not in relatives]:
            self.notes.append(
                f"Still listed, but left out as you have removed them: {listed(removed)}."
            )
        self._share(taken)
        self._keep_earlier_steps()
        self._doubt_what_has_ended(taken, orders)
        rows = remembered.values()
        export = columns_of(
            [row.job for row in rows], orders.fields, [row.progress for row in rows]
        )
        told = (n for n in self.memory.told if n not in taken or not self._is_news(n, taken[n].row))
        self.memory = replace(
            self.memory, export=export | {"name": [*remembered]}, told=frozenset(told)
        )

    # The cells of a job

    def _job(self, name: str, relative: Job | None, part: Part, orders: Orders) -> Job:
        """Return a part's job. Its `relative` is that job as it was, or else one of its order."""
        new = replace(part.job, name=name) if name != part.job.name else part.job
        if relative is None:
            return new
        last = row_of(self._last, relative.name) or {}
        is_same = relative.name == name or lots.whole_name(relative.name) == part.row.job.name
        fields = orders.fields if is_same else [*SHARED]
        values = vars(relative if is_same else new) | {
            key: getattr(relative, key) for key in SHARED
        }
        values |= {"name": name}
        if is_same and self._has_other_recipe(last, part.row.job):
            fields = [key for key in fields if key not in RECIPE]
            if not self._has_begun(part.row, name):
                values |= {key: getattr(new, key) for key in RECIPE if key in JOB}
        if part.job is not part.row.job or relative.name != name:  # Lots are made for their sizes.
            values |= {key: getattr(new, key) for key in (*AMOUNTS, *_LINKS)}
            fields = [key for key in fields if key not in (*AMOUNTS, *_LINKS)]
        for key in (key for key in fields if key in orders.fields):
            values[key] = self._cell(key, relative, new, last)
        headers = {*orders.headers(), CHECK}
        values["details"] = {h: t for h, t in relative.details.items() if h not in headers} | {
            **new.details
        }
        if values["firm"] and values["due"] is None:
            values["firm"] = False
            self.notes.append(f"{name} has no due date any more, so it is no longer firm.")
        if values["max_time"] is not None and values["max_time"] < values["base_time"]:
            values["max_time"] = values["base_time"]
            self.notes.append(f"The longest time of {name} rose to {shown(values['max_time'])}.")
        return Job(**values)

    def _has_other_recipe(self, last: Cells, new: Job) -> bool:
        was = last.get("recipe") or last.get("family", "")
        now = new.details.get(recipes.DETAIL) or new.family or ""
        return bool(self.instance.recipes and last) and was != now

    def _cell(self, key: str, own: Job, new: Job, last: Cells) -> Any:
        """Return one cell's value, by the table at the top of this file."""
        mine, theirs = getattr(own, key), getattr(new, key)
        was = last.get(key, text(JOB[key].default))
        if text(theirs) == was or theirs == mine:
            return mine
        if key in _LINKS:  # An export leaves out the steps that are done.
            return theirs or mine
        subject, cell = cell_name(own, key).rpartition(".")[0], cell_name(own, key)
        yours, others = (worded(self.instance, key, value) for value in (mine, theirs))
        if choice := self.replies.prefer.get(cell):
            return mine if choice == MINE else theirs
        # A date that the planner has made firm is a promise, which no export loosens.
        if key == "due" and own.firm and not (new.firm and last.get("firm") == text(True)):
            if theirs is None or theirs > mine:
                self._note(f"{subject} stays promised for {yours}. The export has {others}.")
            return mine if theirs is None else min(mine, theirs)
        if text(mine) == was:
            return theirs
        if all(question.header != cell for question in self.questions):
            ways = (f"Keep {yours}", MINE), (f"Take {others}", EXPORT)
            said = f"You set the {words(key)} of {subject} to {yours}. The export now has {others}."
            self.questions.append(
                Question(cell, said, [Answer(label, "prefer", {cell: way}) for label, way in ways])
            )
        return mine

    def _note(self, note: str) -> None:
        self.notes += [] if note in self.notes[-1:] else [note]

    def _share(self, taken: Iterable[str]) -> None:
        """Give all the jobs of an order its due date, weight and firmness, listed or not."""
        leaders = {self.jobs[name].order: self.jobs[name] for name in taken}
        for name, job in self.jobs.items():
            leader = leaders.get(job.order, job) if job.order else job
            if any(getattr(job, key) != getattr(leader, key) for key in SHARED):
                self.jobs[name] = replace(job, **{key: getattr(leader, key) for key in SHARED})

    # The progress of a job

    def _is_news(self, name: str, row: Order) -> bool:
        return (row_of(self._last, name) or {}).get("progress", "") != progress_text(row.progress)

    def _is_known_to_have_begun(self, name: str) -> bool:
        return name in self.instance.recorded and name not in self.memory.assumed

    def _has_begun(self, row: Order, name: str) -> bool:
        """Return whether a job has a record that its row leaves standing."""
        is_known = self._is_known_to_have_begun(name) and not self._is_news(name, row)
        is_denied = row.progress.get("status") in (WAITING, HELD) and not is_known
        return name in self.instance.recorded and not is_denied

    def _report(self, name: str, part: Part) -> Report:
        """Return how far a job is, from its row and from what was recorded."""
        progress, lock = part.row.progress, self.instance.lock_of.get(name)
        status, is_told = progress.get("status", ""), name in self.memory.told
        is_old, is_known = not self._is_news(name, part.row), self._is_known_to_have_begun(name)
        standing = Report(start=lock.start) if lock and is_known else Report()
        if status == HELD:  # What had begun goes on, and the rest waits.
            was_running = RUNNING in (row_of(self._last, name) or {}).get("progress", "")
            goes_on = is_known or (name in self.instance.recorded and (was_running or is_old))
            return standing if goes_on else Report(HELD)
        if is_old and is_known and (is_told or status in ("", WAITING)):
            return standing
        is_out = is_known and name not in self.memory.untimed_ends
        if status == RUNNING and lock and is_out and self._is_watched(lock):
            return standing  # The export lags behind the floor.
        if is_old and is_told:  # The export still tells of a load that was lost or never went in.
            is_rerun = name in self.instance.recorded and part.is_alone
            return Report(status if status == WAITING or (is_rerun and status == RUNNING) else "")
        if not part.is_alone:  # Which of its steps or lots is running, only the plan can say.
            return standing if status == RUNNING else Report(status)
        times = [progress.get("started"), progress.get("ended")]
        for k, time in enumerate(times):
            if time is not None and time > self.instance.start:
                at = self.instance.calendar.moment(time)
                self.notes.append(
                    f"{name} is said to have {('begun', 'ended')[k]} at {at}, after now."
                )
                times[k] = None
        start, end = times
        status = status or (FINISHED if end is not None else "")
        end = None if status == RUNNING else end
        if start is not None:
            self.timed_starts.add(name)
        if end is not None:
            self.timed_ends.add(name)
        return Report(status, start, end, progress.get("ran_in"))

    def _keep_earlier_steps(self) -> None:
        """Let the records stand of the steps before one that is known to have begun."""
        later = [
            n
            for n, report in self.reports.items()
            if report.start is not None and not report.status
        ]
        while later:
            for name in self.jobs[later.pop()].after:
                if name in self.instance.recorded and self.reports[name].status in (WAITING, HELD):
                    self.reports[name] = Report()
                    later.append(name)

    def _doubt_what_has_ended(self, taken: Mapping[str, Part], orders: Orders) -> None:
        """Ask about each order that is still listed as open, though by the plan it has ended."""
        by_order, unstated = defaultdict[str, list[str]](list), list[str]()
        for name in (name for name in self.jobs if self.reports[name].status != MISSING):
            by_order[order_of(self.jobs[name])].append(name)
        lists_finished = self.replies.lists_finished
        if lists_finished is None:
            lists_finished = (self.instance.profile or {}).get("lists_finished")
        for order, names in by_order.items():
            followed = {each for name in names for each in self.jobs[name].after}
            last = [
                n for n in names if n not in followed and n in self.memory.assumed and n in taken
            ]
            if (
                not last
                or not all(map(self._has_ended, names))
                or self.replies.status.keys() & {order, *names}
            ):
                continue
            if any(self.reports[name] != Report() for name in last):
                continue
            if taken[last[0]].row.progress.get("status") == RUNNING:
                self.questions.append(_which_step(order, names))
                self._plan_again(last, is_in_doubt=True)
            elif not lists_finished:
                unstated += [order] if lists_finished is None else []
                steps = [name for name in names if name in taken and taken[name].is_alone]
                again = [name for name in steps if name in self.memory.assumed] or last
                self._plan_again(again, is_in_doubt=lists_finished is None or not steps)
        if unstated:
            said = f"The export still lists what by the plan has ended: {listed(unstated)}."
            ways = ("It lists finished orders too", True), ("It lists only open orders", False)
            self.questions.append(
                Question("", said, [Answer(label, "lists_finished", way) for label, way in ways])
            )

    def _has_ended(self, name: str) -> bool:
        lock = self.instance.lock_of.get(name)
        return bool(lock and lock.end is not None and lock.end <= self.instance.start)

    def _plan_again(self, names: Sequence[str], *, is_in_doubt: bool) -> None:
        """Report these jobs as waiting. One that is in doubt is marked for the load list."""
        for name in names:
            self.reports[name], job = Report(WAITING), self.jobs[name]
            if is_in_doubt:
                self.jobs[name] = replace(
                    job, details=Details({**job.details, CHECK: "It may have run already"})
                )


def _which_step(order: str, names: Sequence[str]) -> Question:
    """Return the question of which step comes next, for an order that is still in process."""
    answers = [Answer(f"{name} is next", "status", {name: WAITING}) for name in names[:8]]
    said = f"{order} is still in process, though by the plan all its steps have ended. What next?"
    return Question(
        order, said, [*answers, Answer("None: it is finished", "status", {order: FINISHED})]
    )


def worded(instance: Instance, key: str, value: Any) -> str:
    """Return the value of a job's field as a planner reads it."""
    kind, calendar = JOB[key].kind, instance.calendar
    if value is None or kind not in ("length", "number", "moment", "deadline"):
        return {True: "yes", False: "no"}[value] if kind == "flag" else text(value) or "none"
    ways = {"length": calendar.length, "moment": calendar.moment, "deadline": calendar.deadline}
    return ways.get(kind, shown)(value)
