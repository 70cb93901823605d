"""Merges an export into a scenario, cell by cell and job by job.

Each cell has three values: the last export's, the new export's and the planner's own.

    The export   The planner            Result
    unchanged    changed it or not      the planner's value stays
    changed      did not change it      the export's is taken
    changed      changed it otherwise   a question

Progress is merged alike. What the planner has recorded stays until the export says something new
of that job, and what the plan has only assumed gives way to the export. These words are used of a
job's progress. `Memory` holds most of them, and records.py says what each `Report` then does.

    recorded    It is in a load that has gone in.
    assumed     It is recorded only because the plan had it go in before now.
    known       It is recorded and not assumed: an export, the planner or the floor said so.
    told        The planner has had the last word on it, and the export has not changed since.
    watched     The floor taps its oven's loads in and out, so the plan assumes nothing there.
    in_oven     It is known to have gone in, and nobody has said that it came out.
    stranded    Its order is set aside, because the only oven for it is down.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import count
from typing import Any

from pbsched.days import matching
from pbsched.days.matching import Part
from pbsched.days.memory import Cells, Memory, columns_of, progress_text, row_of, text
from pbsched.days.questions import question
from pbsched.days.records import MISSING, NO_REPORT, Report
from pbsched.errors import InputError, listed, quoted
from pbsched.model import Instance, Job, Lock
from pbsched.model.fields import AMOUNTS, JOB, RECIPE
from pbsched.model.jobs import Details, order_of
from pbsched.model.numbers import shown
from pbsched.model.orders import LINKS, SHARED
from pbsched.orders import lots, recipes
from pbsched.reading.columns import words
from pbsched.reading.options import Answer, Question
from pbsched.reading.orders import Order, Orders
from pbsched.reading.statuses import FINISHED, GONE, HELD, RUNNING, STATUSES, WAITING

MINE, EXPORT = "mine", "export"
CHECK = "Check"  # The detail that marks a step which is planned again, though it may have run.
_OF_THE_ORDER = (*SHARED, *AMOUNTS, "release")  # One question settles all of its steps.


@dataclass(frozen=True)
class Replies:
    """The user's answers to an update's questions. See `pbsched.update` for what each means."""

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
        """Return these replies with one answer more."""
        old = getattr(self, answer.option)
        new: Any = {**old, **answer.value} if isinstance(old, Mapping) else answer.value
        return replace(self, **{answer.option: new})


def cell_name(job: Job, field: str) -> str:
    """Return how answers name a cell, as in "WO-7.due"."""
    return f"{order_of(job) if field in _OF_THE_ORDER else job.name}.{field}"


class Merge:
    """Merges an export, if there is one, and the user's replies into a scenario's jobs.

    The outcome is all the `jobs` as they now are, held ones too, and the `reports` of how far each
    is. In the `instance`, what the plan began before now is already recorded, and is `assumed` in
    the `memory`, which is brought up to date in place.
    """

    def __init__(
        self, instance: Instance, memory: Memory, orders: Orders | None, replies: Replies
    ) -> None:
        self.instance, self.memory, self.replies = instance, memory, replies
        self.jobs = instance.by_name | {job.name: job for job in memory.held}
        self.reports = dict.fromkeys(self.jobs, NO_REPORT) | {
            job.name: Report(HELD) for job in memory.held if job.name not in memory.stranded
        }
        self.notes, self.questions = list[str](), list[Question]()
        # The jobs whose real times are reported.
        self.timed_starts, self.timed_ends = set[str](), set[str]()
        self.lists_finished = replies.lists_finished
        if self.lists_finished is None:
            self.lists_finished = (instance.profile or {}).get("lists_finished")
        self._last = memory.rows()
        if orders:
            self._take(orders)
        self._take_answers()

    def take_times(self, name: str, report: Report) -> None:
        """Take a report of a job, whose times up to now are real ones."""
        self.reports[name] = report
        if report.start is not None:
            self.timed_starts.add(name)
        if report.end is not None and report.end <= self.instance.start:
            self.timed_ends.add(name)

    def doubt_unrecorded(self, begun: Set[str]) -> None:
        """Ask about the loads of watched ovens that by the plan have gone in or come out, if the
        floor has not said so. Those that the plan has only now `begun` are planned again.

        An empty status in the replies is the answer that a job ran as planned.
        """
        given, memory = self.replies.status, self.memory
        as_planned = {name for name, status in given.items() if not status}
        for oven, locks in self.instance.locks_on.items():
            if not memory.watches(oven):
                continue
            new = [name for lock in locks for name in lock.jobs if name in begun]
            not_in = [name for name in new if name not in given and self.reports[name] == NO_REPORT]
            not_out = [name for lock in locks if self._should_be_out(lock) for name in lock.jobs]
            for names, tap, ways in (
                (not_out, "out of", {"It came out as planned": "", "It is still in": RUNNING}),
                (not_in, "into", {"It is still to go in": WAITING, "It went in as planned": ""}),
            ):
                if names:
                    said = (
                        f"Nobody has tapped {listed(names)} {tap} {oven or 'the oven'}. "
                        "By the plan, that has happened."
                    )
                    answers = {label: dict.fromkeys(names, ways[label]) for label in ways}
                    self.questions.append(question("", said, "status", answers))
            self._plan_again(not_in, is_in_doubt=False)
            if as_planned.intersection(new):  # The floor has stopped tapping.
                memory.watched.remove(oven or "")
        memory.in_oven -= as_planned

    def never_in(self) -> set[str]:
        """Return the jobs of loads that by the plan are in their oven now, but cannot be.

        Only the plan says that such a load went in, and each of its jobs is waiting, held or
        missing. If all are missing, they may have gone in, unless the floor would have tapped that.
        """
        found = set[str]()
        for oven, locks in self.instance.locks_on.items():
            for lock in locks:
                if self.memory.assumed.issuperset(lock.jobs) and not self._has_ended(lock.jobs[0]):
                    statuses = {self.reports[name].status for name in lock.jobs}
                    is_denied = statuses != {MISSING} or self.memory.watches(oven)
                    if is_denied and statuses <= {WAITING, HELD, MISSING}:
                        found.update(lock.jobs)
        return found

    def _should_be_out(self, lock: Lock) -> bool:
        """Return whether a load that went in has ended by the plan, and nobody has said so."""
        return lock.has_ended(self.instance.start) and all(
            name in self.memory.in_oven
            and name not in self.timed_ends
            and name not in self.replies.status
            and not self.reports[name].status
            for name in lock.jobs
        )

    def _take_answers(self) -> None:
        """Give each job the status that the user's replies have for it, or else for its order."""
        given = self.replies.status
        on_hold = {
            order_of(self.jobs[n]) for n, each in self.reports.items() if each.status == HELD
        }
        for name, job in self.jobs.items():
            report, order = self.reports[name], order_of(job)
            if (status := given.get(name, given.get(order))) is None:
                continue
            # A status for a whole order must not make a step run twice. To begin or end a hold
            # leaves every begun step alone, even an assumed one. To say only that the order is
            # waiting denies what was assumed, and leaves what is known.
            if name not in given and status in (WAITING, HELD):
                is_about_a_hold = status == HELD or order in on_hold
                has_begun = report.status not in (WAITING, HELD) and (
                    report.status or name in self.instance.recorded
                )
                if has_begun if is_about_a_hold else self._is_known_to_have_begun(name):
                    continue
            self.reports[name] = (
                report._replace(status=status) if status == RUNNING else Report(status)
            )
            self.memory.told.add(name)

    def _take(self, orders: Orders) -> None:
        """Merge each row of an export into its job, and remember the export for the next time."""
        known, instance = {**self.jobs}, self.instance
        parts = matching.in_lots(orders, instance, known, self._last, self._has_begun, self.notes)
        pairs = matching.paired(
            parts, known, orders, instance.recorded, self.replies.match, self.questions
        )
        # An order that no export has listed does not leave by being missing.
        self.reports |= {name: Report(MISSING) for name in known if row_of(self._last, name)}
        relatives = {  # A known job for each order, and for each job that was split into lots.
            key: job for job in known.values() for key in (order_of(job), lots.whole_name(job.name))
        }
        taken: dict[str, Part] = {}  # By the name of the job that each part has become.
        remembered: dict[str, Order] = {}  # The rows that the next export is compared with.
        removed: list[str] = []
        # A new order's finished step is of use only if a longest wait counts from it.
        waiting = (p.job for p in parts if p.row.progress.get("status") not in (RUNNING, *GONE))
        awaited = {name for job in waiting if job.max_wait is not None for name in job.after}
        for k, part in enumerate(parts):
            own, whole = pairs.get(k), part.row.job
            names = (f"{part.name} ({n})" if n > 1 else part.name for n in count(1))
            name = own.name if own else next(each for each in names if each not in self.jobs)
            remembered[whole.name if part.is_lot else name] = part.row
            relative = own or relatives.get(whole.name) or relatives.get(order_of(whole))
            is_awaited = name in awaited and name not in self._last
            if not own and part.row.progress.get("status") in GONE and not is_awaited:
                continue
            is_news = self._is_news(name, part.row)
            if not own and name in self._last and whole.name not in relatives and not is_news:
                removed.append(order_of(whole))  # By the planner.
                continue
            self.jobs[name], taken[name] = self._job(name, relative, part, orders), part
            if report := self._overruling_report(name, part, is_news):
                self.reports[name] = report
            else:
                self.take_times(name, self._report_as_listed(name, part.row))
            if is_news:
                self.memory.told.discard(name)
        if removed := [name for name in dict.fromkeys(removed) if name not in relatives]:
            self.notes.append(
                f"Still listed, but left out as you have removed them: {listed(removed)}."
            )
        self._share(taken)
        self._keep_earlier_steps()
        self._doubt_what_has_ended(taken)
        rows = remembered.values()
        export = columns_of(
            [row.job for row in rows], orders.fields, [row.progress for row in rows]
        )
        self.memory.export = export | {"name": [*remembered]}

    # The cells of a job

    def _job(self, name: str, relative: Job | None, part: Part, orders: Orders) -> Job:
        """Return a part's job. Its `relative` is that job as it was, or else one of its order."""
        new = replace(part.job, name=name) if name != part.job.name else part.job
        if relative is None:
            return new
        last = row_of(self._last, relative.name) or {}
        is_same = relative.name == name or lots.whole_name(relative.name) == part.row.job.name
        # Each field is taken anew from the row, or is merged, or else stays as it was.
        anew, merged = {"name"}, {*orders.fields}
        if not is_same:
            anew |= JOB.keys() - SHARED
        elif self._has_other_recipe(last, part.row.job):
            merged -= RECIPE.keys()
            if not self._has_begun(part.row, name):
                anew |= RECIPE.keys()
        if part.is_lot or relative.name != name:  # Lots are made for their sizes.
            anew |= {*AMOUNTS, *LINKS}
        values = {key: getattr(new if key in anew else relative, key) for key in JOB}
        for key in JOB:
            if key in merged and key not in anew:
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
        """Return whether a job's recipe differs from that in the last export's row.

        An export names a recipe as the family. Once that is made into steps, a detail keeps it.
        """
        was = last.get("recipe") or last.get("family", "")
        now = new.details.get(recipes.DETAIL) or new.family or ""
        return bool(self.instance.recipes and last) and was != now

    def _cell(self, key: str, own: Job, new: Job, last: Cells) -> Any:
        """Return one cell's value, by the table at the top of this file."""
        mine, theirs = getattr(own, key), getattr(new, key)
        was = last.get(key, text(JOB[key].default))
        if text(theirs) == was or theirs == mine:
            return mine
        if key in LINKS:  # An export leaves out the steps that are done.
            return theirs or mine
        cell = cell_name(own, key)
        subject = cell.removesuffix(f".{key}")
        yours, others = (worded(self.instance, key, value) for value in (mine, theirs))
        if choice := self.replies.prefer.get(cell):
            return mine if choice == MINE else theirs
        is_firm_by_export = new.firm and last.get("firm") == text(True)
        # A date that the planner has made firm is a promise, which no export loosens.
        if key == "due" and own.firm and not is_firm_by_export:
            if theirs is None or theirs > mine:
                self.notes.append(f"{subject} stays promised for {yours}. The export has {others}.")
            return mine if theirs is None else min(mine, theirs)
        if text(mine) == was:
            return theirs
        if all(asked.header != cell for asked in self.questions):
            answers = {f"Keep {yours}": {cell: MINE}, f"Take {others}": {cell: EXPORT}}
            said = f"You set the {words(key)} of {subject} to {yours}. The export now has {others}."
            self.questions.append(question(cell, said, "prefer", answers))
        return mine

    def _share(self, taken: Iterable[str]) -> None:
        """Give all the jobs of an order its due date, weight and firmness, listed or not."""
        leaders = {self.jobs[name].order: self.jobs[name] for name in taken}
        for name, job in self.jobs.items():
            leader = leaders.get(job.order, job) if job.order else job
            if any(getattr(job, key) != getattr(leader, key) for key in SHARED):
                self.jobs[name] = replace(job, **{key: getattr(leader, key) for key in SHARED})

    # The progress of a job

    def _last_progress(self, name: str) -> str:
        """Return what the last export said of a job's progress."""
        return (row_of(self._last, name) or {}).get("progress", "")

    def _is_news(self, name: str, row: Order) -> bool:
        """Return whether a row says something else of a job's progress than the last export did."""
        return self._last_progress(name) != progress_text(row.progress)

    def _is_known_to_have_begun(self, name: str) -> bool:
        """Return whether a job has a record that is more than the plan's assumption."""
        return name in self.instance.recorded and name not in self.memory.assumed

    def _has_begun(self, row: Order, name: str) -> bool:
        """Return whether a job has a record that its row leaves standing."""
        is_known = self._is_known_to_have_begun(name) and not self._is_news(name, row)
        is_denied = row.progress.get("status") in (WAITING, HELD) and not is_known
        return name in self.instance.recorded and not is_denied

    def _overruling_report(self, name: str, part: Part, is_news: bool) -> Report | None:
        """Return how far a job is where its row cannot be taken as it stands, and otherwise None.

        The first of these cases counts.

            The row                             The job                 Result
            is on hold                          has begun               its record stands
            is on hold                          has not begun           it is held
            is unchanged, and waiting or told   is known                its record stands
            says running                        was tapped out          its record stands
            is unchanged                        is told                 the planner's word stays
            stands for several steps or lots    is one of them          the plan says which runs
        """
        status, lock = part.row.progress.get("status", ""), self.instance.lock_of.get(name)
        is_told, is_known = name in self.memory.told, self._is_known_to_have_begun(name)
        is_recorded = name in self.instance.recorded
        standing = Report(start=lock.start) if lock and is_known else NO_REPORT
        if status == HELD:  # What had begun goes on, and the rest waits.
            was_running = RUNNING in self._last_progress(name)
            goes_on = is_known or (is_recorded and (was_running or not is_news))
            return standing if goes_on else Report(HELD)
        if not is_news and is_known and (is_told or status in ("", WAITING)):
            return standing
        has_real_end = name not in self.memory.untimed_ends
        if lock and is_known and status == RUNNING and has_real_end:
            oven = self.instance.oven_named(lock.oven)
            if self.memory.watches(oven.name):
                return standing  # The export lags behind the floor, which has tapped it out.
        if not is_news and is_told:  # It still tells of a load that was lost or never went in.
            is_rerun = is_recorded and part.is_alone and status == RUNNING
            return Report(status if status == WAITING or is_rerun else "")
        if not part.is_alone:  # Which of its steps or lots is running, only the plan can say.
            return standing if status == RUNNING else Report(status)
        return None

    def _report_as_listed(self, name: str, row: Order) -> Report:
        """Return what a row says of its job, without any time that is after now."""

        def past(key: str, verb: str) -> Fraction | None:
            time: Fraction | None = row.progress.get(key)
            if time is None or time <= self.instance.start:
                return time
            at = self.instance.calendar.moment(time)
            self.notes.append(f"{name} is said to have {verb} at {at}, after now.")
            return None

        start, end = past("started", "begun"), past("ended", "ended")
        status = row.progress.get("status") or ("" if end is None else FINISHED)
        return Report(status, start, None if status == RUNNING else end, row.progress.get("ran_in"))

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
                    self.reports[name] = NO_REPORT
                    later.append(name)

    def _doubt_what_has_ended(self, taken: Mapping[str, Part]) -> None:
        """Ask about each order that is still listed as open, though by the plan it has ended.

        Until that is answered, a step is planned again rather than lost.

            The order's row   The export lists finished orders   Result
            says running      either way                         ask which step is next
            has no status     yes                                the order has ended
            has no status     no                                 its assumed steps are planned again
            has no status     not yet said                       the same in doubt, and ask that

        If one row stands for all its steps, only the last are planned again, and in doubt.
        """
        by_order, unstated = defaultdict[str, list[str]](list), list[str]()
        for name, job in self.jobs.items():
            if self.reports[name].status != MISSING:
                by_order[order_of(job)].append(name)
        for order, names in by_order.items():
            followed = {each for name in names for each in self.jobs[name].after}
            assumed = [name for name in names if name in taken and name in self.memory.assumed]
            last = [name for name in assumed if name not in followed]
            if (
                {self.reports[name] for name in last} != {NO_REPORT}
                or not all(map(self._has_ended, names))
                or self.replies.status.keys() & {order, *names}
            ):
                continue
            if taken[last[0]].row.progress.get("status") == RUNNING:
                self.questions.append(_which_step(order, names))
                self._plan_again(last, is_in_doubt=True)
            elif not self.lists_finished:
                if is_unstated := self.lists_finished is None:
                    unstated.append(order)
                with_own_row = [name for name in names if name in taken and taken[name].is_alone]
                again = [name for name in with_own_row if name in assumed] or last
                self._plan_again(again, is_in_doubt=is_unstated or not with_own_row)
        if unstated:
            said = f"The export still lists what by the plan has ended: {listed(unstated)}."
            answers = {"It lists finished orders too": True, "It lists only open orders": False}
            self.questions.append(question("", said, "lists_finished", answers))

    def _has_ended(self, name: str) -> bool:
        lock = self.instance.lock_of.get(name)
        return lock is not None and lock.has_ended(self.instance.start)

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
    answers = {f"{name} is next": {name: WAITING} for name in names[:8]}
    said = f"{order} is still in process, though by the plan all its steps have ended. What next?"
    return question(order, said, "status", answers | {"None: it is finished": {order: FINISHED}})


def worded(instance: Instance, key: str, value: Any) -> str:
    """Return the value of a job's field as a planner reads it."""
    kind, calendar = JOB[key].kind, instance.calendar
    if kind == "flag":
        return "yes" if value else "no"
    ways = {"length": calendar.length, "moment": calendar.moment, "deadline": calendar.deadline}
    word: Any = shown if kind == "number" else ways.get(kind, text)
    return ("" if value is None else word(value)) or "none"
