"""The short lessons: one control, the schedules that it leads to, and a question."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache
from typing import Any

from pbsched.analysis.risk import risk
from pbsched.analysis.timing import explain_batch
from pbsched.errors import counted, listed
from pbsched.lessons.searching import best_cut, descent
from pbsched.model import Instance, Interval, Job, Oven, Schedule, evaluate
from pbsched.model.numbers import percent, shown
from pbsched.solvers import solve
from pbsched.solvers.heuristics.rules_of_thumb import LABELS, rule_of_thumb


@dataclass(frozen=True)
class Scene:
    """What one setting of a lesson's control shows.

    The `facts` are filled into the lesson's text, and the schedules `beside` are drawn for
    comparison.
    """

    schedule: Schedule
    facts: dict[str, str]
    beside: dict[str, Schedule] = field(default_factory=dict)
    chances: Mapping[str, float] | None = None  # Of being late, by job.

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


@dataclass(frozen=True)
class Idea:
    """A short lesson: its control's `settings`, the `scene` for each, and a question's `answer`."""

    settings: Sequence[Any]
    first: Any
    scene: Callable[[Any], Scene]
    answer: Fraction | int
    given: dict[str, str] = field(default_factory=dict)  # The numbers in the question.
    sets_oven: bool = False  # The control then says all there is to say of the oven.


def _jobs(*times: int | Fraction, **columns: Sequence[Any]) -> list[Job]:
    """Return jobs J1, J2, … with these base times, and a value from each column, such as `due`."""
    return [
        Job(f"J{k + 1}", time, **{name: column[k] for name, column in columns.items()})
        for k, time in enumerate(times)
    ]


def _shown(**numbers: Fraction) -> dict[str, str]:
    return {name: shown(number) for name, number in numbers.items()}


def _best(instance: Instance) -> Schedule:
    schedule = solve(instance).schedule
    assert schedule is not None
    return schedule


def batching() -> Idea:
    """Teach that a batch lasts as long as its longest job."""
    instance = Instance(_jobs(1, 2, 3, 8))

    def scene(count: int) -> Scene:
        schedule = evaluate(instance, filter(None, [instance.jobs[:count], instance.jobs[count:]]))
        ends = listed(map(shown, schedule.ends.values()))
        return Scene(schedule, {"ends": ends, "value": shown(schedule.value)})

    counts = range(1, len(instance.jobs) + 1)
    return Idea(counts, 1, scene, min(counts, key=lambda count: scene(count).schedule.value))


def deterioration() -> Idea:
    """Teach that a later start makes a batch longer."""
    jobs = _jobs(1, 3, 8, 20)

    def scene(rate: float) -> Scene:
        schedule = _best(Instance(jobs, rate=rate))
        batches = counted(len(schedule.batches), "batch")
        return Scene(schedule, {"batches": batches, "lost": shown(schedule.deterioration)})

    asked = Instance(jobs[2:3], rate=0.5, start=3)
    given = _shown(rate=asked.rate, base=asked.jobs[0].base_time, start=asked.start)
    rates = [0, 0.1, 0.25, 0.5, 1, 2, 4, 8, 16]
    return Idea(rates, 0.5, scene, _best(asked).makespan, given, sets_oven=True)


def intervals() -> Idea:
    """Teach that a batch which does not fit before an interval waits until after it."""

    def scene(base_time: float) -> Scene:
        instance = Instance(_jobs(2, Fraction(base_time)), [Interval(10, 12, "Cleaning")], rate=0.5)
        schedule = evaluate(instance, [["J1"], ["J2"]])
        return Scene(schedule, {"why": explain_batch(schedule, 2)})

    lengths = [4, 5, 6, 6.5, 7, 7.5, 8, 9]
    fits = max(a for a in lengths if not scene(a).schedule.waiting)
    return Idea(lengths, 5, scene, Fraction(fits))


def order() -> Idea:
    """Teach that no job ends later if a shorter job joins an earlier batch."""
    instance = Instance(_jobs(5, 3, 7, 4, 8), rate=0.2)
    plan = [["J1"], ["J2"], ["J3", "J4"], ["J5"]]
    before = evaluate(instance, plan)

    def moved(name: str) -> tuple[Schedule, list[str], list[str]]:
        rest = [[other for other in batch if other != name] for batch in plan[1:]]
        after = evaluate(instance, [[*plan[0], name], *filter(None, rest)])
        old, new = before.ends, after.ends
        return after, [n for n in old if new[n] < old[n]], [n for n in old if new[n] > old[n]]

    def scene(name: str) -> Scene:
        after, earlier, later = moved(name)
        facts = {
            "job": name,
            "base": shown(instance.by_name[name].base_time),
            "first": shown(before.batches[0].base_time),
            "earlier": listed(earlier) or "none",
            "later": listed(later) or "none",
        }
        return Scene(after, facts, {"Before": before, "After": after})

    names = sorted(name for batch in plan[1:] for name in batch)
    return Idea(names, names[0], scene, sum(not moved(name)[2] for name in names))


def rules() -> Idea:
    """Teach how far the rules of thumb are from the optimum."""
    jobs = _jobs(1, 2, 2, 5, 6, 9, due=(6, 3, 4, 10, 9, 24))
    instance = Instance(jobs, [Interval(9, 11, "Cleaning")], 0.25, objective="total_tardiness")
    best, by_label = _best(instance), {label: rule for rule, label in LABELS.items()}

    def scene(label: str) -> Scene:
        schedule = evaluate(instance, rule_of_thumb(instance, by_label[label]))
        facts = _shown(value=schedule.value, best=best.value)
        return Scene(schedule, facts, {label: schedule, "Optimum": best})

    closest = min(scene(label).schedule.value for label in by_label)
    return Idea([*by_label], next(iter(by_label)), scene, closest - best.value)


def capacity() -> Idea:
    """Teach that, with a capacity, cutting the sorted list of jobs can miss the optimum."""
    jobs = _jobs(3, 4, 5, 9, size=(2, 4, 2, 1))

    def told(schedule: Schedule) -> str:
        plan = " ".join("{" + ", ".join(sorted(batch.names)) + "}" for batch in schedule.batches)
        ends = " + ".join(map(shown, schedule.ends.values()))
        return f"{plan}, with {ends} = **{shown(schedule.value)}**"

    def scene(room: int) -> Scene:
        instance = Instance(jobs, capacity=room, objective="total_completion")
        return Scene(best := _best(instance), {"cut": told(best_cut(instance)), "best": told(best)})

    def is_safe(room: int) -> bool:
        best = scene(room).schedule
        return best_cut(best.instance).value == best.value

    rooms = range(4, 10)
    return Idea(rooms, rooms[0], scene, min(filter(is_safe, rooms)), sets_oven=True)


def ingot() -> Idea:
    """Teach that a part which waits between two steps cools, and so takes longer."""
    ovens = [Oven("Furnace"), Oven("Soaking pit", start=7)]
    soak = Job("Soak", 1, order="Ingot", ovens=["Soaking pit"], after=["Melt"])

    def scene(begin: int) -> Scene:
        melt = Job("Melt", 3, release=begin, order="Ingot", ovens=["Furnace"])
        instance = Instance([melt, soak], rate=0.5, rate_from="release", ovens=ovens)
        first, second = (schedule := _best(instance)).batches
        facts = _shown(wait=second.start - first.end, more=second.deterioration, end=second.end)
        return Scene(schedule, facts)

    begins = range(7)
    return Idea(begins, 0, scene, min(begins, key=lambda begin: scene(begin).schedule.makespan))


def bound() -> Idea:
    """Teach how a lower bound proves that a plan is optimal."""
    jobs = _jobs(3, 4, 5, 6, 8, 9, due=(7, 13, 7, 13, 11, 14), size=(1, 2, 2, 1, 2, 2))
    instance = Instance(jobs, capacity=5, objective="total_tardiness")
    found, relaxed = descent(instance), _best(replace(instance, capacity=None))

    def scene(moves: int) -> Scene:
        plan = found[moves]
        gap = plan.value - relaxed.value
        facts = {
            "value": shown(plan.value),
            "bound": shown(relaxed.value),
            "verdict": "The optimum lies between the two." if gap else "The plan is optimal.",
        }
        return Scene(plan, facts, {"The search's plan": plan, "With no capacity": relaxed})

    asked = 3
    gap = found[asked].value - relaxed.value
    return Idea(range(len(found)), 0, scene, gap, {"moves": str(asked)})


def slack() -> Idea:
    """Teach that the optimal plan may be the one most at risk from delays."""
    closed = Interval(10, 20, "Cleaning")
    instance = Instance(_jobs(2, 7, due=(10, 12)), [closed], objective="total_completion")
    best, together = _best(instance), evaluate(instance, [instance.jobs])

    def scene(delay: float) -> Scene:
        late, late_together = (risk(plan, delay, runs=10_000).late for plan in (best, together))
        facts = _shown(best=best.value, together=together.value)
        facts |= {"risky": percent(late["J2"]), "safe": percent(late_together["J2"])}
        return Scene(best, facts, {"Optimum": best, "One batch": together}, late)

    spare = closed.start - best.makespan
    return Idea([0, 0.25, 0.5, 0.75, 1, 1.5, 2, 3], 1, scene, spare / len(best.batches))


IDEAS = {
    make.__name__: cache(make)
    for make in (batching, deterioration, intervals, order, rules, capacity, bound, ingot, slack)
}
