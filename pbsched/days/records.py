"""Works out which loads have run, from what the plan assumes and what is reported of each job.

    Reported of a job   If it has a record                  If it has none
    nothing             the record stays                    it stays planned
    waiting or held     it is planned again                 it stays planned
    running             the record lasts at least to now    it is recorded from now
    gone or missing     it leaves once its load is out      it leaves
    times or an oven    the record moves there              it is recorded there

A step that is done, and from which a longest wait counts, always gets a record.
An oven holds one load at a time. Where two clash, the one that is only assumed is planned again.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf
from typing import NamedTuple

from pbsched.days.recording import as_input
from pbsched.errors import InputError, listed
from pbsched.model import Instance, Job, Lock, Oven
from pbsched.model.jobs import KeptPlan, plan_without
from pbsched.model.orders import unlocked_after
from pbsched.model.ovens import loading_faults
from pbsched.reading.statuses import FINISHED, GONE, HELD, RUNNING, WAITING

MISSING = "missing"  # The status of a job that the export no longer lists.
# How the note on a step with no known end begins. `updating.as_reported` picks it out by this.
END_UNKNOWN = "It is not known when"


class Report(NamedTuple):
    """What is said of a job: perhaps a status, and when and where it really ran.

    With no status, the job is taken to be as far as its record or the plan has it. A start alone
    confirms a record, which then wins a clash with one that is only assumed.
    """

    status: str = ""
    start: Fraction | None = None
    end: Fraction | None = None
    oven: str | None = None

    @property
    def when_and_where(self) -> "Report":
        """The report without its status. Jobs for which this is the same were in one load."""
        return self._replace(status="")


NO_REPORT = Report()


@dataclass(eq=False)
class _Run:
    """A load that may become a record.

    If it went in later than the plan assumed, and in the same oven, `since` is that assumed start,
    and otherwise its own. No load that is only assumed can have run between then and its end.
    """

    jobs: list[str]
    oven: str | None
    start: Fraction
    end: Fraction
    since: Fraction
    is_timed: bool = False  # Its times or its oven are reported, and it is not over.
    is_assumed: bool = False  # Nothing is reported that bears it out.
    is_over: bool = False  # It has its times, and all its jobs are gone.


class Records:
    """Works out the records, and the jobs that leave, as of the `instance`'s start.

    `jobs` are all the jobs as they are now, new ones too. The result is `scenario()`.

    `runs` has the loads that are kept, by oven, and `ends` the end of each job in them. `left`
    names the jobs that leave the scenario. The statuses in `GONE` are finished and cancelled.
    """

    def __init__(
        self,
        instance: Instance,
        plan: KeptPlan,
        jobs: Mapping[str, Job],
        reports: Mapping[str, Report],
        never_in: Set[str] = frozenset(),
    ) -> None:
        self.never_in = never_in  # The jobs whose records are void, whatever is reported of them.
        self.instance, self.plan, self.jobs, self.now = instance, plan, jobs, instance.start
        self.held = {name for name, report in reports.items() if report.status == HELD}
        self.reports = defaultdict(Report, {**reports, **dict.fromkeys(self.held, Report(WAITING))})
        self.row_of = {name: row for row in plan for name in row.jobs}
        self.notes = list[str]()
        self.runs: dict[str | None, list[_Run]] = {oven.name: [] for oven in instance.shop}
        self._admit_reported_runs()
        self._begin_now()
        self.ends = {name: run.end for run in self._all_runs() for name in run.jobs}
        while self._unrecord_early_steps():
            pass
        self._record_awaited_steps()
        over = {name: job for name, job in jobs.items() if self._is_over(name)}
        # A step that has run stays while its order does, as the next may have to follow it in time.
        staying = [job for name, job in jobs.items() if name not in over]
        orders, awaited = {j.order for j in staying} - {None}, {n for j in staying for n in j.after}
        self.left = [
            name
            for name, job in over.items()
            if name not in self.ends or not (job.order in orders or name in awaited)
        ]

    def _all_runs(self) -> list[_Run]:
        return [run for own in self.runs.values() for run in own]

    def _admit_reported_runs(self) -> None:
        """Keep the reported runs that do not clash, the surest first.

        First come those with reported times, then those that are only said to be running, then
        those that are over, and last those that are only assumed. `_admit` relies on that order.
        """
        runs, overdue = [*self._reported_runs()], list[_Run]()
        for run in runs:
            statuses = {self.reports[name].status for name in run.jobs}
            if RUNNING in statuses and run.end <= self.now:
                run.end = self.now
                overdue.append(run)
            elif statuses <= {*GONE}:
                run.end = min(run.end, max(self.now, run.start))
        for run in sorted(runs, key=lambda r: (not r.is_timed, r.is_assumed, r.is_over, r.start)):
            self._admit(run)
        kept = (run for run in overdue if run in self.runs[run.oven] and run.end == self.now)
        if late := [name for run in kept for name in run.jobs]:
            self.notes.append(f"Still running, so taken to come out now: {listed(late)}.")

    def _is_over(self, name: str) -> bool:
        """Return whether a job is finished, cancelled or missing, and is in no oven now."""
        is_gone = self.reports[name].status in (*GONE, MISSING)
        return is_gone and self.ends.get(name, self.now) <= self.now

    def _unrecord_early_steps(self) -> bool:
        """Take back what the plan alone assumes of steps whose earlier ones had not ended.

        Return whether there were any, as the steps after those may be early in turn.
        """

        def is_early(name: str, run: _Run) -> bool:
            if self.reports[name] != NO_REPORT or (start := run.start) == run.end:
                return False
            earlier = (each for each in self.jobs[name].after if each in self.jobs)
            # An earlier step with no record was in time if it is over, and otherwise is to come.
            ends = (self.ends.get(each, start if self._is_over(each) else inf) for each in earlier)
            return any(end > start for end in ends)

        count = len(self.ends)
        for own in self.runs.values():
            for run in own:
                for name in [name for name in run.jobs if is_early(name, run)]:
                    run.jobs.remove(name)
                    del self.ends[name]
            own[:] = [run for run in own if run.jobs]
        return len(self.ends) < count

    def _record_awaited_steps(self) -> None:
        """Record the steps that are done at an unknown time, if a longest wait counts from them.

        Such a record has no length, and lies as late as the step can have come out.
        """
        unseen = {name for name in self.jobs if self._is_over(name) and name not in self.ends}
        limited = (job for job in self.jobs.values() if job.max_wait is not None)
        waiting = (job for job in limited if job.name not in unseen and job.name not in self.ends)
        for name in dict.fromkeys(n for job in waiting for n in job.after if n in unseen):
            earlier = self._steps_before(self.jobs[name], unseen)
            is_done = self.reports[name].status in (FINISHED, MISSING)
            if is_done and all(self.ends.get(each, inf) <= self.now for each in earlier):
                oven = self._ovens_for(name)[0]
                end = min([self.now, *(r.start for r in self.runs[oven] if r.end >= self.now)])
                self.runs[oven].append(_Run([name], oven, end, end, end))
                self.ends[name], at = end, self.instance.calendar.moment(end)
                self.notes.append(
                    f"{END_UNKNOWN} {name} ended, so the longest wait after it counts from {at}."
                )

    def _steps_before(self, job: Job, gone: set[str]) -> Iterator[str]:
        """Yield the steps that a job follows, and in place of one that is gone those before it."""
        waiting = [*job.after]
        while waiting:
            if (name := waiting.pop(0)) in gone:
                waiting += self.jobs[name].after
            elif name in self.jobs:
                yield name

    def _relinked(self, job: Job, gone: set[str]) -> Job:
        """Return a job without the earlier steps that are gone, or that it has run ahead of."""
        after = []
        for name in self._steps_before(job, gone):
            if job.name in self.ends and name not in self.ends:
                self.notes.append(f"{job.name} has begun, though {name} before it has not.")
            else:
                after.append(name)
        return job if (*after,) == job.after else replace(job, after=tuple(after))

    def _reported_runs(self) -> Iterator[_Run]:
        """Yield the records without their waiting jobs, at the times and in the ovens reported.

        A record is split if its jobs are reported at different times or in different ovens. Then
        come new loads, of the jobs that have reported times and no record.
        """
        for lock in (lock for lock in self.instance.locked if lock.end is not None):
            names = [
                name
                for name in lock.jobs
                if self.reports[name].status != WAITING and name not in self.never_in
            ]
            told = [name for name in names if self._is_timed(name)]
            groups = defaultdict[object, list[str]](list)
            # A job with no reported time or oven goes with the first of its load that has one. But
            # one that is still running does not go with one that is gone.
            for name in names:
                report = self.reports[name]
                mates = (self.reports[other] for other in ([name] if name in told else told))
                alike = (m for m in mates if report.status != RUNNING or m.status not in GONE)
                groups[next(alike, report).when_and_where].append(name)
            for group in groups.values():
                yield self._run(group, self.instance.oven_named(lock.oven).name, lock)
        groups = defaultdict(list)
        for name in self.jobs:
            report = self.reports[name]
            has_time = report.start is not None or report.end is not None
            if has_time and report.status != WAITING and name not in self.instance.recorded:
                groups[report.when_and_where, self._ovens_for(name)[0]].append(name)
        for group in groups.values():
            yield self._run(group, self._ovens_for(group[0])[0])

    def _is_timed(self, name: str) -> bool:
        """Return whether a job's times or its oven are reported."""
        return self.reports[name].when_and_where != NO_REPORT

    def _run(self, names: list[str], oven: str | None, was: Lock | None = None) -> _Run:
        """Return one load's record, from its jobs' reports and the record that it `was`.

        A start that is not reported stays as it was, unless that is after the reported end. An end
        that is not reported stays, unless the start has moved. A time that is still lacking is
        worked out from the other one and the load's usual length.
        """
        _, start, end, told = self.reports[next(filter(self._is_timed, names), names[0])]
        statuses = {self.reports[name].status for name in names}
        is_told = (start, end) != (None, None) or told not in (None, oven)
        is_over = is_told and statuses <= {*GONE, MISSING}
        stays, oven = told in (None, oven), told or oven
        if start is None and was and (end is None or was.start <= end):
            start = was.start
        elif start is None:
            assert end is not None
            start = min(end - self._usual_length(names, oven, end), self.now)
        if end is None:
            kept = was.end if was and was.start == start else None
            end = start + self._usual_length(names, oven, start) if kept is None else kept
        since = min(start, was.start) if was and stays else start
        is_assumed = not is_told and RUNNING not in statuses
        return _Run(names, oven, start, end, since, is_told and not is_over, is_assumed, is_over)

    def _usual_length(self, names: Sequence[str], oven: str | None, start: Fraction) -> Fraction:
        """Return how long a load of these jobs takes in this oven, if it starts then."""
        instance, jobs = self.instance, [self.jobs[name] for name in names]
        longest = max(job.time_in(oven) for job in jobs)
        if not instance.rate:
            return longest
        windows = instance.oven_named(oven).availability.windows_until(start)
        reset = max((window.reset for window in windows if window.opens <= start), default=0)
        grown = max(instance.length_at_zero(job, oven, self._known_ends(job)) for job in jobs)
        grown += instance.rate * (start - reset) - instance.allowance
        return max(as_input(start + grown, instance.calendar) - start, longest)

    def _known_ends(self, job: Job) -> dict[str, Fraction]:
        """Return when the steps before a job ended, or its release where that is not known."""
        locks = {name: self.instance.lock_of.get(name) for name in job.after}
        return {n: self.reports[n].end or (k and k.end) or job.release for n, k in locks.items()}

    def _ovens_for(self, name: str) -> list[str | None]:
        """Return the ovens in which a job may be, the likeliest first.

        That is only the reported oven, if there is one. Otherwise its oven in the plan comes first,
        and then those that are empty now.
        """
        if told := self.reports[name].oven:
            return [told]
        shop, row = self.instance.shop, self.row_of.get(name)
        able = [oven.name for oven in shop if oven.takes(self.jobs[name])] or [shop[0].name]
        return sorted(able, key=lambda oven: (not row or row.oven != oven, bool(self._busy(oven))))

    def _busy(self, oven: str | None) -> list[_Run]:
        """Return the runs that are in this oven now."""
        return [run for run in self.runs[oven] if run.end > self.now]

    def _admit(self, run: _Run) -> None:
        """Keep a run, or settle its clash with one that is kept already and so is at least as sure.

        The first of these cases counts. "Timed" is meant as in `_Run.is_timed`.

            The run                  The other                   Result
            clashes with none                                    it is kept
            untimed, of no length    any                         it moves to the earlier start
            timed                    began earlier, may be out   the other ends as this starts
            timed                    any                         they become one load
            untimed                  any                         it is dropped

        The other may be out if it has had its usual time, or if it has no reported end and is not
        said to be running.
        """
        own = self.runs[run.oven]
        clashing = (
            other
            for other in own
            if run.start < other.end and (other.since if run.is_assumed else other.start) < run.end
        )
        if (other := next(clashing, None)) is None:
            own.append(run)
        elif run.start == run.end and not run.is_timed:  # It only marks that a step is done.
            run.start = run.end = min(run.start, other.start)
            own.append(run)
        elif run.is_timed:
            reports = [self.reports[name] for name in other.jobs]
            usual_end = other.start + self._usual_length(other.jobs, run.oven, other.start)
            is_open = all(each.end is None and each.status != RUNNING for each in reports)
            if other.start < run.start and (run.start >= usual_end or is_open):
                other.end = run.start
                own.append(run)
            else:  # They were in the oven together, so they are one load.
                other.jobs, other.end = other.jobs + run.jobs, max(other.end, run.end)

    def _begin_now(self) -> None:
        """Record from now the jobs that are said to be running, and are in no record."""
        recorded = {name for run in self._all_runs() for name in run.jobs}
        groups = defaultdict[object, list[str]](list)
        for name, job in self.jobs.items():
            if self.reports[name].status == RUNNING and name not in recorded:
                # Jobs of one planned batch are one load, and so are unplanned jobs that are alike.
                together = self.row_of.get(name) or (job.family, job.ovens)
                groups[together, self.reports[name].oven].append(name)
        for names in groups.values():
            ovens, at = self._ovens_for(names[0]), self.instance.calendar.moment(self.now)
            oven = min(ovens, key=lambda oven: any(not run.is_assumed for run in self._busy(oven)))
            end = self.now + self._usual_length(names, oven, self.now)
            where = f" in {oven}" if oven else ""
            if sure := [run for run in self._busy(oven) if not run.is_assumed]:
                said = f"It is recorded{where} together with {listed(sure[0].jobs, 3)}."
                sure[0].jobs += names
            else:
                said = f"It is recorded{where} from {at}."
                self.runs[oven] = [run for run in self.runs[oven] if run.end <= self.now]
                self.runs[oven].append(_Run(names, oven, self.now, end, self.now))
            self.notes.append(f"{listed(names, 4)} went in, which the plan did not expect. {said}")

    def scenario(self) -> Instance:
        """Return the scenario with its records, and with what is left of its plan."""
        instance, gone = self.instance, {*self.left}
        if len(gone) == len(self.jobs):
            raise InputError("Every job is finished or gone, so nothing is left to plan.")
        locks, ovens = list[Lock](), [*instance.ovens] or [Oven("Oven")]
        for k, own in enumerate(self.runs.values()):
            first = len(locks)
            for run in sorted(own, key=lambda run: (run.start, run.end)):
                if names := [name for name in run.jobs if name not in gone]:
                    locks.append(Lock(names, run.start, run.oven, run.end))
                elif len(locks) == first:
                    # The whole load leaves, and no earlier record stays. The oven keeps its family,
                    # which decides the next set-up.
                    ovens[k] = replace(ovens[k], family=self.jobs[run.jobs[0]].family)
        locks.sort(key=lambda lock: (lock.start, lock.end))
        self._tell_of_jobs()
        # A lone oven needs a row only to hold its last family for a set-up.
        has_rows = instance.ovens or (instance.setups and ovens[0].family)
        jobs = {n: self._relinked(job, gone) for n, job in self.jobs.items() if n not in gone}
        locks = unlocked_after(jobs, [*locks, *self._other_locks()])
        if has_rows and not instance.ovens:
            locks = [replace(lock, oven=ovens[0].name) for lock in locks]
        return replace(
            instance,
            jobs=tuple(jobs.values()),
            locked=tuple(locks),
            ovens=tuple(ovens) if has_rows else (),
            plan=plan_without(self.plan, gone),
        )

    def _other_locks(self) -> Iterator[Lock]:
        """Yield the locks that are no records, without the jobs that have run or are gone."""
        promised = (lock for lock in self.instance.locked if lock.end is None)
        for lock in plan_without(promised, {*self.left, *self.ends}):
            jobs = [self.jobs[name] for name in lock.jobs]
            if fault := next(loading_faults(self.instance.oven_named(lock.oven), jobs), ""):
                self.notes.append(f"The batch of {listed(lock.jobs, 3)} is unlocked: it {fault}.")
            else:
                yield lock

    @property
    def loads(self) -> list[Lock]:
        """Every record, with the jobs that leave too."""
        return [Lock(run.jobs, run.start, run.oven, run.end) for run in self._all_runs()]

    @property
    def dropped(self) -> list[str]:
        """The jobs that leave though they had not begun."""
        return [name for name in self.left if name not in self.instance.recorded]

    def _tell_of_jobs(self) -> None:
        """Add notes on the jobs that are planned again, and on those that left without a load."""
        gone, recorded = {*self.left, *self.held}, self.instance.recorded
        again = [n for n in self.jobs if n in recorded and n not in gone and n not in self.ends]
        if again:
            self.notes.append(f"Planned again, though the plan had begun them: {listed(again)}.")
        if dropped := self.dropped:
            self.notes.append(f"Gone, though the plan had not begun them: {listed(dropped)}.")
