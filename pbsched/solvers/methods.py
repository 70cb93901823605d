"""One table chooses the method.

The methods that support a task's rules, and suit it, run in the table's order until one of them
gives a `final` answer. Each is given what those before it have found. A method lists every rule
that it supports, so it declines a new rule until it is taught that rule.

The *kernel* is the package that times and prices batches for the searches. The *prover* raises a
lower bound beside the local search, and is in exact/proof/.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from pbsched.errors import InputError, listed
from pbsched.model import evaluate
from pbsched.model.earliest import earliest, meets_bound
from pbsched.model.times.timeline import NEVER
from pbsched.solvers import rules
from pbsched.solvers.budget import BestSoFar, Stop
from pbsched.solvers.exact import paper, releases, sequences, subsets, unbounded
from pbsched.solvers.kernel.ticks import Ticks, in_ticks
from pbsched.solvers.result import Found
from pbsched.solvers.rules import TIME_RULES, Rule
from pbsched.solvers.task import Task, compiled_part

MOST_PRICED = 600  # Jobs times ovens, beyond which the prover's prices are too slow to help.
MOST_PROVEN = 128  # Jobs, up to which the prover runs with any number of ovens.
EXACT_SHARE = 0.8  # Of the time left, what an exact search may take before the next method runs.
_LOADING = {*rules.CAPACITY_RULES, rules.RELEASES, rules.FAMILIES, rules.LONGEST_TIMES}
_OVEN_COSTS = {rules.SETUPS, rules.RUNNING_COST}
# Dropping one of these delays no job and raises no cost, so what is left gives a lower bound.
RELAXABLE_RULES = TIME_RULES | _LOADING | _OVEN_COSTS
RELEASE_RULES = TIME_RULES | {rules.RELEASES}
# The kernel keeps these in its `Routes`. Locks reach a method only beside steps or lots.
ROUTE_RULES = {rules.ORDERS, rules.STEPS, rules.MARGIN, rules.LOCKS}
ROUTE_RULES |= {rules.OVEN_TIMES, rules.OVEN_SETUPS}
# The kernel keeps these, and so do the heuristics, which know a shop only through the kernel.
KERNEL_RULES = TIME_RULES | _LOADING | _OVEN_COSTS | {rules.OVENS} | ROUTE_RULES
# Each of these three exact methods drops partial plans that others beat, or that a bound rules out.
# That has been checked to be safe under these rules, and under no others.
SUBSET_RULES = TIME_RULES | _LOADING | _OVEN_COSTS | {rules.OVENS}
SEQUENCE_RULES = SUBSET_RULES | ROUTE_RULES
PROOF_RULES = SUBSET_RULES - {*rules.CAPACITY_RULES[1:]}  # It fills batches by size alone.


class Method(NamedTuple):
    """A method is one row of the table. `suits` says which sizes and objectives it is for."""

    run: Callable[[Task, Found], Found]
    supports: frozenset[Rule]
    suits: Callable[[Task], bool] = lambda _: True

    def takes(self, task: Task) -> bool:
        """Return whether the method supports all the task's rules, and suits it."""
        return task.rules <= self.supports and self.suits(task)


def _by_lemma(task: Task, _: Found) -> Found:
    """Solve the paper's model, by cutting the jobs, in order of length, into batches.

    By the ordering lemma some best plan has that form, so if none has, there is no plan. That needs
    one oven in which any jobs may share a batch, and no releases. Each later batch has only longer
    jobs, so no job waits needlessly, and the plan is `tidy` as it is.
    """

    def attempt(ticks: Ticks) -> Found:
        best = unbounded.solve(ticks, task.budget, task.epsilon)
        schedule = evaluate(task.instance, ticks.plan(best.cuts), task.goal) if best.cuts else None
        return Found(best.method, schedule, best.proven, best.bound, best.note, tidy=True)

    return task.in_ticks(attempt)


def _by_earliest_ends(task: Task, _: Found) -> Found:
    """Bound the value by each job's earliest end, or show that one is too late for any plan.

    That holds under every rule, as `Earliest` takes the shortest set-up and ageing that other jobs
    can give, takes no lock as held back, and leaves longest waits out.
    """
    soonest = earliest(task.instance)
    ends = zip(task.instance.jobs, soonest.ends, strict=True)
    if any(end == NEVER or task.instance.misses_firm_date(job, end) for job, end in ends):
        return Found("earliest ends", None, proven=True)
    return Found("earliest ends", None, bound=soonest.least_value(task.goal), final=False)


def _by_start(task: Task, so_far: Found) -> Found:
    """Return the earlier plan if it already meets the bound, as it then needs no search."""
    start, bound = task.valid_start(), so_far.bound
    task.budget.follow(lambda: BestSoFar(start.value if start else None, bound))
    if start and not task.promises_makespan and meets_bound(start, bound, task.epsilon):
        return Found("earlier plan", start, start.value == bound, bound)
    return so_far


