"""One HTML file with the chart and the tables. It holds Plotly itself, so it works offline."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape

from pbsched.analysis.compare import figures
from pbsched.charts import style
from pbsched.charts.gantt import gantt
from pbsched.model import NO_CALENDAR
from pbsched.model.numbers import shown, spelled
from pbsched.solvers.result import Result
from pbsched.writing import display

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1f2733 }
body { max-width: 70rem; margin: 2rem auto; padding: 0 1rem }
h1 { margin-bottom: 0 } h2 { margin-top: 2rem }
.scroll { overflow-x: auto }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: .25rem .7rem; border-bottom: 1px solid #dde1e7; text-align: left }
.tardy { background: #fdeceb } .warning { background: #fff6dd; padding: .5rem .8rem }
"""


def _table(rows: Sequence[Mapping[str, object]]) -> str:
    def line(tag: str, cells: Iterable[object], tardy: object = False) -> str:
        texts = "".join(f"<{tag}>{escape(display.cell_text(cell))}</{tag}>" for cell in cells)
        return f'<tr class="tardy">{texts}</tr>' if tardy else f"<tr>{texts}</tr>"

    head = line("th", map(display.heading, rows[0]))
    body = "\n".join(line("td", row.values(), row.get("tardy")) for row in rows)
    return f'<div class="scroll"><table>{head}\n{body}</table></div>'


def _page(title: str, parts: Iterable[str]) -> str:
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{_STYLE}</style></head>\n"
        f"<body><h1>{escape(title)}</h1>\n" + "\n".join(parts) + "</body></html>\n"
    )


def rows_to_html(title: str, rows: Sequence[Mapping[str, object]]) -> bytes:
    return _page(title, [_table(rows)]).encode()


def to_html(result: Result) -> bytes:
    assert result.schedule is not None
    schedule, instance = result.schedule, result.schedule.instance
    at = instance.calendar.moment
    settings = f"Rate {spelled(instance.rate)}, oven free from {at(instance.start)}"
    if instance.capacity:
        settings += f", capacity {shown(instance.capacity)}"
    if instance.calendar != NO_CALENDAR:
        settings += f". Times are in {instance.calendar.unit}s"
    parts = [
        f"<p>{escape(instance.description)}</p>",
        f"<p><b>{schedule.objective.label}: "
        f"{shown(schedule.value)}.</b> {display.proof(result)} {settings}.</p>",
        *(f'<p class="warning">{escape(warning)}</p>' for warning in result.warnings),
        _table([figures(schedule)]),
        gantt(schedule, height=520).to_html(full_html=False, config=style.CONFIG, validate=False),
        "<h2>Batches</h2>"
        + _table(display.for_people(display.batch_rows(schedule), instance.calendar)),
        "<h2>Jobs</h2>" + _table(display.for_people(schedule.rows(), instance.calendar)),
    ]
    if instance.forbidden:
        rows = [
            {"label": i.label} | vars(i) | {"start": at(i.start), "end": at(i.end)}
            for i in instance.forbidden
        ]
        parts.append("<h2>Forbidden intervals</h2>" + _table(rows))
    return _page(instance.name or "Schedule", parts).encode()
