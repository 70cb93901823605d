from dataclasses import replace
from fractions import Fraction

import plotly.graph_objects as go

from pbsched import (
    Calendar,
    Instance,
    Interval,
    Job,
    Shift,
    evaluate,
    random_instance,
    solve,
    sweep,
    tradeoff,
)
from pbsched.charts.comparison import comparison
from pbsched.charts.gantt import gantt
from pbsched.charts.points import frontier_chart, labels_chart, sweep_chart
from pbsched.charts.style import LOOKS
from pbsched.samples import samples
from tests.instances import PAPER


def checked(figure):
    """The figure after Plotly's own validation, and its traces by name."""
    valid = go.Figure(figure.to_dict())
    return valid, {trace.name: trace for trace in valid.data}


def test_a_jobs_own_time_is_drawn_inside_its_batch():
    """At rate 1, the batch from 3 to 14 adds 3 to each of the base times 2, 3 and 8."""
    figure, _ = checked(gantt(evaluate(PAPER, [["J1"], ["J2", "J3", "J4"]]), own_times=True))
    rows = {trace.name: trace for trace in figure.data if trace.meta == "row"}
    assert (rows["Base time"].base, rows["Base time"].x) == ((0, 3, 3, 3), (1, 2, 3, 8))
    assert (rows["Deterioration"].base, rows["Deterioration"].x) == ((5, 6, 11), (3, 3, 3))
    assert "On time" not in rows


def test_the_papers_example():
    figure, traces = checked(gantt(solve(PAPER).schedule))
    assert (traces["Base time"].base, traces["Base time"].x) == ((0, 3), (1, 8))
    assert (traces["Deterioration"].base, traces["Deterioration"].x) == ((11,), (3,))
    assert [pick[1] for pick in traces["Tardy"].customdata] == ["J2", "J3"]
    assert traces["Tardy"].marker.pattern.shape
    assert ("  late by 7", "  late by 4") in [trace.text for trace in figure.data]
    assert traces["Due"].x == (1, 7, 10, 20)
    assert [(shape.x0, shape.x1) for shape in figure.layout.shapes] == [(2, 3), (20, 22)]
    assert [note.text for note in figure.layout.annotations] == ["Cleaning", "Maintenance"]


def test_every_chart_of_every_sample_is_valid():
    schedules = {name: solve(sample).schedule for name, sample in samples().items()}
    figures = [*map(gantt, schedules.values()), comparison(schedules)]
    figures.append(sweep_chart(sweep(PAPER, "capacity", [0.5, 1, 2]), "x", "y", 0))
    figures += [
        frontier_chart(tradeoff(PAPER), 0),
        labels_chart([(1, Fraction(2))], [(3, Fraction(4))]),
    ]
    assert all(checked(figure)[0].data for figure in figures)


def test_thousands_of_jobs_batches_and_intervals_fold():
    instance = replace(random_instance(5000, 0, rate=0), forbidden=[Interval(1, 2, "", 10**6, 500)])
    figure, traces = checked(gantt(evaluate(instance, [[job] for job in instance.jobs])))
    assert len(figure.layout.yaxis.tickvals) <= 41
    assert not any(traces["Base time"].text)
    assert (len(figure.layout.shapes), len(traces["Forbidden"].x)) == (0, 6 * 500)


def test_what_lies_far_beyond_the_schedule_does_not_squeeze_it():
    instance = Instance([Job("A", 5, due=10**9)], [Interval(10**6, 10**7)])
    figure, traces = checked(gantt(solve(instance).schedule))
    assert figure.layout.xaxis.range[1] < 6
    assert traces["Due later"].marker.symbol == "triangle-right"
    assert "1 more interval from 1,000,000" in figure.layout.annotations[0].text


def test_the_chart_opens_on_the_work():
    def view(*jobs):
        figure = gantt(evaluate(Instance(jobs), [[job] for job in jobs]))
        return [round(edge / 10) * 10 for edge in figure.layout.xaxis.range]

    assert view(Job("A", 4), Job("B", 4, 190, release=96)) == [0, 100]
    assert view(Job("A", 4), Job("B", 8, 110, release=92)) == [0, 110]
    assert view(Job("A", 10, release=500)) == [500, 510]
    assert view(Job("A", 10, release=50)) == [0, 60]


def test_a_batch_of_no_length_gets_a_mark():
    figure, _ = checked(gantt(solve(Instance([Job("A", 0)])).schedule))
    assert figure.layout.xaxis.range[0] < 0 < figure.layout.xaxis.range[1]
    assert "diamond-tall" in [
        trace.marker.symbol for trace in figure.data if trace.type == "scatter"
    ]


def test_users_text_is_escaped():
    instance = Instance([Job("<i>", 1, family="<i>")], [Interval(1, 2, "<i>")])
    schedule = solve(instance).schedule
    for figure in (gantt(schedule), comparison({"<i>": schedule})):
        figure.update_traces(customdata=None).layout.meta = None  # These are never drawn.
        assert "<i>" not in str(figure.to_dict())
        assert "&lt;i&gt;" in str(figure.to_dict())


def test_the_kinds_of_interval_differ_in_more_than_colour_and_hours_reach_across_the_view():
    stops = [
        Interval(1, 2),
        Interval(3, 4, kind="service"),
        Interval(5, 6, "", 24, "always", "unattended"),
    ]
    rules = {
        "calendar": Calendar("2027-03-01T06:00"),
        "hours": [Shift("Mon-Sun", "06:00", "22:00")],
    }
    figure, traces = checked(
        gantt(solve(Instance([Job("A", 1, release=100)], stops, **rules)).schedule)
    )
    assert (
        len({traces[name].fillpattern.shape for name in ("Forbidden", "Service", "Unattended")})
        == 3
    )
    assert "2027-03-04 22:00:00" in traces["Outside hours"].x
    assert "2:4" in [shape.name for shape in figure.layout.shapes]


def test_a_bar_ends_by_the_wall_clock_and_its_hover_has_the_details():
    job = Job("A", 8, details={"<b>": "<i>"})
    instance = Instance([job], calendar=Calendar("2027-03-27T22:00", zone="Europe/Berlin"))
    bar = checked(gantt(solve(instance).schedule))[1]["On time"]
    assert (bar.base, bar.x) == (("2027-03-27 22:00:00",), (9 * 3_600_000,))
    assert "&lt;b&gt;: &lt;i&gt;" in bar.hovertext[0]


def test_every_look_of_a_trace_is_valid():
    traces = [look for look in LOOKS.values() if look.get("type") in ("bar", "scatter")]
    assert len(go.Figure(traces).data) > 50