def _by_relaxation(task: Task, so_far: Found) -> Found:
    """Solve the paper's model for a bound or, if its plan keeps the rules anyway, the answer.

    If it has no plan, nor has the task. That needs one oven, and only the `RELAXABLE_RULES`.
    """
    instance, budget = task.instance, task.budget

    def attempt(ticks: Ticks) -> Found:
        best = unbounded.solve(ticks, budget, Fraction(0))
        if not best.cuts:
            return Found(best.method, None, proven=True)
        bounds = [so_far.bound, best.bound]
        if best.proven:
            cost, end = ticks.score(best.cuts)
            bounds.append(best.bound or ticks.value(cost))
            with suppress(InputError):
                real = evaluate(instance, ticks.plan(best.cuts), task.goal)
                # The plan is the answer only if the real rules change neither its value nor its
                # makespan.
                same = real.value == ticks.value(cost) and real.makespan * ticks.unit == end
                if same and not real.missed:
                    return Found(best.method, real, True, best.bound)
        return replace(so_far, bound=max(bound for bound in bounds if bound is not None))

    # With releases dropped, a job that ages could start before its own, and take less than its base
    # time. So the rate is dropped with them.
    early = {rules.AGEING, rules.RELEASES} <= task.rules
    relaxed = replace(instance, rate=Fraction(0)) if early else instance
    with budget.at_most(budget.limit / 4), budget.unreported():
        return in_ticks(relaxed, task.goal, attempt)


def _by_subsets(task: Task, so_far: Found) -> Found:
    """Try every batch of every oven, which shows that there is no plan only if it ends in time.

    Of two ways to run a set of jobs the later may be dropped, so no job may wait for another.
    """
    budget = task.budget
    with suppress(Stop), budget.at_most(EXACT_SHARE * budget.left):
        best = task.in_ticks(partial(subsets.frontier, budget=budget, best_only=True))
        return Found(subsets.METHOD, best[0] if best else None, proven=True)
    return so_far


def _by_sequences(task: Task, so_far: Found) -> Found:
    """Try every sequence of batches, which shows that there is no plan only if it ends in time.

    That holds with steps, locks and records, as a partial plan is never dropped for a better one
    while a later step may yet delay its batches. If time runs out, the best plan so far goes to the
    next method, which may find none.
    """
    budget, found = task.budget, [task.valid_start()]
    budget.follow(lambda: BestSoFar.of(found[-1], so_far.bound))
    with suppress(Stop), budget.at_most(EXACT_SHARE * budget.left):
        task.in_ticks(partial(sequences.improve, task, found))
        return Found(sequences.METHOD, found[-1], proven=True)
    return replace(so_far, schedule=found[-1])


def _by_search(task: Task, so_far: Found) -> Found:
    """Run the local search. Only the prover beside it can show that there is no plan.

    That needs the `PROOF_RULES`, and floats that round in the schedule's favour. It expects each
    job to have an earliest end.
    """
    bound = so_far.bound or Fraction(0)
    proving = task.rules <= PROOF_RULES and _can_be_priced(task)
    if so_far.schedule:
        task = replace(task, start=lambda: so_far.schedule)
    with task.budget.loading(compiled_part(task.instance)):
        from pbsched.solvers import search
    return task.in_ticks(lambda ticks: search.solve(task, ticks, bound, proving=proving))


def _is_makespan(task: Task) -> bool:
    """Return whether only the makespan counts, with no firm date to keep."""
    return task.goal.name == "makespan" and not task.instance.uses("firm")


def _needs_no_compiler(task: Task) -> bool:
    """Return whether the task is one for the subset labels, which run as plain Python."""
    return not task.has_routes and (task.is_tiny or (task.is_small and task.goal.curve is None))


def _can_be_priced(task: Task) -> bool:
    """Return whether the prover can bound this task by putting prices on its jobs."""
    jobs, ovens = len(task.instance.jobs), len(task.instance.shop)
    few = jobs <= MOST_PROVEN or jobs * ovens <= MOST_PRICED
    return task.goal.curve is not None and few and not task.has_routes


PAPER = (Method(lambda task, _: paper.solve(task), frozenset()),)
AUTO = (
    Method(_by_lemma, TIME_RULES),
    Method(_by_earliest_ends, KERNEL_RULES),
    Method(lambda task, _: task.in_ticks(releases.solve), RELEASE_RULES, _is_makespan),
    Method(_by_relaxation, RELAXABLE_RULES),
    Method(_by_start, KERNEL_RULES),
    Method(_by_subsets, SUBSET_RULES, _needs_no_compiler),
    Method(_by_sequences, SEQUENCE_RULES, lambda task: task.is_small and task.has_routes),
    Method(_by_search, KERNEL_RULES),
    # The prover's floats may be too coarse to prove a plan. Exact numbers then decide.
    Method(_by_subsets, SUBSET_RULES, lambda task: task.is_small and _can_be_priced(task)),
)


def run(task: Task, table: Sequence[Method]) -> Found:
    """Return the answer of the methods that take the task. It is an InputError if none does."""
    found = Found("", None, final=False)
    for method in table:
        if not found.final and method.takes(task):
            found = method.run(task, found)
    if not found.method:
        known = {rule for method in table for rule in method.supports}
        unknown = sorted(rule.words for rule in task.rules - known)
        raise InputError(f"No method can plan a scenario with {listed(unknown)}.")
    return found
