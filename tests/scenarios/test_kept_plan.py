"""A scenario holds the plan that stands."""

import json
import os
from dataclasses import replace

import pytest

from pbsched import (
    InputError,
    InputWarning,
    Instance,
    Job,
    Oven,
    evaluate,
    read_instance,
    solve,
    sweep,
    write_instance,
)
from pbsched.scenarios import pins, scenario
from tests.cli.running import answer, run

JOBS = [Job(name, 1, due=9) for name in "ABCD"]
SHOP = Instance(JOBS, capacity=2, ovens=[Oven("North"), Oven("South")])
PLAN = {"North": [["D", "A"]], "South": [["C", "B"]]}
ROWS = [{"jobs": ["D", "A"], "oven": "North"}, {"jobs": ["C", "B"], "oven": "South"}]


def with_plan(plan, **more):
    return json.dumps(scenario.to_data(SHOP) | {"format": 3, "plan": plan} | more).encode()


def sets(plan):
    return {oven: [*map(set, batches)] for oven, batches in plan.items()}


@pytest.mark.parametrize("form", [PLAN, ROWS])
def test_a_plan_is_saved_and_is_what_evaluate_and_solve_start_from(form, tmp_path):
    write_instance(replace(SHOP, plan=form), path := tmp_path / "shop.json")
    data, back = json.loads(path.read_text()), read_instance(path)
    assert (data["format"], data["plan"], data["planned_by"]) == (4, ROWS, "user")
    assert evaluate(back).plan == evaluate(SHOP, ROWS).plan == PLAN
    assert sets(solve(back).schedule.plan) == sets(PLAN) != sets(solve(SHOP).schedule.plan)
    assert not evaluate(back).warnings
    assert back == SHOP


def test_a_scenario_with_no_plan_is_written_without_one_and_cannot_be_evaluated_alone():
    assert not {"plan", "planned_by"} & scenario.to_data(SHOP).keys()
    with pytest.raises(InputError, match="holds no plan"):
        evaluate(SHOP)


@pytest.mark.parametrize("ovens", [[], [Oven("Only")]])
def test_a_lone_oven_need_not_be_named(ovens):
    instance = Instance(JOBS, ovens=ovens, plan=[{"jobs": ["B"]}, {"jobs": ["A", "C", "D"]}])
    assert [batch.names for batch in evaluate(instance).batches] == [["B"], ["A", "C", "D"]]
    assert not evaluate(instance).warnings


def test_a_plan_that_no_longer_fits_is_repaired_with_a_warning():
    more = replace(SHOP, plan=PLAN, jobs=[*JOBS, Job("E", 1, due=9)])
    schedule = evaluate(more)
    assert [own[0] for own in schedule.plan.values()] == [["D", "A"], ["C", "B"]]
    assert schedule.warnings == [
        "The kept plan no longer fits, and was repaired. Job 'E' is missing from the plan. "
        "It has a new place for E."
    ]
    assert "no longer fits" in solve(more).warnings[0]
    assert not solve(more, near=PLAN).warnings
    assert not sweep(more, "capacity", [1])[0].result.warnings
    with pytest.raises(InputError, match="'E' is missing"):
        evaluate(more, PLAN)


@pytest.mark.parametrize(
    ("plan", "words", "kept"),
    [
        ("soon", "The plan is damaged, and was dropped: 'soon'", ""),
        (7, "The plan is damaged", ""),
        ([ROWS[0], {"jobs": "C"}], "Dropped 1 damaged batch from the plan. Entry 2", "DA"),
        ([{"jobs": ["C"], "start": 1}, ROWS[0]], "Entry 1: The key 'start'", "DA"),
        ([None, {"jobs": []}, {"jobs": [[]]}], "Dropped 3 damaged batches", ""),
        ([{"jobs": ["A", "X"], "oven": "North"}], "that the scenario lacks: 'X'", "A"),
        ([*ROWS, {"jobs": ["A"], "oven": "South"}], "where they came again: 'A'", "DACB"),
    ],
)
def test_a_damaged_plan_says_what_was_dropped_and_the_inputs_open(plan, words, kept):
    with pytest.warns(InputWarning, match=words):
        instance = read_instance(with_plan(plan))
    assert instance == SHOP
    assert "".join(name for row in instance.plan for name in row.jobs) == kept


def test_a_plan_in_an_unknown_oven_is_repaired():
    schedule = evaluate(read_instance(with_plan([ROWS[0], ROWS[1] | {"oven": "West"}])))
    assert "unknown oven, 'West'" in schedule.warnings[0]
    assert schedule.plan["North"][0] == ["D", "A"]


def test_pins_hold_their_plans():
    text = pins.dump_pins([SHOP, replace(SHOP, plan=PLAN, planned_by="solver")])
    bare, planned = pins.load_pins(text)
    assert (json.loads(text)["format"], bare.plan, planned.planned_by) == (4, (), "solver")
    assert evaluate(planned).plan == PLAN


def test_the_commands_save_their_plan_and_whose_it_is(tmp_path):
    file, table = tmp_path / "shop.json", tmp_path / "plan.csv"
    write_instance(SHOP, file)
    table.write_text("job,batch,oven\nD,1,North\nA,1,North\nC,1,South\nB,1,South\n")
    assert "holds no plan" in run("evaluate", file, code=2).stderr
    solved = answer("solve", file, "--save", file)
    assert read_instance(file).planned_by == "solver"
    assert answer("evaluate", file, "--save", file)["batches"] == solved["batches"]
    assert read_instance(file).planned_by == "solver"
    run("evaluate", file, "--plan", table, "--save", file)
    assert (json.loads(file.read_text())["plan"], read_instance(file).planned_by) == (ROWS, "user")
    before = file.read_bytes()
    assert "was not written" in run("solve", file, "--horizon=0.5", "--save", file, code=1).stderr
    assert file.read_bytes() == before


def test_a_save_that_fails_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    write_instance(SHOP, file := tmp_path / "shop.json")
    before = file.read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    assert "No space left" in run("solve", file, "--save", file, code=2).stderr
    assert ([*tmp_path.iterdir()], file.read_bytes()) == ([file], before)


def test_a_save_keeps_a_link_and_the_files_mode(tmp_path):
    (file := tmp_path / "shop.json").touch(0o600)
    (link := tmp_path / "today.json").symlink_to(file)
    write_instance(SHOP, link)
    assert (read_instance(file), file.stat().st_mode & 0o777) == (SHOP, 0o600)
