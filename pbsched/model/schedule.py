"""The schedule that callers get: a timetable with its warnings, its rows and its display."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import count
from typing import TYPE_CHECKING, Any

from pbsched import notebook
from pbsched.errors import InputError, counted, listed, quoted
from pbsched.model.cautions import warnings_of
from pbsched.model.columns import job_rows
from pbsched.model.jobs import is_in_use
from pbsched.model.numbers import shown
from pbsched.model.timetable import Timetable

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_DISPLAYED = 15  # Batches.


class Schedule(Timetable):
    """A plan with its times and its value, as `evaluate` and `solve` make it.

    Attributes
    ----------
    instance
        The scenario that is planned.
    objective
        The objective under which the plan is scored.
    batches
        The batches of all ovens, in order of their start.
    value
        The plan's value under the objective. A sum includes the set-up and running costs.
    plan
        The batches as lists of job names, in the form that `evaluate` takes.
    job_cost
        The value without the set-up and running costs.
    setup_cost
        What all the set-ups cost.
    running_cost
        What the ovens cost while they run.
    makespan
        When the last batch ends.
    tardy
        The names of the jobs that end after their due date, in running order. Of an order with
        several jobs, only the one that ends it is named.
    waiting
        The sum of the batches' waits.
    deterioration
        The time that deterioration adds to all the batches.
    notes
        Those warnings that say how the plan came about, as that it was repaired.
    numbers
        In a plan that is in use, the number that each of the `batches` has kept since it was first
        planned. Otherwise it is empty, and the batches are numbered from 1.
    warnings
        Sentences on what may surprise, such as a missed firm due date or a delayed lock.

    Methods
    -------
    rows()
        Return a dictionary for each job, with the columns of the schedule CSV.
    to_frame()
        Return those rows as a pandas DataFrame.
    """

    def __repr__(self) -> str:
        return f"<Schedule: {self.summary}>"

    def _repr_html_(self) -> str:
        return self.as_html(self.summary, self.warnings)

    @property
    def summary(self) -> str:
        """The value and the size, in one line."""
        jobs, batches = counted(len(self.instance.jobs), "job"), counted(len(self.batches), "batch")
        return (
            f"{self.objective.name} {shown(self.value)}, {jobs} in {batches}, "
            f"{len(self.tardy):,} late, makespan {shown(self.makespan)}"
        )

    def as_html(self, title: str, warnings: Iterable[str]) -> str:
        """Return what a notebook displays, which has a row for each of the first batches."""
        at = self.instance.calendar.moment
        rows = [
            {"Batch": str(self.number_of(batch))}
            | ({"Oven": batch.oven} if batch.oven else {})
            | {"Start": at(batch.start), "End": at(batch.end), "Jobs": listed(batch.names)}
            | {"Late": listed(job.name for job in batch.tardy)}
            for batch in self.batches[:_MOST_DISPLAYED]
        ]
        notes = [*warnings]
        if len(rows) < len(self.batches):
            first = f"These are the first {len(rows)} batches."
            notes.insert(0, f"{first} The schedule's to_frame() has every job.")
        return notebook.html_of(title, notes, rows)

    @property
    def warnings(self) -> list[str]:
        return [*self.notes, *warnings_of(self), *self.instance.warnings]

    def in_use(self) -> "Schedule":
        """Return this schedule with batch numbers that later plans keep."""
        return replace(self, numbers=self.numbers or tuple(range(1, len(self.batches) + 1)))

    def numbered_like(self, earlier: Any) -> "Schedule":
        """Return this schedule with the numbers of an earlier one or of its plan, if that has any.

        A number goes to the batch that has most of its jobs. The other batches get new ones.
        """
        if isinstance(earlier, Schedule):
            earlier = earlier.numbers and earlier.kept_plan
        if not is_in_use(earlier):
            return self
        old = {name: row.number for row in earlier if row.number for name in row.jobs}
        # How many jobs each new batch, by its index, has from the batch with each old number.
        shared = Counter(
            (k, old[name]) for k, b in enumerate(self.batches) for name in b.names if name in old
        )
        kept, taken = dict[int, int](), set[int]()
        fresh = count(max(*old.values(), self.instance.last_batch) + 1)
        for (k, number), _ in shared.most_common():
            if k not in kept and number not in taken:
                kept[k] = number
                taken.add(number)
        return replace(
            self, numbers=tuple(kept.get(k) or next(fresh) for k in range(len(self.batches)))
        )

    def rows(self) -> list[dict[str, Any]]:
        """Return a row for each job, in running order, with the columns of the schedule CSV."""
        return job_rows(self)

    def to_frame(self) -> "DataFrame":
        """Return the `rows` as a pandas DataFrame.

        Returns
        -------
        pandas.DataFrame
            A row a job, in running order. Times and costs are floats, and NaN where there is none.
            Dates are timestamps, in the calendar's zone if it has one.
        """
        return notebook.frame_of(self.rows(), self.instance.calendar.zone)


def checked_schedule(name: str, given: object) -> Schedule:
    """Return an argument, or refuse it by its `name` if it is no Schedule but a Result, say."""
    if not isinstance(given, Schedule):
        raise InputError(f"{name}: {quoted(given)} is not a Schedule, as result.schedule is.")
    return given
