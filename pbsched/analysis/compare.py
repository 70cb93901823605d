"""What differs between two schedules: in the inputs, the figures and the late jobs."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from pbsched.analysis.differences import differences
from pbsched.errors import InputError, counted, listed
from pbsched.model import NAMED, Instance, Objective, Schedule
from pbsched.model.earliest import meets_bound
from pbsched.model.numbers import shown, total
from pbsched.model.objectives import Named
from pbsched.model.schedule import checked_schedule
from pbsched.model.times.calendar import SECONDS
from pbsched.model.times.intervals import union
from pbsched.solvers.heuristics.repair import adapted
from pbsched.solvers.result import Result


@dataclass(frozen=True)
class Comparison:
    """What differs from one schedule to another, as `compare` finds it.

    Attributes
    ----------
    changes
        A line for each change to the inputs. A long list ends with a count of the rest.
    figures
        By the name of each figure, such as "Makespan", its second value less its first. The
        objective is among them only if both schedules have the same one, and the same unit.
    became_late
        The names of the jobs of both schedules that are tardy only in the second.
    became_on_time
        The names of the jobs of both schedules that are tardy only in the first.
    """

    changes: list[str]
    figures: dict[str, Fraction]
    became_late: list[str]
    became_on_time: list[str]


def value_name(objective: Objective, *instances: Instance) -> str:
    """Name the value in the paper's terms: the objective, and the ovens' costs if those count."""
    priced = objective.is_sum and any(instance.has_oven_costs for instance in instances)
    return f"{objective.label} + oven costs" if priced else objective.label


def merit_words(schedule: Schedule, *remarks: str) -> str:
    """Word a plan's value, with any remarks and with the faults that count before the value.

    An example is "4 (parts wait 2 h too long)".
    """
    instance, notes = schedule.instance, [*remarks]
    if late := {instance.by_name[name].order or name for name in schedule.missed}:
        notes.append(f"misses {counted(len(late), 'firm date')}")
    if schedule.overwait:
        notes.append(f"parts wait {instance.calendar.length(schedule.overwait)} too long")
    return f"{shown(schedule.value)} ({listed(notes)})" if notes else shown(schedule.value)


def rated(schedule: Schedule, best: Result) -> Result:
    """Return a schedule as a result, with what the solver's `best` result proves about it.

    It is optimal if it is as good as a proven optimum, or meets the lower bound. Otherwise it takes
    that bound, unless the bound is above its value, or it does worse than `best` on firm dates and
    longest waits.
    """
    result, bound = Result.of(schedule), best.lower_bound
    if (best.status == "optimal" and schedule.merit == best.merit) or meets_bound(schedule, bound):
        return replace(result, status="optimal", lower_bound=schedule.value)
    if bound is None or bound > schedule.value or schedule.merit.faults > best.merit.faults:
        return result
    return replace(result, lower_bound=bound)


def or_better(best: Result, instance: Instance, other: Schedule | None) -> Result:
    """Return the `best` result, or another scenario's plan if that is better once adapted to this.

    A result that is proven stays, and so does any if the adapted plan misses a firm date.
    """
    if other and best.status in ("feasible", "unknown"):
        with suppress(InputError):
            fitted = adapted(instance, other.kept_plan, other.objective)
            if fitted.merit < best.merit and not fitted.missed:
                return rated(replace(fitted, numbers=()).numbered_like(best.schedule), best)
    return best


def searched_alike(
    instances: Sequence[Instance],
    bests: Sequence[Result],
    search: Callable[[Instance, Schedule], Result],
) -> list[Result]:
    """Return the best results of two scenarios, once each was searched from the other's plan too.

    Then they swap plans until neither gains, so more ovens, hours or room never come out worse.
    """
    found = [*bests]
    for k, instance in enumerate(instances):
        if bests[k].status in ("feasible", "unknown") and (start := bests[1 - k].schedule):
            found[k] = min(search(instance, start), bests[k], key=lambda result: result.merit)
    before = None
    while found != before:
        before = [*found]
        for k, instance in enumerate(instances):
            found[k] = or_better(found[k], instance, found[1 - k].schedule)
    return found


def have_one_measure(one: Schedule, other: Schedule) -> bool:
    """Return whether two plans' values compare: one objective, in one unit of time."""
    same_unit = one.instance.calendar.unit == other.instance.calendar.unit
    return same_unit and one.objective.name == other.objective.name


