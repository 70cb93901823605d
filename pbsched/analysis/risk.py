"""Play a plan through many times, with loads that go in late and overrun.

All runs are played at once, as arrays of floats. Times that differ only by rounding count as equal.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import timedelta
from fractions import Fraction
from functools import reduce
from graphlib import TopologicalSorter
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pbsched.cells.parsing import CellReader
from pbsched.cells.settings import setting_of
from pbsched.errors import InputError, quoted, within
from pbsched.model import Batch, Instance, Schedule, ShopOven
from pbsched.model.fields import MAX_SLACK
from pbsched.model.numbers import Number, plain, shown
from pbsched.model.schedule import checked_schedule
from pbsched.model.times.calendar import SECONDS
from pbsched.model.times.timeline import NEVER

MOST_RUNS, MOST_PLAYED = 100_000, 20_000_000  # The second is runs times batches.
MOST_OVERRUN = 5
USUAL_DELAY, USUAL_OVERRUN = timedelta(minutes=30), Fraction(1, 10)
LIKELY = 0.9  # The share of the runs in which an order is done by its likely end.
_ROUNDING = 1e-11
_LAYOUTS = 3  # The most times that the calendar is laid out, each time eight times as far.
Runs = NDArray[np.float64]  # A time for each run.


@dataclass(frozen=True)
class Risk:
    """The outcome of `risk`. A chance is a share of the runs, from 0 to 1.

    Attributes
    ----------
    late
        By the name of each order, or of each job that has none, its chance of being late.
    overwait
        By the name of each step that has a longest wait, its chance of passing that.
    likely_end
        By the same names as `late`, the time by which the order is done in nine runs of ten.
    missed_window
        By each batch's number, its chance of having to wait for a later window.
    delay, overrun, runs
        What was played.
    """

    late: Mapping[str, float]
    overwait: Mapping[str, float]
    likely_end: Mapping[str, float] = field(repr=False)
    missed_window: Mapping[int, float] = field(repr=False)
    delay: Fraction
    overrun: Fraction
    runs: int

    def to_dict(self) -> dict[str, Any]:
        """Return the chances, and what was played, in JSON's types."""
        played = {"delay": plain(self.delay), "overrun": plain(self.overrun), "runs": self.runs}
        return {"late": dict(self.late), "overwait": dict(self.overwait)} | played


