import re
from dataclasses import replace
from fractions import Fraction

import pytest

from pbsched import InputError, Job, random_instance, solve
from pbsched.lessons import worked
from pbsched.lessons.costs import cost_formula
from pbsched.lessons.exercise import exercise
from pbsched.lessons.steps import steps_of
from pbsched.lessons.table import Table
from pbsched.lessons.trace import Trace, labels_at, on_screen, smaller
from pbsched.solvers.exact.paper.algorithms import Round
from tests import brute
from tests.instances import OBJECTIVES, PAPER, crowded, seeds, small


def test_the_table_of_the_papers_example_cell_by_cell():
    assert [row[1:] for row in Table(Trace(PAPER)).grid()[1:]] == [
        ["1", "∞", "∞", "∞"],
        ["∞", "2", "9", "∞"],
        ["∞", "∞", "9", "14"],
        ["∞", "∞", "∞", "14"],
        ["∞", "∞", "∞", "∞"],
    ]


def test_its_four_optimal_plans_with_the_two_that_end_at_14_marked():
    assert list(steps_of(Trace(PAPER)))[-1].options[1:] == [
        ["{1}{2,3,4}", "14", "★ ends first"],
        ["{1,2}{3,4}", "14", "★ ends first"],
        ["{1}{2,3}{4}", "52", ""],
        ["{1,2}{3}{4}", "52", ""],
    ]


def test_a_step_shows_the_recurrence_and_why_each_batch_lost():
    step = list(steps_of(Trace(PAPER)))[1]
    assert step.formulas[1] == r"= 2 + 2 \cdot S(0,\ 2) = 2 + 2 \cdot 0 = 2"
    assert step.options[1:] == [
        ["{1,2}", "H(0, 0)", "0", "2", "1", "best"],
        ["{2}", "H(0, 1)", "3 (waits)", "8", "1", "later than the best"],
    ]


def test_a_rate_of_an_eighth_is_written_in_full():
    assert r"= 2 + 1.125 \cdot 3 = 5.375" in worked.markdown(
        Trace(replace(PAPER, jobs=[Job("A", 2, 9)], rate=0.125, start=3))
    )


@pytest.mark.parametrize("rate", ["0.125", "1/3", "0.0000001", "17.77"])
@pytest.mark.parametrize("objective", ["total_weighted_completion", "max_tardiness"])
def test_a_sum_adds_up_or_says_that_it_is_rounded(rate, objective):
    trace = Trace(replace(random_instance(5), rate=rate), objective)
    lines = [step.formulas[1] for step in steps_of(trace) if step.formulas[1:]]
    lines += [cost_formula(trace, move) for move in trace.cells]
    assert lines
    for line in lines:
        *_, terms, sign, result = re.split(r" (=|\\approx) ", line)
        products = (term.partition(r" \cdot ") for term in terms.split(" + "))
        total = sum(Fraction(a) * Fraction(b or 1) for a, _, b in products)
        assert abs(total - Fraction(result)) <= (0 if sign == "=" else total / 50_000), line


@pytest.mark.parametrize("seed", seeds(20, 50))
def test_the_trace_and_the_solver_always_agree(seed):
    instance = small(seed, firm=0.15)
    for objective in OBJECTIVES:
        trace, result = Trace(instance, objective), solve(instance, objective)
        best = list(steps_of(trace))[-1].move
        assert (best and best.cost, best and best.end) == (result.value, result.makespan)
        for move in trace.optimal[0]:
            ends = brute.ends(instance, trace.paper.plan(move))
            assert brute.value(instance, objective, ends) == result.value
        assert worked.markdown(trace)


@pytest.mark.parametrize("seed", range(40))
def test_the_deadlines_shown_are_those_that_dp1_applied(seed):
    instance = small(seed)
    for objective in (
        "max_lateness",
        "max_weighted_tardiness",
        "max_weighted_completion",
        "max_cost",
    ):
        trace = Trace(instance, objective)
        for test in trace.paper.rounds:
            for move in test.tried:
                batch = trace.paper.jobs[move.i : move.j]
                first = min(
                    (d for job in batch if (d := trace.deadline(job, test)) is not None),
                    default=None,
                )
                if first != move.end:
                    assert (move.late is not None) == (first is not None and move.end > first)


@pytest.mark.parametrize(("strict", "deadline"), [(True, 10 + 3), (False, 10 + 7)])
def test_a_deadline_on_a_level_stretch_of_the_cost_curve_is_exact(strict, deadline):
    """The cost reaches 1 at a lateness of 3, and stays there until 7."""
    job, curve = Job("A", 1, 10), [(0, 0), (3, 1), (7, 1), (8, 2)]
    trace = Trace(replace(PAPER, jobs=[job], cost_curve=curve), "max_cost")
    assert trace.deadline(job, Round(Fraction(1), strict, Fraction(0), None)) == deadline


def test_an_instance_too_large_to_follow_has_a_smaller_one():
    for instance, words in [
        (random_instance(30), "30 jobs"),
        (random_instance(8), "rows"),
        (crowded(6), "does not apply"),
    ]:
        with pytest.raises(InputError, match=words):
            on_screen(instance, "total_completion")
        assert on_screen(smaller(instance, "total_completion"), "total_completion").paper.n > 2


def test_every_dominated_label_is_beaten_by_a_kept_one():
    stages = labels_at(random_instance(12), "total_weighted_completion")
    for kept, beaten in stages.values():
        assert all(any(e <= end and c <= cost for e, c in kept) for end, cost in beaten)
    assert stages[12][0][-1][1] == solve(random_instance(12), "total_weighted_completion").value


def test_an_exercise_is_the_same_for_every_student_and_release():
    assert [job.base_time for job in exercise(1).jobs] == [2, 11, 10, 4, 6, 6]
    assert exercise(2) == exercise(2) != exercise(1)


def test_a_worked_solution_keeps_names_as_text():
    trace = Trace(replace(PAPER, jobs=[Job(r"\input{x} & $|![a](b)", 1, 1), *PAPER.jobs[1:]]))
    assert r"\textbackslash{}input\{x\} \& \$" in worked.latex(trace)
    assert r"\\input{x} \& \$\|\![a\](b)" in worked.markdown(trace)
    assert "| z = 2 | ∞ | ∞ | 9 | 14 |" in worked.markdown(trace)
