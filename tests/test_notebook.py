"""What a notebook needs: frames, a chart, baselines, and results that display themselves."""

import tomllib
from dataclasses import replace

import pandas as pd
import plotly.graph_objects as go
import pytest
from click.testing import CliRunner
from hatchling.metadata.core import ProjectMetadata
from hatchling.plugin.manager import PluginManager
from lxml import html

import pbsched
from pbsched import Calendar, InputError, Instance, Interval, Job, Oven, baseline, evaluate, solve
from pbsched.cli.commands import pbsched as command
from pbsched.samples import samples
from tests.instances import ROOT

THREE = Instance([Job("A", 4, 4), Job("B", 1, 9), Job("C", 2, 5)], name="Three")


def test_the_package_the_command_and_the_wheel_have_one_version():
    assert "version" not in tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert ProjectMetadata(str(ROOT), PluginManager()).version == pbsched.__version__
    assert CliRunner().invoke(command, ["--version"]).stdout.split()[-1] == pbsched.__version__


def test_a_frame_has_ordinary_types():
    jobs = [Job("001", "1/4", 0), Job("NA", 2, details={"Note": "x"})]
    frame = evaluate(Instance(jobs), [["001"], ["NA"]]).to_frame()
    expected = {
        "job": ["001", "NA"],
        "batch": [1, 2],
        "completion": [0.25, 2.25],
        "weight": [1.0, 1.0],
        "lateness": [0.25, None],
        "tardy": [True, False],
        "Note": [None, "x"],
    }
    pd.testing.assert_frame_equal(frame[[*expected]], pd.DataFrame(expected))


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_a_frames_dates_are_timestamps_even_where_the_clocks_go_back(zone):
    calendar = Calendar("2027-10-31 01:30", zone=zone)
    instance = Instance([Job(name, 1) for name in "ABC"], calendar=calendar)
    frame = evaluate(instance, [["A"], ["B"], ["C"]]).to_frame()
    assert [*frame.start_at] == [*pd.date_range("2027-10-31 01:30", periods=3, freq="h", tz=zone)]
    assert (frame.due_at.dtype, frame.due.dtype) == (frame.start_at.dtype, float)


def test_a_frame_of_steps_holds_no_fraction_and_reads_back():
    jobs = [
        Job("Heat", 2, 9, oven_times={"North": "1/3", "South": 2}, order="X"),
        Job("Cool", 1, 9, order="X", after=["Heat"], ovens=["South"]),
    ]
    ovens = [Oven("North"), Oven("South")]
    plan = {"North": [["Heat"]], "South": [["Cool"]]}
    frame = evaluate(Instance(jobs, ovens=ovens), plan).to_frame()
    assert {*frame.columns[frame.dtypes == "object"]} == {"ovens", "after", "oven_times"}
    assert frame.oven_times[0] == {"North": 1 / 3, "South": 2}
    assert [*pbsched.read_instance(frame, ovens=b"name\nNorth\nSouth").jobs] == jobs


@pytest.mark.parametrize(
    ("rule", "capacity", "plan", "late"),
    [
        ("earliest_due", None, ["A", "C", "B"], 1),
        ("shortest_first", None, ["B", "C", "A"], 1),
        ("one_batch", None, ["ABC"], 0),
        ("shortest_first", 2, ["BC", "A"], 1),
    ],
)
def test_a_baseline_follows_its_rule(rule, capacity, plan, late):
    schedule = baseline(replace(THREE, capacity=capacity), rule)
    assert (["".join(sorted(names)) for names in schedule.plan], schedule.value) == (plan, late)


def test_a_baseline_takes_an_objective_and_names_the_rules():
    assert baseline(THREE, "earliest_due", "total_completion").value == 4 + 6 + 7
    with pytest.raises(InputError, match="'EDD' is not one of one_batch, earliest_due, shortest"):
        baseline(THREE, "EDD")


@pytest.mark.parametrize(
    ("name", "first"), [("paper_example", "J1"), ("harden_and_temper", "WO-1")]
)
def test_the_chart_is_a_valid_figure(name, first):
    figure = pbsched.gantt(baseline(samples()[name], "earliest_due"))
    assert isinstance(figure, go.Figure)
    rows = go.Figure(figure.to_dict()).layout.yaxis.ticktext
    assert any(first in label for label in rows)
    with pytest.raises(InputError, match=r"is not a Schedule, as result\.schedule is"):
        pbsched.gantt(solve(THREE))
    with pytest.raises(InputError, match=r"after: .* is not a Schedule"):
        pbsched.compare(solve(THREE).schedule, solve(THREE))


def test_a_repr_is_one_line():
    result, size = solve(THREE), "tardy_jobs 0, 3 jobs in 1 batch, 0 late, makespan 4"
    assert repr(result) == f"<Result: optimal, {size}>"
    assert repr(result.schedule) == f"<Schedule: {size}>"
    assert repr(THREE) == (
        "<Instance 'Three': 3 jobs, 1 oven, 0 forbidden intervals, rate 0, tardy_jobs>"
    )
    unproven = replace(result, status="feasible", warnings=("Mind this.",))
    assert repr(unproven) == f"<Result: feasible, {size}, lower bound 0, 1 warning>"


def test_a_result_displays_users_text_as_text():
    name = '<img src=x onerror="alert(1)"> & $x$'
    shop = Instance([Job(name, 2, 1)], ovens=[Oven(name)])
    page = html.fromstring(solve(shop)._repr_html_())
    assert [cell.text for cell in page.iter("td")] == ["1", name, "0", "2", name, name]
    assert "mathjax_ignore" in page.classes
    hopeless = solve(Instance([Job(name, 2)], [Interval(1, 5)], horizon=6))
    for each in hopeless, evaluate(Instance([Job(name, 2, 1, firm=True)]), [[name]]):
        page = html.fromstring(each._repr_html_())
        assert not page.findall(".//img")
        assert name in page.findall("p")[-1].text
    assert repr(hopeless).startswith("<Result: infeasible, no schedule")


def test_a_long_schedule_displays_its_first_batches():
    page = baseline(pbsched.random_instance(500, rate=0), "shortest_first")._repr_html_()
    assert page.count("<tr>") == 1 + 15
    assert "These are the first 15 batches." in page
