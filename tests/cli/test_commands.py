import json

import pytest

from pbsched import read_instance
from tests.cli.running import INPUTS, answer, run
from tests.instances import PAPER, PAPER_FILE


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_solve(method):
    result = answer("solve", PAPER_FILE, "--method", method)
    assert [result[key] for key in ("status", "value", "lower_bound", "makespan")] == [
        "optimal",
        2,
        2,
        14,
    ]
    assert result["batches"][1] == {"start": 3, "end": 14, "jobs": ["J2", "J3", "J4"]}
    assert [row["tardy"] for row in result["jobs"]] == [False, True, True, False]
    assert "Tardy jobs: 2 (optimal)" in run("solve", PAPER_FILE).stdout


def test_options_override_the_file_and_warnings_go_to_standard_error():
    words = [
        "--forbidden",
        INPUTS / "forbidden.csv",
        "--rate",
        "0.1",
        "--objective",
        "total_weighted_completion",
    ]
    result = run("solve", INPUTS / "extra_columns.csv", *words, "--format", "json")
    assert json.loads(result.stdout)["value"] == 123
    assert "do not affect the plan: 'colour' and 'notes'" in result.stderr
    assert "base time ← 'processing_time'" in result.stderr


@pytest.mark.parametrize(
    "words",
    [
        ["solve", INPUTS / "bad_word_weight.csv"],
        ["solve", PAPER_FILE, "--rate", "fast"],
        ["solve", PAPER_FILE, "--output", INPUTS / "absent" / "out.csv"],
        ["solve", INPUTS / "clean.csv", "--columns", "colour=due"],
        ["sweep", PAPER_FILE, "--vary", "rate", "--from", "0", "--to", "1", "--steps", "0"],
        ["trace", PAPER_FILE, "--capacity", "2"],
        ["solve", PAPER_FILE, "--output", "plan.pdf"],
        ["solve", PAPER_FILE, "--origin=2027-01-05", "--start=2027-01-04"],
        ["app", "--host", "*"],
        ["app", INPUTS / "bad_word_weight.csv"],
    ],
)
def test_bad_input_exits_with_2(words):
    result = run(*words, code=2)
    assert (result.stdout, result.stderr[:6]) == ("", "Error:")


def test_firm_dates_that_conflict_exit_with_1(tmp_path):
    (tmp_path / "jobs.csv").write_text("job,p,due,firm\nA,1,1,yes\nB,2,2,yes\nC,3,9,yes")
    result = answer("solve", tmp_path / "jobs.csv", code=1)
    assert (result["status"], result["value"]) == ("infeasible", None)
    assert "A and B cannot both be on time" in result["warnings"][-1]


def test_an_exported_schedule_is_a_plan(tmp_path):
    run("solve", PAPER_FILE, "--output", tmp_path / "plan.csv", "--csv-separator", "semicolon")
    assert answer("evaluate", PAPER_FILE, "--plan", tmp_path / "plan.csv")["makespan"] == 14
    (tmp_path / "own.csv").write_text("job,batch\nJ4,10\nJ1,1\nJ2,2\nJ3,2")
    result = answer("evaluate", PAPER_FILE, "--plan", tmp_path / "own.csv")
    assert (result["status"], result["value"], result["makespan"]) == ("feasible", 2, 52)


def test_the_format_follows_the_outputs_name(tmp_path):
    run("solve", PAPER_FILE, "--output", tmp_path / "out.xlsx")
    assert read_instance(tmp_path / "out.xlsx") == PAPER


def test_sweep_tradeoff_and_trace():
    points = answer("sweep", PAPER_FILE, "--vary", "start:1", "--from", 2, "--to", 5, "--steps", 2)
    assert [(point["x"], point["value"]) for point in points] == [(2, 2), (5, 0)]
    assert [(p["value"], p["makespan"]) for p in answer("tradeoff", PAPER_FILE)] == [(2, 14)]
    cells = [(cell["z"], cell["j"], cell["end"]) for cell in answer("trace", PAPER_FILE)["table"]]
    assert cells == [(0, 1, 1), (1, 2, 2), (1, 3, 9), (2, 3, 9), (2, 4, 14), (3, 4, 14)]
    assert answer("trace", PAPER_FILE, "--objective", "max_lateness")["rounds"][0]["feasible"]


@pytest.mark.parametrize("form", ["table", "csv", "xlsx", "html"])
@pytest.mark.parametrize(
    "command", [["solve"], ["tradeoff"], ["trace"], ["sweep", "--vary=rate", "--from=0", "--to=1"]]
)
def test_every_command_writes_every_format(command, form):
    content = run(*command, PAPER_FILE, "--format", form).stdout_bytes
    assert content.startswith(
        {"csv": b"\xef\xbb\xbf", "xlsx": b"PK", "html": b"<!doctype"}.get(form, b"")
    )
    assert form == "xlsx" or b"14" in content


def test_generate():
    assert len(read_instance(run("generate", "--jobs", 7).stdout_bytes).jobs) == 7


def test_a_sheet_or_a_column_chosen_for_a_scenario_gets_a_word():
    assert "was not used" in run("solve", PAPER_FILE, "--sheet=Orders").stderr
