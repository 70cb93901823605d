"""One HTML file with the chart and the tables. It holds Plotly itself, so it works offline."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from pathlib import Path

from pbsched.analysis.compare import costs, figures, value_name
from pbsched.charts import style
from pbsched.charts.gantt import gantt
from pbsched.errors import counted
from pbsched.model import NO_CALENDAR, Instance
from pbsched.model.numbers import shown, spelled
from pbsched.model.times.calendar import date_text
from pbsched.model.times.intervals import hours_text
from pbsched.solvers.result import Result
from pbsched.writing import display, load_list, load_page

_STYLE = Path(__file__).with_name("templates") / "page.css"
_LONG = 16  # Characters. A date is no longer, and so never wraps.
# The load list has a job's other columns.
_OF_JOB = ["job", "batch", "oven", "base_time", "max_time", "weight", "release", "completion"]
_OF_JOB += ["due", "firm", "lateness", "cost", "locked"]


def _cell(text: str, tag: str = "td") -> str:
    return f"<{tag}{' class=long' * (len(text) > _LONG)}>{escape(text)}</{tag}>"


def _line(cells: Iterable[str], tardy: object = False) -> str:
    return f"<tr{' class=tardy' * bool(tardy)}>{''.join(cells)}</tr>\n"


def _table(rows: Sequence[Mapping[str, object]], keys: Sequence[str] = ()) -> str:
    keys = [key for key in keys or rows[0] if key in rows[0]]
    head = _line(_cell(display.heading(key), "th") for key in keys)
    body = "".join(
        _line((_cell(display.brief_text(row[key])) for key in keys), row.get("tardy"))
        for row in rows
    )
    return f'<div class="scroll"><table><thead>{head}</thead>{body}</table></div>'


def _load_list(instance: Instance, oven: str | None, rows: list[load_list.Row]) -> str:
    table = load_page.table(instance, oven, rows, is_for_paper=True)
    return f'<section class="sheet"><h2>Load list</h2><div class="scroll">{table}</div></section>'


def _settings(instance: Instance) -> str:
    """The rules that the schedule keeps, in a few sentences."""
    calendar, at = instance.calendar, instance.calendar.moment
    rate = f"Rate {spelled(instance.rate)}"
    if instance.rate and instance.jobs_age:
        rate += ", counted from each job's release"
    elif instance.rate and any(interval.kind == "service" for interval in instance.forbidden):
        rate += ", counted from the last service"
    said = [rate]
    for oven in instance.shop:
        state = "planned" if instance.recorded else "free"
        said.append(f"{oven.name or 'The oven'} is {state} from {at(oven.start)}")
        if oven.family:
            said[-1] += f", after {oven.family}"
        if oven.capacity:
            said[-1] += f", and its capacity is {shown(oven.capacity)}"
        if oven.space_capacity:
            said.append(f"It has space for {shown(oven.space_capacity)}")
        if oven.running_cost:
            unit = "unit of time" if calendar == NO_CALENDAR else calendar.unit
            said.append(f"It costs {spelled(oven.running_cost)} for each {unit} that it runs")
        if hours := oven.availability.hours:
            said.append(f"It is open {hours_text(hours)}")
    if instance.locked:
        said.append(f"What is locked runs first: {counted(len(instance.locked), 'batch')}")
    if instance.hours:
        outside = f"{'an oven' if len(instance.shop) > 1 else 'it'} is closed"
        if instance.outside_hours == "unattended":
            outside = "no batch starts, but one may run on unattended"
        said.append(f"Outside these hours {outside}")
    if instance.allowance:
        said.append(
            f"A load counts as done {calendar.length(instance.allowance)} after its unloading"
        )
    if margin := instance.margin_of(instance.jobs):
        said.append(f"Longest waits have a margin of {calendar.length(margin)}")
    if instance.horizon is not None:
        said.append(f"Every batch ends by {calendar.deadline(instance.horizon)}")
    if calendar != NO_CALENDAR:
        origin = f" from {date_text(calendar.origin)}" if calendar.origin else ""
        zone = f", and dates are {calendar.zone} time" if calendar.zone else ""
        said.append(f"Times are in {calendar.unit}s{origin}{zone}")
    return ". ".join(said) + "."


def _intervals(instance: Instance) -> str:
    at, span = instance.calendar.moment, instance.calendar.length
    rows = [
        {"label": i.label, "kind": i.kind, "start": at(i.start), "end": at(i.end)}
        | {"every": i.every and span(i.every), "times": i.every and i.times}
        | {"oven": i.oven or ("all" if instance.ovens else None)}
        for i in instance.forbidden
    ]
    meanings = {
        "service": "A service closes the oven" + " and restores it" * (not instance.jobs_age) + ".",
        "unattended": "While the oven is unattended no batch starts, but one may run on.",
    }
    kinds = {interval.kind for interval in instance.forbidden}
    note = " ".join(text for kind, text in meanings.items() if kind in kinds)
    used = [key for key in rows[0] if any(row[key] for row in rows)]
    return "<h2>Forbidden intervals</h2>" + _table(rows, used) + f"<p>{note}</p>" * bool(note)


def _setups(instance: Instance) -> str:
    rows = [
        {"from": s.from_ or "any other", "to": s.to, "time": instance.calendar.length(s.time)}
        | {"cost": s.cost}
        for s in instance.setups
    ]
    return "<h2>Set-ups</h2>" + _table(rows)


def _page(title: str, parts: Iterable[str]) -> str:
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{_STYLE.read_text('utf-8')}</style></head>\n"
        f"<body><h1>{escape(title)}</h1>\n" + "\n".join(parts) + "</body></html>\n"
    )


def _lists(batches: list[load_list.Row], jobs: list[load_list.Row]) -> list[str]:
    return [
        "<h2>Batches</h2>" + _table(batches, [key for key in batches[0] if key != "jobs"]),
        "<h2>Jobs</h2>" + _table(jobs, _OF_JOB),
    ]


def rows_to_html(title: str, rows: Sequence[Mapping[str, object]]) -> bytes:
    return _page(title, [_table(rows)]).encode()


def to_html(result: Result, period: load_list.Period = load_list.FROM_NOW) -> bytes:
    assert result.schedule is not None
    schedule, instance = result.schedule, result.schedule.instance
    chart = gantt(schedule, height=520, squeeze=True)
    drawn = chart.to_html(full_html=False, config=style.CONFIG, validate=False)
    batches = display.for_people(display.batch_rows(schedule), instance.calendar)
    jobs = display.for_people(schedule.rows(), instance.calendar)
    ovens, lists = display.oven_rows(schedule), load_list.by_oven(schedule, period)
    numbers = {row["batch"] for own in lists.values() for row in own}
    batches, jobs = ([row for row in rows if row["batch"] in numbers] for rows in (batches, jobs))
    totals = {key: cell for key, cell in figures(schedule).items() if key not in costs(schedule)}
    sheets = [_load_list(instance, oven, rows) for oven, rows in lists.items()]
    is_for_a_shift = period != load_list.FROM_NOW
    parts = [
        *sheets * is_for_a_shift,
        f"<p>{escape(instance.description)}</p>",
        f"<p><b>{value_name(schedule.objective, instance)}: {shown(schedule.value)}.</b> "
        f"{display.cost_split(schedule)} {display.proof(result)}</p>",
        f"<p>{escape(_settings(instance), quote=False)}</p>",
        *(f'<p class="warning">{escape(warning)}</p>' for warning in result.warnings),
        _table([totals]),
        _table(ovens) if ovens else "",
        f'<div class="scroll"><div class="chart">{drawn}</div></div>',
        *sheets * (not is_for_a_shift),
        *(_lists(batches, jobs) if batches else ["<p>No load lies in this period.</p>"]),
        _intervals(instance) if instance.forbidden else "",
        _setups(instance) if instance.setups else "",
    ]
    return _page(instance.name or "Schedule", parts).encode()
