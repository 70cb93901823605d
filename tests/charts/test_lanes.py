"""Charts of several ovens."""

from dataclasses import replace

from pbsched import Instance, Interval, Job, Oven, Setup, evaluate
from pbsched.charts import forbidden, style
from pbsched.charts.comparison import comparison
from pbsched.charts.gantt import gantt
from tests.charts.test_gantt import checked

SHOP = Instance(
    [Job("A", 2, family="Red"), Job("B", 3, family="Blue"), Job("C", 4, family="Red")],
    [Interval(8, 9, "Power"), Interval(0, 1, "Burner", oven="South")],
    ovens=[Oven("North", 2), Oven("South")],
    setups=[Setup("Blue", 1)],
)
SCHEDULE = evaluate(SHOP, {"North": [["A"], ["B"]], "South": [["C"]]})


def rows_of(figure):
    return dict(zip(figure.layout.yaxis.ticktext, figure.layout.yaxis.tickvals, strict=True))


def bars(figure, name):
    named = (trace for trace in figure.data if trace.name == name)
    return [bar for trace in named for bar in zip(trace.y, trace.base, trace.x, strict=True)]


def test_each_oven_has_a_lane_with_its_batches_set_ups_and_load():
    figure, _ = checked(gantt(SCHEDULE))
    rows = rows_of(figure)
    assert [*rows] == ["<b>North</b>", "Load of 2", "<b>South</b>", "A · B1", "C · B2", "B · B3"]
    north, south = rows["<b>North</b>"], rows["<b>South</b>"]
    assert bars(figure, "Base time") == [(north, 0, 2), (north, 3, 3), (south, 1, 4)]
    assert bars(figure, "Set-up") == [(north, 2, 1)]


def test_a_family_has_one_colour_and_one_entry_in_all_lanes():
    figure, traces = checked(gantt(SCHEDULE, by_family=True))
    assert [trace.name for trace in figure.data if trace.showlegend].count("Red") == 1
    assert len(set(traces["Red"].y)) == 2
    assert traces["Red"].marker.color != traces["Blue"].marker.color

    jobs = [Job(str(k), 1, family=f"F{k:02}") for k in range(len(style.SHEET["families"]) + 3)]
    figure, _ = checked(gantt(evaluate(Instance(jobs), [[j] for j in jobs]), by_family=True))
    assert len(bars(figure, "Other families")) == 4


def colours(*families, **rules):
    """The legend's colours, for a job of each of these families."""
    jobs = [Job(str(k), 1, family=family) for k, family in enumerate(families)]
    schedule = evaluate(Instance(jobs, **rules), [[job] for job in jobs])
    traces = checked(gantt(schedule, by_family=True))[1]
    return {name: trace.marker.color for name, trace in traces.items() if name}


def test_a_family_keeps_its_colour_on_a_morning_when_another_has_no_orders():
    setups = [Setup(family, 1) for family in "ABC"]
    assert colours("B", "C", setups=setups).items() <= colours(*"ABC", setups=setups).items()


def test_jobs_with_no_family_shift_no_colour_and_are_named_only_beside_families():
    assert colours("A", "B").items() < colours("A", None, "B").items()
    assert "No family" in colours("A", None)
    assert {*colours(None, None)} == {"Base time", "On time"}
    assert {*"ABCDEFGH"} < {*colours(*"ABCDEFGH")}


def test_an_ovens_own_interval_covers_its_lane_alone_and_stays_its_own_when_dragged():
    figure, _ = checked(gantt(SCHEDULE))
    bottom, top = figure.layout.yaxis.range
    power, burner = figure.layout.shapes
    assert (power.y0, power.y1) == (0, 1)
    heights = {label: (bottom - y) / (bottom - top) for label, y in rows_of(figure).items()}
    assert [label for label, y in heights.items() if burner.y0 < y < burner.y1] == ["<b>South</b>"]
    assert [note.text for note in figure.layout.annotations] == ["Burner (South)", "Power"]
    drag = {"name": burner.name, "before": [0, 1], "after": [2, 3], "view": [0, 9]}
    assert forbidden.dragged(SHOP, drag).forbidden[1] == Interval(2, 3, "Burner", oven="South")


def test_a_comparison_names_each_scenario_once_and_parts_them():
    lone = evaluate(replace(SHOP, ovens=[], forbidden=[]), [["A", "C"], ["B"]])
    figure, _ = checked(comparison({"One": lone, "Two": SCHEDULE}))
    assert [*rows_of(figure)] == ["<b>One</b>", "<b>Two</b><br>North", "South"]
    assert [shape.y0 for shape in figure.layout.shapes] == [0.5]


def test_an_ovens_name_is_escaped():
    stop = Interval(1, 2, oven="<i>")
    schedule = evaluate(Instance([Job("A", 1)], [stop], ovens=[Oven("<i>")]), [["A"]])
    for figure in (gantt(schedule), comparison({"Now": schedule})):
        figure.layout.meta = None  # It is never drawn.
        assert "<i>" not in str(figure.to_dict())
