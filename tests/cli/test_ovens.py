"""The options for ovens, set-ups and running costs."""

import pytest

from pbsched import InputWarning, Oven, Setup, read_instance
from tests.cli.running import PLANNERS, answer, run


def test_a_longest_time_and_the_rows_of_one_machine():
    assert answer("solve", PLANNERS / "max_time.csv", "--objective", "makespan")["value"] == 10
    words = "solve", PLANNERS / "two_machines.csv", "--objective", "makespan"
    assert "--only 'machine=Oven 1'" in run(*words, code=2).stderr
    assert answer(*words, "--only", "machine=Oven 1")["value"] == 4
    assert answer(*words, "--only", "machine=Oven 1", "--only", "Machine=Lathe")["value"] == 9
    assert "COLUMN=VALUE" in run(*words, "--only", "Lathe", code=2).stderr


def test_a_shop_from_tables(tmp_path):
    tables = {
        "jobs": "job,time,family\nx,2,A\ny,3,B",
        "ovens": "name\nN\nS",
        "setups": "to,time,cost\nB,1,5",
        "plan": "job,batch,oven\nx,1,N\ny,1,S",
    }
    for name, text in tables.items():
        (tmp_path / name).write_text(text)
    shop = [tmp_path / "jobs", "--ovens", tmp_path / "ovens", "--setups", tmp_path / "setups"]
    printed = run("evaluate", *shop, "--running-cost", "2", "--plan", tmp_path / "plan").stdout
    assert "Job costs 6 + set-up costs 5 + running costs 10." in printed
    assert "Busy" in printed
    points = answer("sweep", *shop, "--vary", "ovens", "--from", "1", "--to", "2")
    assert [(point["x"], point["value"]) for point in points] == [(1, 13), (2, 11)]


def test_the_same_as_keywords():
    with pytest.warns(InputWarning, match="left out"):
        instance = read_instance(
            b"job,time,family\nx,2,A\ny,3,B",
            ovens=b"name\nN",
            setups=b"to,time\nB,1",
            running_cost=2,
            only={"job": "y"},
        )
    assert (instance.ovens, instance.setups) == ((Oven("N"),), (Setup("B", 1),))
    assert (instance.running_cost, [*instance.by_name]) == (2, ["y"])


def test_a_solve_keeps_to_the_csv_of_an_earlier_one(tmp_path):
    jobs, plan, saved = (tmp_path / name for name in ("jobs.csv", "plan.csv", "saved.csv"))
    jobs.write_text("job,time,due\nA,1,9\nB,1,9\nC,1,9")
    plan.write_text("job,batch\nC,1\nGone,2\nA,3\nB,4")
    run("solve", jobs, "--capacity", 1, "--near", plan, "--output", saved)
    jobs.write_text(jobs.read_text() + "\nRush,1,1")
    found = answer("solve", jobs, "--capacity", 1, "--near", saved)
    assert [batch["jobs"] for batch in found["batches"]] == [["Rush"], ["C"], ["A"], ["B"]]
