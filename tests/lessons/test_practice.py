"""The tables to fill in, and the slips behind wrong entries. Expected values are worked by hand."""

from fractions import Fraction

import pytest

from pbsched.errors import InputError
from pbsched.lessons import slips
from pbsched.lessons.exercise import exercise
from pbsched.lessons.practice import Practice, read, same
from pbsched.samples import PAPER, samples
from tests import brute


def scenario(on):
    return samples()[PAPER] if on == "paper" else exercise(on)


def table(on, threshold=None):
    return Practice(scenario(on), threshold)


def cell_of(practice, name):
    return next(cell for cell in practice.cells if cell.name == name)


def test_the_finished_table_is_the_papers():
    practice = table("paper")
    rows = [" ".join(row[1:]) for row in practice.grid(20)[1:]]
    assert rows == ["1 ∞ ∞ ∞", "∞ 2 9 ∞", "∞ ∞ 9 14", "∞ ∞ ∞ 14", "∞ ∞ ∞ ∞"]
    assert "the least number of tardy jobs is 2" in practice.meaning
    assert [practice.cell_of(move).name for move in practice.path()] == ["H(2, 4)", "H(0, 1)"]


@pytest.mark.parametrize(
    "on", ["paper", *(pytest.param(k, marks=pytest.mark.long) for k in (1, 7))]
)
def test_a_row_says_yes_from_the_least_maximum_tardiness_on(on):
    least = brute.optimum(scenario(on), "max_tardiness")[0]
    for y in range(12):
        assert ("**yes**" in table(on, y).meaning) == (y >= least)


@pytest.mark.parametrize("typed", ["1,5", "3/2", " 1.5 ", "1 1/2"])
def test_a_number_is_read_as_everywhere(typed):
    assert read(typed) == Fraction(3, 2)


def test_infinity_rounding_and_nonsense():
    assert [read(typed) for typed in ("inf", "INF", "-", "∞", "+∞")] == [None] * 5
    assert same(read("13.13"), Fraction(105, 8)) and not same(read("13.1"), Fraction(105, 8))
    assert not same(None, Fraction(0))
    with pytest.raises(InputError, match="nine"):
        read("nine")


# Exercise 1: a = 2 4 6 6 10 11, d = 5 10 11 8 27 13, w = 3 1 3 3 2 1, b = 1/2, forbidden [16, 17).
@pytest.mark.parametrize(
    ("on", "threshold", "name", "typed", "kind"),
    [
        ("paper", None, "H(1, 3)", "5", "no_wait"),  # 3 + 2 × 1
        ("paper", None, "H(1, 3)", "6", "no_rate"),  # 3 + 3
        ("paper", None, "H(1, 3)", "11", "summed"),  # 2 + 3 + 2 × 3
        ("paper", None, "H(1, 3)", "7", "frozen"),  # 3 + 3 + 1 × 1
        ("paper", None, "H(1, 3)", "7", "wrong_edge"),  # 3 + 2 × 2
        ("paper", None, "H(1, 3)", "8", "shorter"),  # 2 + 2 × 3
        ("paper", None, "H(1, 2)", "8", "needless_wait"),  # 2 + 2 × 3
        ("paper", None, "H(0, 2)", "2", "on_time"),  # Job 1 is due at 1.
        ("paper", None, "H(0, 1)", "inf", "at_due"),
        ("paper", None, "H(3, 4)", "inf", "missed"),
        ("paper", None, "H(2, 4)", "52", "beaten"),  # {4} after H(1, 3) waits until 22.
        ("paper", None, "H(2, 2)", "2", "tardy"),
        ("paper", 4, "F(3)", "inf", "missed"),
        ("paper", 0, "F(2)", "2", "on_time"),
        (1, None, "H(0, 2)", "7", "beaten"),  # 4 + 1.5 × 2
        (1, None, "H(0, 3)", "11", "rate_on_base"),  # 2 + 1.5 × 6
        (1, None, "H(0, 3)", "7", "length"),  # 6 + 0.5 × 2
        (1, None, "H(0, 3)", "2", "start"),
        (1, None, "H(3, 5)", "10", "on_time"),  # Jobs 1 and 4 weigh 3 each.
        (1, None, "H(3, 6)", "11", "unweighted"),  # Jobs 1, 2 and 4 are tardy.
        (1, None, "H(0, 5)", "35.5", "other_row"),
        (1, 3, "F(4)", "inf", "due_only"),
    ],
)
def test_a_wrong_entry_is_met_with_its_slip(on, threshold, name, typed, kind):
    practice = table(on, threshold)
    found = slips.likely(practice, cell_of(practice, name), read(typed))
    assert kind in [slip.kind for slip in found[:2]]


def test_a_slip_names_the_candidate_and_keeps_the_answer_back():
    practice = table("paper")
    cell = cell_of(practice, "H(1, 3)")
    says = slips.answer(practice, cell, Fraction(5))[0]
    assert "{2,3} after H(0, 1) = 1" in says and "[2, 3)" in says and "9" not in says
    assert "no usual slip" in slips.answer(practice, cell, Fraction(777))[0]
    assert "waits until 3, and ends at 3 + 2 × 3 = 9. Job 2 is tardy" in practice.working(cell)


def test_a_right_infinity_does_not_give_away_the_rest_of_its_column():
    practice = table("paper")
    cell = cell_of(practice, "H(0, 4)")
    assert practice.working(cell).endswith("No candidate costs 0.")
    assert "This column's costs: 2, 3" in practice.working(cell, asked=True)


@pytest.mark.parametrize(("on", "threshold"), [("paper", None), ("paper", 1), (1, None), (2, 3)])
def test_every_cell_has_words_for_any_candidates_end(on, threshold):
    practice = table(on, threshold)
    for cell in practice.cells:
        assert cell.name in practice.working(cell)
        if cell.best:
            assert practice.after(cell.best) in [r[1] for r in practice.hint(cell, timed=False)]
        for entry in {None, *(move.end for move in cell.candidates)} - {cell.value}:
            says = slips.answer(practice, cell, entry)
            assert says[0].startswith("**")
            assert len({each.split("**")[1] for each in says}) == len(says)