def figures(schedule: Schedule, among: Sequence[Schedule]) -> dict[str, Fraction]:
    """Return a schedule's figures that mean the same under every objective.

    All the schedules that it is `among` get the same figures, in the first one's unit of time.
    """
    own, first = (SECONDS[each.instance.calendar.unit] for each in (schedule, among[0]))
    scale = Fraction(own, first)
    late = (batch.end - (job.due or 0) for batch in schedule.batches for job in batch.tardy)
    found = {
        "Tardy jobs": Fraction(len(schedule.tardy)),
        "Total tardiness": scale * total(late),
        "Makespan": scale * schedule.makespan,
        "Batches": Fraction(len(schedule.batches)),
        "Deterioration": scale * schedule.deterioration,
        "Waiting": scale * schedule.waiting,
    }
    if any(each.instance.has_oven_costs for each in among):
        found |= {"Set-up costs": schedule.setup_cost, "Running costs": schedule.running_cost}
    if any(each.overwait for each in among):
        found["Waits passed by"] = scale * schedule.overwait
    return found


def oven_use(schedule: Schedule) -> list[dict[str, Any]]:
    """Return a row for each oven, which says how much it is used.

    `busy` is the share of its open time, up to the makespan, in which it runs or is set up. `fill`
    is its average load as a share of its capacity.
    """
    rows, end = [], schedule.makespan
    for oven, own in zip(schedule.instance.shop, schedule.by_oven.values(), strict=True):
        worked = [(batch.start - batch.setup, batch.end) for batch in own]
        windows = oven.availability.windows_until(end)
        opened = [(max(w.opens, oven.start), min(w.shuts, end)) for w in windows]
        available = total(b - a for a, b in union(s for s in worked + opened if s[0] < s[1]))
        running = total(batch.unload - batch.start for batch in own)
        setting_up = total(batch.setup for batch in own)
        load = total(batch.load for batch in own)
        rows.append(
            {
                "oven": oven.name or "Oven",
                "batches": len(own),
                "running": running,
                "setting_up": setting_up,
                "busy": (running + setting_up) / available if available else Fraction(0),
                "fill": load / oven.capacity / len(own) if oven.capacity and own else None,
            }
        )
    return rows


def compare(before: Schedule, after: Schedule) -> Comparison:
    """Compare two schedules, which may be of two versions of a scenario.

    Parameters
    ----------
    before
        The first schedule. The figures count time in its unit.
    after
        The second schedule.

    Returns
    -------
    Comparison
        What changed in the inputs, in the figures and in the tardy jobs.
    """
    both = checked_schedule("before", before), checked_schedule("after", after)
    old, new = figures(before, both), figures(after, both)
    rises = {name: new[name] - old[name] for name in old}
    if have_one_measure(before, after):
        value = value_name(after.objective, before.instance, after.instance)
        rises[after.objective.label] = after.job_cost - before.job_cost
        rises[value] = after.value - before.value
    return Comparison(
        changes=differences(before.instance, after.instance),
        figures=rises,
        became_late=_late_only_in(after, before),
        became_on_time=_late_only_in(before, after),
    )


def _late_only_in(one: Schedule, other: Schedule) -> list[str]:
    """Return the tardy jobs of one schedule whose orders the other has on time."""
    on_time = other.ends.keys() - other.of_late_orders
    return [name for name in one.tardy if name in on_time]


def objectives_for(instance: Instance) -> list[str]:
    """Return the names of the objectives for which this scenario has the data.

    Without weights, for example, a weighted objective would only repeat the plain one.
    """
    has_weights, has_dues = instance.uses("weight"), instance.uses("due")

    def applies(about: Named) -> bool:
        if about.measure == "curve":
            return bool(instance.cost_curve) and has_dues
        return (has_weights or not about.weighted) and (has_dues or about.measure == "completion")

    return [name for name, about in NAMED.items() if applies(about) or name == instance.objective]
