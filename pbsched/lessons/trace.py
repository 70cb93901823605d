"""A recorded run of the paper's algorithm, as tables."""

import json
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from pbsched.errors import InputError
from pbsched.model import Goal, Instance, Job, Schedule, evaluate
from pbsched.model.numbers import plain
from pbsched.solvers.budget import Budget, Stop
from pbsched.solvers.exact.paper import check_paper_applies
from pbsched.solvers.exact.paper.algorithms import Move, Paper, Round
from pbsched.solvers.exact.unbounded import labels
from pbsched.solvers.kernel.ticks import Ticks

MAX_JOBS = 40
MOST_PLANS = 50
LISTED_UP_TO = 14  # Jobs. Listing every optimal plan tries all 2^(n−1) ways to cut.
_JUST_BELOW = Fraction(1, 10**60)
# What fits on a projector.
SCREEN_JOBS, SCREEN_ROWS = 8, 12


class Trace:
    """A run of DP2 for a sum, or of DP1 for a maximum, with every move that it tried."""

    def __init__(self, instance: Instance, objective: Goal = None) -> None:
        check_paper_applies(instance)
        if len(instance.jobs) > MAX_JOBS:
            raise InputError(
                f"A trace is limited to {MAX_JOBS} jobs, and there are {len(instance.jobs):,}. "
                "Try a smaller instance, such as the paper's example."
            )
        self.instance, self.goal = instance, instance.resolve(objective)
        self.paper = Paper(instance, self.goal, Budget(), record=True)
        try:
            self.paper.run()
        except Stop:
            raise InputError(
                "The table is too large to trace. Try fewer jobs, or tardy_jobs."
            ) from None

    @cached_property
    def costs(self) -> list[Fraction]:
        """The rows of H: every cost that occurs, and for a count of jobs, every count."""
        found = {z for column in self.paper.H[1:] for z in column}
        if self.goal.name == "tardy_jobs":
            found |= {Fraction(z) for z in range(self.paper.n + 1)}
        return sorted(found)

    @property
    def cells(self) -> list[Move]:
        """The finite cells of H, in the order in which they are filled."""
        return [column[z] for column in self.paper.H[1:] for z in sorted(column)]

    @cached_property
    def optimal(self) -> tuple[list[Move], bool]:
        """Optimal plans in SBPT order, the earliest end first, and whether those are all."""
        if self.paper.best is None:
            return [], True
        if self.paper.n > LISTED_UP_TO:
            return [self.paper.best], False
        found = sorted(self.paper.all_optimal(), key=lambda move: move.end)
        return found[:MOST_PLANS], len(found) <= MOST_PLANS

    def deadline(self, job: Job, test: Round) -> Fraction | None:
        """Return the time past which a job fails a round's threshold or its firm date, if any."""
        limits = [job.due if job.firm else None]
        if (y := test.threshold) is not None and not test.strict:
            limits.append(self.goal.last_within(job, y))
        elif y is not None:
            # Just below Y the last allowed end runs along a line, whose end is the deadline.
            near, far = (self.goal.last_within(job, y - k * _JUST_BELOW) for k in (1, 2))
            limits.append(None if near is None or far is None else 2 * near - far)
        return min((limit for limit in limits if limit is not None), default=None)

    def schedule(self, move: Move) -> Schedule:
        """Return the partial plan that ends with this move, as the evaluator times it."""
        part = replace(self.instance, jobs=tuple(self.paper.jobs[: move.j]))
        return evaluate(part, self.paper.plan(move), "makespan")

    def rows(self) -> list[dict[str, Any]]:
        """Return a row for each finite cell of H, or of each round's F."""
        if self.goal.is_sum:
            return [{"z": move.cost, "j": move.j, "end": move.end} for move in self.cells]
        return [
            {"round": number, "threshold": test.threshold, "j": move.j, "end": move.end}
            for number, test in enumerate(self.paper.rounds, 1)
            for move in test.F[1:]
            if move
        ]

    def to_dict(self) -> dict[str, Any]:
        """Return the table, the optimal plans and any rounds, in JSON's types."""
        best, (plans, complete) = self.paper.best, self.optimal
        found: dict[str, Any] = {
            "algorithm": "DP2" if self.goal.is_sum else "DP1",
            "objective": self.goal.name,
            "order": [job.name for job in self.paper.jobs],
            "value": best and best.cost,
            "makespan": best and best.end,
            "table": self.rows(),
            "plans": [
                {
                    "batches": [[job.name for job in batch] for batch in self.paper.plan(move)],
                    "makespan": move.end,
                    "earliest": move.end == plans[0].end,
                }
                for move in plans
            ],
            "all_plans_listed": complete,
        }
        if not self.goal.is_sum:
            found["rounds"] = [
                {
                    "threshold": test.threshold,
                    "strict": test.strict,
                    "low": test.low,
                    "high": test.high,
                    "deadlines": [self.deadline(job, test) for job in self.paper.jobs],
                    "F": [move and move.end for move in test.F[1:]],
                    "feasible": test.F[-1] is not None,
                }
                for test in self.paper.rounds
            ]
        return dict(json.loads(json.dumps(found, default=plain)))


