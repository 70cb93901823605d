"""The short lessons: one control, the schedules that it leads to, and a question.

Each lesson is a function from its control's setting to a scene, and a row of `IDEAS`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from pbsched.analysis.moves import Place, moved
from pbsched.analysis.risk import risk
from pbsched.analysis.timing import explain_batch
from pbsched.errors import counted, listed
from pbsched.lessons.searching import best_cut, searched
from pbsched.model import Instance, Interval, Job, Oven, Schedule, evaluate
from pbsched.model.numbers import percent, shown
from pbsched.solvers import solve
from pbsched.solvers.heuristics.rules_of_thumb import LABELS, rule_of_thumb

_RULES = {label: rule for rule, label in LABELS.items()}


@dataclass(frozen=True)
class Scene:
    """What one setting of a lesson's control shows.

    The `facts` are filled into the lesson's text, and the schedules `beside` are drawn for
    comparison.
    """

    schedule: Schedule
    facts: Mapping[str, str | Fraction]
    beside: dict[str, Schedule] = field(default_factory=dict)
    chances: Mapping[str, float] | None = None  # Of being late, by job.
    until: int = 0  # The time up to which the comparison is drawn, if its plans end sooner.

    @property
    def jobs(self) -> list[list[str]]:
        """A table of as much of the jobs' data as bears on the scene."""
        instance = self.schedule.instance
        jobs = instance.jobs
        rows = [["Job", *(job.name for job in jobs)]]
        rows.append(["Base time", *(shown(job.base_time) for job in jobs)])
        if dues := [shown(job.due) for job in jobs if job.due is not None]:
            rows.append(["Due", *dues])
        if instance.capacity:
            rows.append(["Size", *(shown(job.size) for job in jobs)])
        return rows

    @property
    def oven(self) -> str:
        """The oven's rate, intervals and capacity, in words."""
        instance = self.schedule.instance
        parts = [f"Rate b = {shown(instance.rate)}."] if instance.rate else []
        parts += [f"{i.label} in [{shown(i.start)}, {shown(i.end)})." for i in instance.forbidden]
        parts += [f"Capacity {shown(instance.capacity)}."] if instance.capacity else []
        return " ".join(parts)


class Idea(NamedTuple):
    """A short lesson: its control's `settings`, the `scene` for each, and a question's `answer`."""

    scene: Callable[[Any], Scene]
    settings: Sequence[Any]
    answer: float
    first: int = 0  # The place among the settings at which the control begins.
    sets_oven: bool = False  # The control then says all there is to say of the oven.


def _jobs(*times: float, **columns: Sequence[Any]) -> list[Job]:
    """Return jobs J1, J2, … with these base times, and a value from each column, such as `due`."""
    return [
        Job(f"J{k + 1}", time, **{name: column[k] for name, column in columns.items()})
        for k, time in enumerate(times)
    ]


def _best(instance: Instance) -> Schedule:
    schedule = solve(instance).schedule
    assert schedule is not None
    return schedule


def batching(count: int) -> Scene:
    """Teach that a batch lasts as long as its longest job."""
    jobs = _jobs(1, 2, 3, 8)
    schedule = evaluate(Instance(jobs), filter(None, [jobs[:count], jobs[count:]]))
    ends = listed(map(shown, schedule.ends.values()))
    return Scene(schedule, {"ends": ends, "value": schedule.value})


def deterioration(rate: float) -> Scene:
    """Teach that a later start makes a batch longer."""
    best = _best(Instance(_jobs(1, 3, 8, 20), rate=rate))
    return Scene(best, {"batches": counted(len(best.batches), "batch"), "lost": best.deterioration})


def intervals(base_time: float) -> Scene:
    """Teach that a batch which does not fit before an interval waits until after it."""
    instance = Instance(_jobs(2, base_time), [Interval(10, 12, "Cleaning")], rate=0.5)
    schedule = evaluate(instance, [["J1"], ["J2"]])
    return Scene(schedule, {"why": explain_batch(schedule, 2)})


def order(name: str) -> Scene:
    """Teach that no job ends later if a shorter job joins an earlier batch."""
    instance = Instance(_jobs(5, 3, 7, 4, 8), rate=0.2)
    before = evaluate(instance, [["J1"], ["J2"], ["J3", "J4"], ["J5"]])
    after = moved(before, ("job", name), Place(oven=None, batch=1, join=True))
    old, new = before.ends, after.ends
    facts: dict[str, str | Fraction] = {
        "job": name,
        "base": instance.by_name[name].base_time,
        "first": before.batches[0].base_time,
        "earlier": listed(job for job in old if new[job] < old[job]) or "none",
        "later": listed(job for job in old if new[job] > old[job]) or "none",
    }
    return Scene(after, facts, {"Before": before, "After": after})


