"""No job waits needlessly: each joins an earlier batch where that delays nothing."""

from bisect import bisect_right, insort
from collections import defaultdict
from fractions import Fraction
from math import inf

from pbsched.model import Batch, Job, Schedule, evaluate
from pbsched.model.evaluator import next_batch
from pbsched.model.ovens import loading_faults
from pbsched.solvers.budget import Budget
from pbsched.solvers.kernel.ticks import common_unit, scaled
from pbsched.solvers.lemma import earlier_can_cost_more, has_setups
from pbsched.solvers.result import Plan, plan_of

MANY_JOBS = 1000


def without_needless_waits(schedule: Schedule, budget: Budget) -> Schedule:
    """No job ends later, so neither the value nor the makespan rises. No locked batch changes.

    Thousands of jobs can need more passes than a time limit allows. Then a few may still wait.
    """
    stop = budget.limit if len(schedule.instance.jobs) > MANY_JOBS else inf
    while budget.seconds < stop and (plan := _joined(schedule)) is not None:
        schedule = evaluate(schedule.instance, plan, schedule.objective)
    return schedule


def _joined(schedule: Schedule) -> Plan | None:
    """Fill each batch in turn from those that end later, at its times. None if no job moves."""
    instance, batches = schedule.instance, sorted(schedule.batches, key=lambda batch: batch.end)
    jobs, shop = instance.jobs, instance.shop
    lengths = _whole([*map(instance.length_at_zero, jobs)])
    sizes = _whole([*(job.size for job in jobs), *(oven.capacity or Fraction(0) for oven in shop)])
    rooms = {oven.name: sizes[len(jobs) + k] or inf for k, oven in enumerate(shop)}
    uneven, setups = earlier_can_cost_more(instance, schedule.objective), has_setups(instance)
    picky = instance.uses("max_time") or instance.uses("ovens")
    index = {job.name: k for k, job in enumerate(jobs)}
    members = [[index[job.name] for job in batch.jobs] for batch in batches]
    longest = [max(lengths[k] for k in batch) for batch in members]
    home = {k: number for number, batch in enumerate(members) for k in batch}
    movable = (index[job.name] for job in instance.unlocked_jobs)
    arriving = sorted(movable, key=lambda k: jobs[k].release, reverse=True)
    # By family, the jobs that have arrived, in the order that lets a batch stop looking soonest.
    waiting: dict[str | None, list[int]] = defaultdict(list)
    by_size, smallest = all(oven.capacity for oven in shop), min(sizes[: len(jobs)])
    order, changed, retimed = sizes if by_size else lengths, set[str | None](), set[str | None]()

    number_of, bridging = {id(batch): k for k, batch in enumerate(batches)}, set[int]()
    place = {id(batch): k for own in schedule.by_oven.values() for k, batch in enumerate(own)}

    def may_leave(k: int) -> bool:
        """Where an earlier start can do harm, the job's oven is timed again, once in a pass.

        A batch that can go with no change to its neighbours needs none of that, but they must stay.
        """
        source = batches[home[k]]
        sets_times = lengths[k] == longest[home[k]] or jobs[k].release > source.free
        if not (setups and len(members[home[k]]) == 1) and not (uneven and sets_times):
            return source.oven not in retimed
        if not uneven and source.oven not in retimed and home[k] not in bridging:
            near = {number_of[id(each)] for each in _bridged(schedule, source, place)}
            if near and all(members[each] for each in near):
                bridging.update(near)
                return True
        if source.oven in changed or not _harmless(schedule, source, jobs[k], batch.end):
            return False
        retimed.add(source.oven)
        return True

    for number, batch in enumerate(batches):
        while arriving and jobs[arriving[-1]].release <= batch.end:
            k = arriving.pop()
            insort(waiting[jobs[k].family], k, key=order.__getitem__)
        kept, queue, oven = members[number], waiting[batch.family], instance.oven_named(batch.oven)
        room = rooms[batch.oven] - sum(sizes[k] for k in kept)
        if not kept or batch.locked or batch.oven in retimed or room < smallest:
            continue
        stop = bisect_right(queue, room if by_size else longest[number], key=order.__getitem__)
        queue[:stop] = later = [k for k in queue[:stop] if home[k] > number]
        fitting = [k for k in later if lengths[k] <= longest[number] and sizes[k] <= room]
        for k in sorted(fitting, key=lambda k: inf if jobs[k].due is None else jobs[k].due or 0):
            if (
                sizes[k] <= room
                and jobs[k].release <= batch.start
                and batches[home[k]].end > batch.end
                and not (picky and any(loading_faults(oven, [jobs[i] for i in (*kept, k)])))
                and may_leave(k)
            ):
                changed |= {batch.oven, batches[home[k]].oven}
                members[home[k]].remove(k)
                home[k], room = number, room - sizes[k]
                kept.append(k)
    filled = {
        id(batch): [jobs[k] for k in sorted(own)]
        for batch, own in zip(batches, members, strict=True)
    }
    by_oven = [[filled[id(b)] for b in own if filled[id(b)]] for own in schedule.by_oven.values()]
    return plan_of(instance, by_oven) if changed else None


def _bridged(schedule: Schedule, source: Batch, place: dict[int, int]) -> list[Batch]:
    """The batch's neighbours if, without it, they could keep their times at no more cost."""
    instance, own, k = schedule.instance, schedule.by_oven[source.oven], place[id(source)]
    if not 0 < k < len(own) - 1:
        return []
    before, after = own[k - 1], own[k + 1]
    setup = instance.setup_table.between(before.family, after.family)
    ready, length = (
        max(source.free + setup.time, after.start),
        max(map(instance.length_at_zero, after.jobs)),
    )
    start, _ = instance.oven_named(source.oven).timeline.run(ready, length, setup.time)
    saved = source.setup_cost + source.running_cost + after.setup_cost
    return [before, after] if start == after.start and setup.cost <= saved else []


def _harmless(schedule: Schedule, source: Batch, job: Job, new_end: Fraction) -> bool:
    """Whether `job` can leave its batch, to end at `new_end`, with no delay and no more cost."""
    instance, goal = schedule.instance, schedule.objective
    oven, own = instance.oven_named(source.oven), schedule.by_oven[source.oven]
    first = next(k for k, batch in enumerate(own) if batch is source)

    def cost(batch: Batch) -> Fraction:
        costs = [goal.cost(each, batch.end) for each in batch.jobs]
        return goal.combine([*costs, batch.setup_cost, batch.running_cost])

    last, rise = own[first - 1] if first else None, goal.cost(job, new_end) or Fraction(0)
    for old in own[first:]:
        rise -= cost(old)
        if rest := [each for each in old.jobs if each is not job]:
            last = next_batch(instance, oven, rest, last)
            if last is None or last.end > old.end:
                return False
            rise += cost(last)
            if last.end == old.end or (rise <= 0 and not earlier_can_cost_more(instance, goal)):
                break
    return rise <= 0 or not goal.is_sum


def _whole(numbers: list[Fraction]) -> list[int]:
    unit = common_unit(numbers)
    return [scaled(number, unit) for number in numbers]