def _check_size(instance: Instance, most: int, purpose: str) -> None:
    if (count := len(instance.jobs)) > most:
        raise InputError(f"{count:,} jobs are too many to {purpose}. The limit is {most}.")


def on_screen(instance: Instance, objective: str) -> Trace:
    """Return a trace that a class can follow, or raise an error that says why it is too large."""
    _check_size(instance, SCREEN_JOBS, "follow step by step")
    trace = Trace(instance, objective)
    if len(trace.costs) > SCREEN_ROWS:
        raise InputError(
            f"The table would have {len(trace.costs)} rows, too many to follow. "
            f"The limit is {SCREEN_ROWS}."
        )
    return trace


def smaller(instance: Instance, objective: str) -> Instance:
    """Return a part of a scenario that a class can follow, with only the paper's rules.

    Its jobs are picked evenly by base time.
    """
    jobs = sorted(instance.jobs, key=lambda job: job.base_time)
    closed = [
        replace(
            interval, kind="closed", oven=None, times=1 if interval.is_endless else interval.times
        )
        for interval in instance.forbidden
        if interval.kind != "unattended" and not interval.never_ends
    ]
    kept = {
        key: getattr(instance, key) for key in ("rate", "start", "cost_curve", "calendar", "name")
    }
    for count in range(min(6, len(jobs)), 0, -1):
        picked = [jobs[k * len(jobs) // count] for k in range(count)]
        plain = [Job(job.name, job.base_time, job.due, job.weight, job.firm) for job in picked]
        part = Instance(plain, closed, objective=objective, **kept)
        if count == 1 or len(Trace(part, objective).costs) <= SCREEN_ROWS:
            break
    return part


Pairs = list[tuple[Fraction, Fraction]]


def labels_at(instance: Instance, objective: str) -> dict[int, tuple[Pairs, Pairs]]:
    """Return the labels that are kept and those that are dominated, by the jobs planned so far.

    A label is the end and the cost of a partial plan.
    """
    check_paper_applies(instance)
    _check_size(instance, MAX_JOBS, "plot")
    ticks = Ticks(instance, instance.resolve(objective), depth=len(instance.jobs) + 1)
    search, found = labels.Search(ticks, Budget()), {}
    search.run()

    def pairs(group: Iterable[labels.Label]) -> Pairs:
        return [(Fraction(label[0], ticks.unit), ticks.value(label[1])) for label in group]

    for stage in range(1, ticks.stages + 1):
        kept, beaten = pairs(search.fronts[stage]), Counter(pairs(search.extensions(stage)))
        found[ticks.edges[stage]] = kept, list((beaten - Counter(kept)).elements())
    return found