def risk(
    schedule: Schedule,
    delay: Number | None = None,
    overrun: Number | None = None,
    runs: int = 200,
    seed: int = 0,
) -> Risk:
    """Find how likely each order is to be late, and each wait to be passed, if loads run late.

    Each batch that is no record goes in at the later of its planned start and when it is ready,
    plus a random delay. It takes its true time, with no allowance, and a random share more. Ovens
    keep their order, and a batch that no longer fits its window waits for the next.

    Parameters
    ----------
    schedule
        The plan to play through.
    delay
        A batch goes in late by a uniform random time from 0 to this, such as 0.5 or "30 min".
    overrun
        A batch runs longer by a uniform random share from 0 to this, such as 0.1 or "10%". If only
        one of the two is given, the other is 0. With neither, the overrun is 10%, and the delay is
        30 minutes or, with no dates, a fifth of the mean base time.
    runs
        How often the plan is played.
    seed
        Fixes the random numbers.

    Returns
    -------
    Risk
        The chances.

    Raises
    ------
    InputError
        If a value is negative or past its limit.
    """
    instance = checked_schedule("schedule", schedule).instance
    if delay is None and overrun is None:
        delay, overrun = usual_delay(instance), USUAL_OVERRUN
    delay, overrun = _mishaps(instance, delay or 0, overrun or 0)
    most = min(MOST_RUNS, MOST_PLAYED // len(schedule.batches))
    if isinstance(runs, bool) or not isinstance(runs, int) or not 1 <= runs <= most:
        raise InputError(f"runs: {quoted(runs)} is not a whole number from 1 to {most:,}.")
    if isinstance(seed, bool) or not isinstance(seed, int):
        raise InputError(f"seed: {quoted(seed)} is not a whole number.")

    play = _played(schedule, float(delay), float(overrun), runs, seed)
    late, likely, overwait = {}, {}, {}
    for group in instance.orders.groups:
        name, due = group[0].order or group[0].name, group[0].due
        done = np.max([play.ends[job.name] for job in group], axis=0)
        late[name] = 0.0 if due is None else _chance_after(done, float(due))
        likely[name] = float(np.sort(done)[ceil(LIKELY * runs) - 1])
    for job in instance.jobs:
        if job.after and job.max_wait is not None:
            by = np.min([play.ends[name] for name in job.after], axis=0) + float(job.max_wait)
            overwait[job.name] = _chance_after(play.starts[job.name], by)
    return Risk(late, overwait, likely, play.missed_window, delay, overrun, runs)


def usual_delay(instance: Instance) -> Fraction:
    """Return by how much a load may go in late, if the user has not said."""
    if instance.calendar.origin:
        return Fraction(USUAL_DELAY.seconds, SECONDS[instance.calendar.unit])
    mean = sum(float(job.base_time) for job in instance.jobs) / len(instance.jobs)
    return Fraction(f"{min(mean / 5, MAX_SLACK):.1g}")


def _mishaps(instance: Instance, delay: object, overrun: object) -> tuple[Fraction, Fraction]:
    """Return the delay and the overrun as checked numbers.

    They are read as the settings `allowance` and `rate` are, which take "30 min" and "10%".
    """
    cells = CellReader(instance.calendar)
    with within("delay"):
        length = setting_of("allowance", delay, cells) or Fraction(0)
        instance.check_slack(length)
    with within("overrun"):
        if (share := setting_of("rate", overrun, cells) or Fraction(0)) > MOST_OVERRUN:
            raise InputError(
                f"{quoted(overrun)} means {shown(100 * share)}% longer, and the limit is "
                f"{MOST_OVERRUN:.0%}. For a tenth, give 0.1 or 10%."
            )
    return length, share


def _just_after(time: Runs | float) -> Runs:
    """Return the last time that differs from this one only by rounding."""
    return np.asarray(time + _ROUNDING * (np.abs(time) + 1))


def _chance_after(time: Runs, limit: Runs | float) -> float:
    """Return the share of the runs in which a time is past its limit."""
    return float(np.mean(time > _just_after(limit)))


class _Play:
    """The runs of one plan. `starts` and `ends` have each job's times, by its name.

    The ovens' windows are laid out up to the time `reach`.
    """

    def __init__(self, schedule: Schedule, runs: int, reach: Fraction) -> None:
        self.schedule, self.instance, self.runs = schedule, schedule.instance, runs
        self.starts, self.ends = dict[str, Runs](), dict[str, Runs]()
        self.missed_window: dict[int, float] = {}
        self.windows = {oven.name: _windows(oven, reach) for oven in self.instance.shop}

    def play(self, delay: float, overrun: float, seed: int) -> bool:
        """Play every batch in turn, and return whether all the runs come to an end."""
        random, free = np.random.default_rng(abs(seed)), dict[str | None, Runs]()
        for batch in _in_turn(self.schedule):
            if batch.recorded:
                start, end = (np.full(self.runs, float(t)) for t in (batch.start, batch.end))
            else:
                ready = self._ready(batch, free.get(batch.oven, 0))
                ready += delay * random.random(self.runs)
                start, end = self._run(batch, ready, 1 + overrun * random.random(self.runs))
                self.missed_window[self.schedule.number_of(batch)] = _chance_after(start, ready)
            free[batch.oven] = end
            for name in batch.names:
                self.starts[name], self.ends[name] = start, end
        return all(np.isfinite(end).all() for end in free.values())

    def _ready(self, batch: Batch, free: Runs | float) -> Runs:
        """Return when a batch's oven and parts are ready, or its planned start if that is later."""
        steps = (self.ends[name] + float(job.min_wait) for job in batch.jobs for name in job.after)
        return self._latest(float(batch.start), free + float(batch.setup), *steps)

    def _latest(self, *times: Runs | float) -> Runs:
        """Return the greatest of these times in each run."""
        return reduce(np.maximum, times, np.full(self.runs, -np.inf))

    def _run(self, batch: Batch, ready: Runs, stretch: Runs) -> tuple[Runs, Runs]:
        """Return when a batch starts and ends, if it takes `stretch` times as long as usual.

        If its overrun makes it too long for all the windows to come, it goes into the first that
        holds its usual time, and runs past the end of that.
        """
        start, end = self._first_fit(batch, ready, stretch)
        if np.isinf(start).any():
            usual_start, usual_end = self._first_fit(batch, ready, np.ones(self.runs))
            # It overruns only if a later window has been laid out and tried. Otherwise the calendar
            # may just be too short, and the run is left without an end.
            overruns = np.isinf(start) & (usual_start < self.windows[batch.oven][0, :-1].max())
            start = np.where(overruns, usual_start, start)
            end = np.where(overruns, start + stretch * (usual_end - usual_start), end)
        return start, end

    def _first_fit(self, batch: Batch, ready: Runs, stretch: Runs) -> tuple[Runs, Runs]:
        """Return a batch's times in the first window that takes it. They are infinite for none."""
        opens, shuts, limits, resets = self.windows[batch.oven]
        found_start, found_end = np.full((2, self.runs), np.inf)
        window = np.searchsorted(shuts, _just_after(ready), "right")
        while (looking := np.isinf(found_start) & (window < len(opens) - 1)).any():
            window = np.minimum(window, len(opens) - 1)
            start = np.maximum(ready, opens[window] + float(batch.setup))
            end = start + stretch * self._length(batch, start, resets[window])
            fits = looking & (start < shuts[window]) & ~(end > _just_after(limits[window]))
            found_start[fits], found_end[fits] = start[fits], end[fits]
            window += 1
        return found_start, found_end

    def _length(self, batch: Batch, start: Runs, reset: Runs) -> Runs | float:
        """Return how long a batch truly takes if it starts then, in an oven restored at `reset`."""
        if not (rate := float(self.instance.rate)):
            return float(batch.base_time)
        if not self.instance.jobs_age:
            return float(batch.base_time) + rate * (start - reset)
        lengths = []
        for job in batch.jobs:
            since = self._latest(float(job.release), *(self.ends[name] for name in job.after))
            lengths.append(float(job.time_in(batch.oven)) + rate * (start - since))
        return self._latest(*lengths)


def _played(schedule: Schedule, delay: float, overrun: float, runs: int, seed: int) -> _Play:
    """Play the plan on a calendar that is laid out further until every run ends within it."""
    reach = 2 * schedule.makespan + Fraction(delay) * len(schedule.batches) + 1
    for attempt in range(_LAYOUTS):
        play = _Play(schedule, runs, reach * 8**attempt)
        with np.errstate(invalid="ignore", over="ignore"):  # A run may never end.
            if play.play(delay, overrun, seed):
                break
    return play


def _windows(oven: ShopOven, reach: Fraction) -> NDArray[np.float64]:
    """Return an oven's windows as columns, with a last one that never opens.

    The horizon is left out, since it limits only the plan.

    The four rows are the fields of a `Window`: opens, shuts, limit and reset.
    """
    windows = replace(oven.availability, horizon=None).windows_until(reach)
    return np.array([*windows, (NEVER, NEVER, NEVER, 0)], float).T


def _in_turn(schedule: Schedule) -> list[Batch]:
    """Return the batches, each after all that it waits for."""
    awaited, last = dict[int, list[int]](), dict[str | None, list[int]]()
    for number, batch in enumerate(schedule.batches, 1):
        steps = (name for job in batch.jobs for name in job.after if not batch.recorded)
        awaited[number] = [*last.get(batch.oven, ()), *map(schedule.batch_of, steps)]
        last[batch.oven] = [number]
    return [*map(schedule.batch, TopologicalSorter(awaited).static_order())]
