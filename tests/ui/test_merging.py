"""Two people's changes to one scenario."""

from dataclasses import replace
from random import Random

import pytest

from pbsched import Instance, Job
from pbsched.model.jobs import kept_plan
from pbsched.ui.workspace.merging import merged
from pbsched.ui.workspace.snapshot import Snapshot

BASE = Snapshot.of(Instance([Job(name, 1, 9) for name in "ABC"]))


def with_jobs(*rows, **more):
    blank = BASE.draft.jobs[0][2:]
    jobs = tuple((row[0], row[1:], *blank) for row in rows)
    return Snapshot(replace(BASE.draft, jobs=jobs, **more))


def short(work):
    return " ".join(row[0] + row[1] for row in work.draft.jobs)


@pytest.mark.parametrize(
    ("mine", "theirs", "both", "insisted"),
    [
        ("A2 B1 C1", "A1 B3 C1", "A2 B3 C1", None),
        ("A2 B1 C1", "A2 B1 C1", "A2 B1 C1", None),
        ("A1 B1 C1 D1", "A1 B1 C1 E1", "A1 B1 C1 D1 E1", None),
        ("A1 B1 C2", "B1 C1", "B1 C2", None),
        ("X1 B1 C1", "A5 B1 C1", "X5 B1 C1", None),
        ("A1 B2 C1", "A1 C1 D7", "A1 C1 D7", "A1 B2 C1 D7"),
        ("A2 B4 C1", "A3 B1 C1", "A3 B4 C1", "A2 B4 C1"),
        ("A1 C1", "A1 B3 C1", "A1 B3 C1", "A1 C1"),
    ],
)
def test_changes_both_count_unless_they_clash(mine, theirs, both, insisted):
    mine, theirs = with_jobs(*mine.split()), with_jobs(*theirs.split())
    work, clashes = merged(BASE, mine, theirs)
    assert (short(work), len(clashes)) == (both, int(bool(insisted)))
    assert short(merged(BASE, mine, work, mine_wins=True).work) == (insisted or both)


def test_a_column_of_ones_own_and_a_setting_go_together():
    jobs = tuple((*row, row[0].lower()) for row in BASE.draft.jobs)
    mine = Snapshot(replace(BASE.draft, jobs=jobs, details=("Note",)))
    work, clashes = merged(BASE, mine, with_jobs("A1", "B1", "C4", rate="2"))
    assert (clashes, work.instance.rate) == ([], 2)
    assert work.instance.by_name["C"] == Job("C", 4, 9, details={"Note": "c"})


def test_two_changes_that_make_a_mistake_together_clash_as_a_whole():
    named = with_jobs("A1", "B1", "C1", "D1", capacity="5")
    large = tuple((*row[:5], "3", *row[6:]) for row in named.draft.jobs)
    mine, theirs = (
        Snapshot(replace(named.draft, jobs=large)),
        named.edited(replace(named.draft, capacity="2")),
    )
    work, [reason] = merged(named, mine, theirs)
    assert (work, "does not go together" in reason) == (theirs, True)


def test_two_moves_clash_and_a_move_goes_with_an_edit():
    base, mine, theirs = (
        Snapshot(BASE.draft, kept_plan([*map(list, p)]), "user") for p in ("ABC", "BAC", "CAB")
    )
    assert merged(base, mine, theirs) == (theirs, ["They changed the plan, and so did you."])
    edited = base.edited(with_jobs("A2", "B1", "C1").draft)
    assert merged(base, mine, edited) == (replace(mine, draft=edited.draft), [])


@pytest.mark.parametrize("seed", range(60))
def test_whatever_two_people_do_to_different_orders_is_all_there(seed):
    rng = Random(seed)
    rows = {name: name + str(k) for k, name in enumerate("ABCDEFGHIJ", 1)}
    names, sides, expected = rng.sample([*rows], 8), [], dict(rows)
    for own, new, first in ((names[:4], "PQ", 20), (names[4:], "XY", 40)):
        changes = {n: rng.choice([None, f"{n}{first + k}"]) for k, n in enumerate(own)}
        changes |= {n: f"{n}{first + 9 + k}" for k, n in enumerate(new[: rng.randrange(3)])}
        sides.append(with_jobs(*filter(None, (rows | changes).values())))
        expected |= changes
    work, clashes = merged(with_jobs(*rows.values()), *sides)
    assert (sorted(short(work).split()), clashes) == (sorted(filter(None, expected.values())), [])
