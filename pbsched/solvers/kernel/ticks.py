"""`Ticks` is an instance in whole numbers, which Python adds twenty times faster than fractions.

Times are counted in ticks, so fine that nothing is ever rounded. With 1 + rate = p/q, each batch
in a row divides by q once more, so the tick holds q to the power of `depth`.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise, starmap
from math import gcd, inf, lcm
from typing import Any, TypeVar

from pbsched.model import Instance, Job, Objective, Schedule, evaluate
from pbsched.model.objectives.curve import Curve
from pbsched.model.times.timeline import NEVER, Timeline, Window
from pbsched.solvers.result import Names, Plan, locked_names, names_of, plan_of

# A whole number of 1 / `cost_unit`, a fraction from a user's function, or an infinite float.
Cost = Any
# (after, slope, constant): a job that ends at C > after pays slope·C + constant.
Line = tuple[int, int, int]
ALWAYS = -1  # The `after` of a line that is paid whenever the job ends.
ByOven = list[list[list[int]]]  # Each oven's batches in order, as the numbers of their jobs.
# Values that come in whole steps of at least FINEST_STEP are proven exactly. Others count as proven
# once a bound from floats is within the share AGREE of them.
FINEST_STEP, AGREE = Fraction(1, 10**6), 1e-9
_Answer = TypeVar("_Answer")


class _TooCoarse(Exception):
    """A run of batches was longer than the tick allows for."""


def in_ticks(
    instance: Instance, objective: Objective, work: Callable[["Ticks"], _Answer], depth: int = 8
) -> _Answer:
    """Do `work` on the instance in ticks of at least this depth, and finer if it needs them.

    The work then begins again, so it must be safe to repeat.
    """
    # Allow a `unit` of some 320 bits from the outset, so that a second try is seldom needed.
    depth = max(depth, 320 // instance.rate.denominator.bit_length())
    while True:
        try:
            return work(Ticks(instance, objective, min(depth, len(instance.jobs) + 1)))
        except _TooCoarse:
            depth *= 4


def common_unit(numbers: Iterable[Fraction | None]) -> int:
    """Return the least whole number whose product with each of these is whole.

    None and NEVER are passed over.
    """
    return lcm(*{getattr(number, "denominator", 1) for number in numbers})


def scaled(number: Fraction, unit: int) -> int:
    """Return a number times a `unit` that makes it whole."""
    return number.numerator * (unit // number.denominator)


class Ticks:
    """This holds the jobs in order of base time, and their times and costs as whole numbers.

    A job's number is its place in `jobs`, and `order` gives its place in the instance. One unit of
    time is `unit` ticks, and one unit of the objective is `cost_unit`.

    A base time here has the allowance in it. Where jobs age as they wait, their lengths at time 0
    stand for the base times throughout. Once `rounding` is set, a time between two ticks is rounded
    down, which suits only a heuristic.

    Jobs with equal base times form a *stage*. Stage s, from 1, is jobs[edges[s-1]:edges[s]]. In the
    paper's model a batch is a run of stages, so a plan is given by its *cuts*, the last stage of
    each batch. The cuts [2, 5] mean a batch of stages 1 and 2, and then one of stages 3 to 5.
    """

    def __init__(self, instance: Instance, objective: Objective, depth: int) -> None:
        self.instance, self.objective, self.rounding = instance, objective, False
        growth, curve = 1 + instance.rate, objective.curve or Curve()
        lengths = [*map(instance.length_at_zero, instance.jobs)]
        lines = dict.fromkeys(oven.timeline for oven in instance.shop)  # Ovens may share one.
        times: list[Fraction | None] = [*lengths, instance.allowance, instance.margin]
        for job in instance.jobs:
            times += [job.due, job.release, *job.oven_times.values()]
            for earlier in job.after:
                times += [job.min_wait, job.max_wait, instance.planned_wait(job, earlier)]
        times += [*(bend.at for bend in curve.bends), *(row.time for row in instance.setups)]
        times += [time for line in lines for window in line.windows for time in window]
        times += [oven.start for oven in instance.shop]
        times += [time for lock in instance.locked for time in (lock.start, lock.end)]
        top, bottom = growth.numerator, growth.denominator
        self.unit: int = common_unit(times) * bottom**depth

        def stretch(time: int) -> int:
            whole, rest = divmod(time * top, bottom)
            if rest and not self.rounding:
                raise _TooCoarse
            return whole

        converted = {
            line: Timeline((Window(*map(self.of, window)) for window in line.windows), stretch)
            for line in lines
        }
        self.timelines: list[Timeline[int]] = [converted[oven.timeline] for oven in instance.shop]
        self.starts: list[int] = [self.of(oven.start) for oven in instance.shop]
        self.timeline, self.start = self.timelines[0], self.starts[0]  # For a lone oven.

        bases: list[int] = [*map(self.of, lengths)]
        self.order = sorted(range(len(bases)), key=bases.__getitem__)
        self.jobs = [instance.jobs[k] for k in self.order]
        self.bases = [bases[k] for k in self.order]
        steps = (k for k in range(1, len(bases)) if self.bases[k] != self.bases[k - 1])
        self.edges = [0, *steps, len(bases)]
        self.stages = len(self.edges) - 1
        self.stage_bases = [0, *(self.bases[edge - 1] for edge in self.edges[1:])]
        self.dues = [self.of(job.due) for job in self.jobs]
        self.firm: list[float] = [
            due if job.firm and job.name not in instance.recorded else inf
            for job, due in zip(self.jobs, self.dues, strict=True)
        ]
        # An order's cost is counted once, so only some jobs `pay`. Under a maximum, each job that
        # may end an order does. In a sum only one of those does, at the latest end among itself and
        # its `other_lots`.
        orders, self.other_lots = instance.orders, dict[str, list[Job]]()
        self.pays = [not orders.has_parts] * len(bases)
        for *lots, last in map(orders.final_steps, orders.groups if orders.has_parts else ()):
            self.other_lots[last.name] = lots if objective.is_sum else []
            for job in [last] if objective.is_sum else [*lots, last]:
                self.pays[self.number[job.name]] = True
        self.cost_unit = 1
        self.lines = [] if objective.curve is None else self._lines(curve)

    def of(self, time: Fraction | float | None) -> Any:
        """Return a time in whole ticks. No time at all, such as no due date, is NEVER."""
        if time is None or isinstance(time, float):
            return NEVER
        return time.numerator * (self.unit // time.denominator)

    def _lines(self, curve: Curve) -> list[list[Line]]:
        """Return each job's cost as lines that add up, in order of their `after`.

        A job has none if it does not pay, or if the objective skips it, as `max_lateness` does a
        job with no due date. This also sets `cost_unit`.
        """
        weighted, from_due = self.objective.weighted, self.objective.from_due
        per_weight = common_unit(job.weight for job in self.jobs) if weighted else 1
        per_slope = common_unit([curve.floor, *(x for bend in curve.bends for x in bend[1:])])
        if self.objective.is_sum:
            ovens, setups = self.instance.shop, self.instance.setups
            costs = [*(oven.running_cost for oven in ovens), *(row.cost for row in setups)]
            per_slope = lcm(per_slope, common_unit(costs))
        per_cost = per_slope * self.unit
        self.cost_unit = per_weight * per_cost
        floor, tilt = scaled(curve.floor, per_cost), per_slope * curve.tilted
        bends = [
            (self.of(at), scaled(slope, per_slope), scaled(jump, per_cost))
            for at, slope, jump in curve.bends
        ]
        every_job: list[list[Line]] = []
        for job, due, pays in zip(self.jobs, self.dues, self.pays, strict=True):
            w = scaled(job.weight, per_weight) if weighted else 1
            zero = due if from_due else 0
            if zero == NEVER or not pays:
                every_job.append([] if tilt or not pays else [(ALWAYS, 0, w * floor)])
                continue
            lines = [(ALWAYS, w * tilt, w * (floor - tilt * zero))]
            for at, slope, jump in bends:
                after = zero + at
                lines.append((max(after, ALWAYS), w * slope, w * (jump - slope * after)))
            every_job.append(lines)
        return every_job

    @cached_property
    def step(self) -> Fraction:
        """The number of which every plan's value is a multiple, or 0 if none is known.

        There is one where no time is ever divided, or where costs only jump.
        """
        instance, lines = self.instance, [line for job in self.lines for line in job]
        slopes = [self.oven_cost(oven.running_cost / self.unit) for oven in instance.shop]
        slopes += [slope for _, slope, _ in lines]
        if not lines or (instance.rate.denominator > 1 and any(slopes)):
            return Fraction(0)
        fixed = [*(self.oven_cost(row.cost) for row in instance.setups), *(c for *_, c in lines)]
        return Fraction(gcd(*slopes, *fixed) or self.cost_unit, self.cost_unit)

    def tolerance(self, value: Fraction) -> Fraction:
        """Return how far a true bound may lie below this value, and still prove it optimal."""
        return Fraction(0) if self.step >= FINEST_STEP else abs(value) * Fraction(AGREE)

    @cached_property
    def least_cost(self) -> Cost:
        """The least that a batch counts as under a maximum, even if none of its jobs has a cost."""
        return min((lines[0][2] for lines in self.lines if lines), default=-inf)

    @cached_property
    def number(self) -> dict[str, int]:
        """Each job's place in `jobs`, by its name."""
        return {job.name: k for k, job in enumerate(self.jobs)}

    @cached_property
    def releases(self) -> list[int]:
        """Each job's release."""
        return [self.of(job.release) for job in self.jobs]

    @cached_property
    def stage_firm(self) -> list[float]:
        """The earliest firm due date in each stage."""
        return self.least_by_stage(self.firm)

    def least_by_stage(self, times: list[float]) -> list[float]:
        """Return the least in each stage, given a time for each job. Stage 0 has none."""
        if self.stages < len(times):
            times = [min(times[a:b]) for a, b in pairwise(self.edges)]
        return [inf, *times]

    @property
    def nothing(self) -> Cost:
        """The cost of no jobs."""
        return 0 if self.objective.is_sum else -inf

    def cost(self, jobs: Iterable[int], end: float) -> Cost:
        """Return the sum or maximum of the costs of these jobs, if they end at `end`."""
        costs: Iterable[Cost]
        if self.objective.function is not None:
            time = Fraction(int(end), self.unit)
            costs = [self.objective.function(self.jobs[k], time) for k in jobs if self.pays[k]]
        else:
            costs = []
            for k in jobs:
                if lines := self.lines[k]:
                    cost: float = 0
                    for after, slope, constant in lines:
                        if end > after:
                            cost += slope * end + constant
                    costs.append(cost)
        return self.combine(costs)

    def combine(self, costs: Iterable[Cost]) -> Cost:
        """Return the sum or the maximum of these costs, as the objective asks."""
        return sum(costs) if self.objective.is_sum else max(costs, default=-inf)

    def value(self, cost: Cost) -> Fraction:
        """Return a cost in the objective's own unit."""
        return Fraction(cost) / self.cost_unit

    def alone(self, first_stage: int = 1) -> Cost:
        """Return a lower bound for the jobs from this stage on: each stage as if it ran first."""
        return self.combine(
            self.cost(self.members(s - 1, s), self.timeline.run(self.start, self.stage_bases[s])[1])
            for s in range(first_stage, self.stages + 1)
        )

    def oven_cost(self, cost: Fraction) -> Cost:
        """Return the cost of a set-up or a tick's running in cost units, or 0 under a maximum."""
        units = cost * self.cost_unit if self.objective.is_sum else 0
        return units.numerator if units.denominator == 1 else units

    def members(self, after: int, stage: int) -> range:
        """Return the jobs of the batch that follows stage `after` and closes with `stage`."""
        return range(self.edges[after], self.edges[stage])

    def score(self, cuts: Sequence[int]) -> tuple[Cost, int]:
        """Return the cost and the end of the plan that closes a batch at each of these stages.

        The cost is infinite if a batch fits nowhere or misses a firm date.
        """
        costs, end = [], self.start
        for after, stage in pairwise([0, *cuts]):
            end = self.timeline.run(end, self.stage_bases[stage])[1]
            late = end == NEVER or end > min(self.stage_firm[after + 1 : stage + 1])
            costs.append(None if late else self.cost(self.members(after, stage), end))
        return inf if None in costs else self.combine(costs), end

    def batch(self, jobs: Iterable[int]) -> list[Job]:
        """Return these jobs in the order in which the user listed them."""
        return [self.instance.jobs[k] for k in sorted(self.order[k] for k in jobs)]

    def shop_plan(self, by_oven: Iterable[Iterable[Iterable[int]]]) -> Plan:
        """Return each oven's batches, given as the numbers of their jobs, as a plan."""
        return plan_of(self.instance, [[*map(self.batch, batches)] for batches in by_oven])

    def schedule(self, by_oven: Iterable[Iterable[Iterable[int]]]) -> Schedule:
        """Evaluate each oven's batches, given as the numbers of their jobs."""
        return evaluate(self.instance, self.shop_plan(by_oven), self.objective)

    def numbered(self, by_oven: list[Names]) -> ByOven:
        """Return each oven's batches with the numbers of their jobs in place of the names."""
        return [[[self.number[name] for name in batch] for batch in row] for row in by_oven]

    def batches_of(self, schedule: Schedule) -> ByOven:
        """Return a schedule's batches as the numbers of their jobs."""
        return self.numbered(names_of(schedule))

    @property
    def locked(self) -> ByOven:
        """Each oven's locked batches, as the numbers of their jobs."""
        return self.numbered(locked_names(self.instance))

    def plan(self, cuts: Sequence[int]) -> Plan:
        """Return the plan of a lone oven that closes a batch at each of these stages."""
        return self.shop_plan([starmap(self.members, pairwise([0, *cuts]))])

    def plans(self, *cuts: Sequence[int]) -> Callable[[], Iterable[Plan]]:
        """Return a function that writes these plans out, if a progress report is asked for them."""
        return lambda: map(self.plan, cuts)
