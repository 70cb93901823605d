"""Plans to start from, made as a foreman would: the most urgent job, with what can go along."""

from collections.abc import Iterator

import numpy as np

from pbsched.solvers.jit import jit
from pbsched.solvers.kernel.arrays import Layout, Shop, timed
from pbsched.solvers.kernel.floats import Floats, Ints
from pbsched.solvers.kernel.problem import Problem

LOOK_AHEAD = 400  # Waiting jobs that a batch considers.


def first_plans(problem: Problem) -> Iterator[Layout]:
    """A plan for each idea of urgency, taking the jobs either in that order or as they arrive."""
    jobs, costs = problem.shop.jobs, problem.costs
    owner = np.repeat(np.arange(len(jobs)), np.diff(costs.first))
    weight = np.bincount(owner, abs(costs.slope) + (costs.slope == 0) * costs.constant, len(jobs))
    due = problem.due if np.isfinite(problem.due).any() else -np.bincount(owner, costs.constant)
    area = jobs["base"] * (jobs["size"] + 1) / (abs(weight) + 1e-100)
    for urgency in (np.resize(due, len(jobs)), area, jobs["base"], -jobs["base"]):
        order = np.lexsort((urgency, jobs["firm"]))
        for arrival in (np.zeros(len(jobs)), jobs["release"].copy())[: 1 + jobs["release"].any()]:
            layout = Layout(*np.full((2, len(jobs)), -1, np.int64))
            _dispatch(problem.shop, order, arrival, *layout)
            yield layout


@jit
def _dispatch(shop: Shop, order: Ints, arrival: Floats, oven_of: Ints, slot_of: Ints) -> None:
    """The first job in `order` that has arrived goes to the oven that ends it first."""
    count, ovens = len(order), len(shop.ovens)
    free, kind, window = np.empty(ovens), np.empty(ovens, np.int64), np.empty(ovens, np.int64)
    for k in range(ovens):
        own = shop.ovens[k]
        free[k], kind[k], window[k] = own.start, own.kind, own.first_window
    after = np.arange(1, count + 2)  # Links the places in `order` of the waiting jobs, from 1.
    for slot in range(count):
        now, lead, place, seen = free.min(), -1, after[0], 0
        while place <= count and seen < 20 * LOOK_AHEAD:
            if lead < 0 or arrival[order[place - 1]] < arrival[lead]:
                lead = order[place - 1]
                if arrival[lead] <= now:
                    break
            place, seen = after[place], seen + 1
        if lead < 0:
            return
        job, oven, start, end, setup, at = shop.jobs[lead], -1, 0.0, np.inf, 0.0, 0
        for k in range(ovens):
            if job.ovens >> k & 1:
                u, last = shop.setup_time[kind[k], job.kind], shop.ovens[k].last_window
                ready = max(free[k] + u, job.release)
                s, e, w = timed(shop.machine, window[k], last, ready, u, job.length)
                if oven < 0 or e < end:
                    oven, start, end, setup, at = k, s, e, u, w
        own, length, rank, max_rank = shop.ovens[oven], job.length, job.rank, job.max_rank
        room, oven_of[lead], slot_of[lead] = own.capacity - job.size, oven, slot
        before, seen = 0, 0
        while after[before] <= count and (seen < LOOK_AHEAD or lead >= 0):
            number, seen = order[after[before] - 1], seen + 1
            other = shop.jobs[number]
            fits = other.family == job.family and other.ovens >> oven & 1 and other.size <= room
            fits = fits and other.release <= start and other.rank <= max_rank
            if number == lead:
                lead = -1
            elif fits and rank <= other.max_rank:
                longer = max(length, other.length)
                _, e, w = timed(shop.machine, at, own.last_window, start, setup, longer)
                if w == at:
                    room, length, end = room - other.size, longer, e
                    rank, max_rank = max(rank, other.rank), min(max_rank, other.max_rank)
                    oven_of[number], slot_of[number], seen = oven, slot, seen - 1
            if oven_of[number] >= 0:
                after[before] = after[after[before]]
            else:
                before = after[before]
        free[oven], kind[oven], window[oven] = end, job.kind, at
