"""One HTML file with the chart and the tables. It holds Plotly itself, so it works offline."""

from collections.abc import Mapping, Sequence

from markupsafe import Markup

from pbsched.charts import style
from pbsched.charts.gantt import gantt
from pbsched.model import NO_CALENDAR, Instance
from pbsched.model.columns import Row
from pbsched.model.fields import LIMITS
from pbsched.model.numbers import total
from pbsched.solvers.result import Result
from pbsched.writing import display, html, load_list, load_page


def _interval_rows(instance: Instance) -> list[Row]:
    """Return a row for each forbidden interval, without the columns that are empty in all."""
    at, span = instance.calendar.moment, instance.calendar.length
    rows = [
        {
            "label": interval.label,
            "kind": interval.kind,
            "start": at(interval.start),
            "end": at(interval.end),
            "every": interval.every and span(interval.every),
            "times": interval.every and interval.times,
            "oven": interval.oven or ("all" if instance.ovens else None),
        }
        for interval in instance.forbidden
    ]
    used = {key for row in rows for key in row if row[key]}
    return [{key: row[key] for key in row if key in used} for row in rows]


def _setup_rows(instance: Instance) -> list[Row]:
    span = instance.calendar.length
    return [
        {
            "from": each.from_ or "any other",
            "to": each.to,
            "time": span(each.time),
            "cost": each.cost,
        }
        for each in instance.setups
    ]


def rows_to_html(title: str, rows: Sequence[Mapping[str, object]]) -> bytes:
    """Return a page that holds just one table."""
    return html.render("rows", title=title, rows=rows).encode()


def to_html(result: Result, period: load_list.Period = load_list.FROM_NOW) -> bytes:
    """Return the report. Its lists hold the batches of the `period`, and the rest is of all."""
    assert result.schedule is not None
    schedule, instance = result.schedule, result.schedule.instance
    chart, lists = gantt(schedule, height=520, squeeze=True), load_list.by_oven(schedule, period)
    numbers = {row["batch"] for own in lists.values() for row in own}

    def in_period(rows: list[Row]) -> list[Row]:
        dated = display.for_people(rows, instance.calendar)
        return [row for row in dated if row["batch"] in numbers]

    figures = display.figures(schedule)
    if not instance.is_shop:  # A shop's headline has it.
        figures["Total tardiness"] = instance.calendar.length(total(display.delays_of(schedule)))
    return html.render(
        "report",
        title=instance.name or "Schedule",
        instance=instance,
        has_calendar=instance.calendar != NO_CALENDAR,
        limit_names=LIMITS,
        is_for_a_shift=period != load_list.FROM_NOW,
        lateness=display.lateness(schedule),
        score=display.score(schedule),
        cost_split=display.cost_split(schedule),
        proof=display.proof(result),
        figures=figures,
        warnings=result.warnings,
        ovens=display.oven_rows(schedule),
        chart=Markup(chart.to_html(full_html=False, config=style.SHEET["config"], validate=False)),
        load_lists=[
            load_page.table(instance, oven, rows, is_for_paper=True) for oven, rows in lists.items()
        ],
        batches=in_period(display.batch_rows(schedule)),
        jobs=in_period(schedule.rows()),
        intervals=_interval_rows(instance),
        setups=_setup_rows(instance),
    ).encode()