def rules(label: str) -> Scene:
    """Teach how far the rules of thumb are from the optimum."""
    jobs = _jobs(1, 2, 2, 5, 6, 9, due=(6, 3, 4, 10, 9, 24))
    instance = Instance(jobs, [Interval(9, 11, "Cleaning")], 0.25, objective="total_tardiness")
    plan, best = evaluate(instance, rule_of_thumb(instance, _RULES[label])), _best(instance)
    return Scene(plan, {"value": plan.value, "best": best.value}, {label: plan, "Optimum": best})


def capacity(room: int) -> Scene:
    """Teach that, with a capacity, cutting the sorted list of jobs can miss the optimum."""

    def told(schedule: Schedule) -> str:
        plan = " ".join("{" + ", ".join(sorted(batch.names)) + "}" for batch in schedule.batches)
        ends = " + ".join(map(shown, schedule.ends.values()))
        return f"{plan}, with {ends} = **{shown(schedule.value)}**"

    jobs = _jobs(3, 4, 5, 9, size=(2, 4, 2, 1))
    best = _best(Instance(jobs, capacity=room, objective="total_completion"))
    return Scene(best, {"cut": told(best_cut(best.instance)), "best": told(best)})


def ingot(begin: int) -> Scene:
    """Teach that a part which waits between two steps cools, and so takes longer."""
    ovens = [Oven("Furnace"), Oven("Soaking pit", start=7)]
    melt = Job("Melt", 3, release=begin, order="Ingot", ovens=["Furnace"])
    soak = Job("Soak", 1, order="Ingot", ovens=["Soaking pit"], after=["Melt"])
    best = _best(Instance([melt, soak], rate=0.5, rate_from="release", ovens=ovens))
    first, second = best.batches
    wait = second.start - first.end
    return Scene(best, {"wait": wait, "more": second.deterioration, "end": second.end})


@cache
def bound(moves: int) -> Scene:
    """Teach how a lower bound proves that a plan is optimal."""
    jobs = _jobs(3, 4, 5, 6, 8, 9, due=(7, 13, 7, 13, 11, 14), size=(1, 2, 2, 1, 2, 2))
    instance = Instance(jobs, capacity=5, objective="total_tardiness")
    plan, relaxed = searched(instance, moves), _best(replace(instance, capacity=None))
    is_optimal = plan.value == relaxed.value
    verdict = "The plan is optimal." if is_optimal else "The optimum lies between the two."
    return Scene(
        plan,
        {"value": plan.value, "bound": relaxed.value, "verdict": verdict},
        {"The search's plan": plan, "With no capacity": relaxed},
    )


def slack(delay: float) -> Scene:
    """Teach that the optimal plan may be the one most at risk from delays."""
    jobs = _jobs(2, 7, due=(10, 12))
    instance = Instance(jobs, [Interval(10, 20, "Cleaning")], objective="total_completion")
    best, together = _best(instance), evaluate(instance, [jobs])
    late, late_together = (risk(plan, delay, runs=10_000).late for plan in (best, together))
    risky, safe = percent(late["J2"]), percent(late_together["J2"])
    return Scene(
        best,
        {"best": best.value, "together": together.value, "risky": risky, "safe": safe},
        {"Optimum": best, "One batch": together},
        chances=late,
        until=12,
    )


# The tests work each answer out from the scenes.
IDEAS = {
    "batching": Idea(batching, range(1, 5), answer=3),
    "deterioration": Idea(
        deterioration, [0, 0.1, 0.25, 0.5, 1, 2, 4, 8, 16], answer=12.5, first=3, sets_oven=True
    ),
    "intervals": Idea(intervals, [4, 5, 6, 6.5, 7, 7.5, 8, 9], answer=7, first=1),
    "order": Idea(order, ["J2", "J3", "J4", "J5"], answer=2),
    "rules": Idea(rules, list(_RULES), answer=14),
    "capacity": Idea(capacity, range(4, 10), answer=6, sets_oven=True),
    "bound": Idea(bound, range(5), answer=6),
    "ingot": Idea(ingot, range(7), answer=4),
    "slack": Idea(slack, [0, 0.25, 0.5, 0.75, 1, 1.5, 2, 3], answer=0.5, first=4),
}
