"""The workbook's Gantt chart, drawn in cells so that every spreadsheet program shows it.

A column begins wherever something begins or ends, and is as wide as the time until the next.
"""

from collections.abc import Sequence
from datetime import datetime, time, timedelta
from fractions import Fraction
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from pbsched.errors import counted, listed
from pbsched.model import Batch, Calendar, Schedule
from pbsched.model.numbers import shown
from pbsched.model.times.intervals import Occurrence
from pbsched.reading.documents import GANTT_SHEET
from pbsched.writing.sheets import HEAD, Book, Look

_STEPS, _PIXELS = 450, 2  # The time axis has this many steps, each this wide.
_MOST_ROWS, _MOST_TICKS = 100, 10
_LABELS = {"Batch": 9, "Jobs": 30}  # With their widths.
_COLOURS = {
    "on time": "#2F6FB5",
    "tardy": "#E0524D",
    "set-up": "#9B7FD4",
    "unattended": "#FBF1D5",
    "closed": "#DDE1E7",
    "service": "#BFE5D2",
}  # Of intervals that overlap, the later kind shows.
_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440, 2880, 4320, 10080, 20160, 40320)
_Stretch = tuple[Fraction, Fraction, str]  # A start, an end, and the kind that gives its colour.


class _Line(NamedTuple):
    """A row of the chart: an oven's whole lane, or some of its batches."""

    label: str
    about: str
    oven: str | None
    batches: Sequence[Batch]
    look: Look


def _lines(schedule: Schedule) -> list[_Line]:
    """Return each oven's lane, and under it a row for each batch or, if many, each run of them."""
    size, lines = ceil(len(schedule.batches) / _MOST_ROWS), []
    for oven, own in schedule.by_oven.items():
        if oven:
            lines.append(_Line("Oven", oven, oven, own, {"bold": True, "top": 1, "bottom": 1}))
        for k in range(0, len(own), size):
            group = own[k : k + size]
            jobs = f"Locked: {_jobs(group)}" if group[-1].locked else _jobs(group)
            lines.append(_Line(f"B{schedule.numbers_of(group)}", jobs, oven, group, {}))
    return lines


def _bars(batches: Sequence[Batch]) -> list[_Stretch]:
    """Return the stretches of some batches, with the tardy ones last so that they always show."""
    setups = [(b.start - b.setup, b.start, "set-up") for b in batches if b.setup]
    runs = [(b.start, b.end, "tardy" if b.tardy else "on time") for b in batches]
    return setups + sorted(runs, key=lambda run: "tardy" in run)


def add(book: Book, schedule: Schedule) -> None:
    """Add the sheet with the chart."""
    instance, lines = schedule.instance, _lines(schedule)
    low = min([instance.start, *(b.start - b.setup for b in schedule.batches if b.locked)])
    high = max(schedule.makespan, low + Fraction(1, 10**6))

    def step(when: Fraction) -> int:
        return round((min(max(when, low), high) - low) / (high - low) * _STEPS)

    used = {"on time", "tardy"}

    def painted(background: list[str], stretches: list[_Stretch]) -> list[str]:
        """Return the kind that shows at each step. Later stretches cover earlier ones."""
        kinds = [*background]
        for start, end, kind in stretches:
            first = min(step(start), _STEPS - 1)
            count = max(step(end) - first, 1)
            kinds[first : first + count] = [kind] * count
            used.add(kind)
        return kinds

    shades = {}
    for oven in instance.shop:
        stops = oven.availability.until(high)
        if not instance.locks_on[oven.name]:
            stops.append(Occurrence(low, oven.start, "closed"))
        stops.sort(key=lambda stop: [*_COLOURS].index(stop.kind))
        in_view = [(s.start, s.end, s.kind) for s in stops if s.end > low and s.start < high]
        shades[oven.name] = painted([""] * _STEPS, in_view)
    rows = [painted(shades[line.oven], _bars(line.batches)) for line in lines]
    ticks = {step(when): label for when, label in _ticks(instance.calendar, low, high)}
    starts = [x for x in range(_STEPS) if x in ticks or any(row[x] != row[x - 1] for row in rows)]

    sheet = book.add_printed(GANTT_SHEET, instance.name)
    sheet.freeze_panes(1, len(_LABELS))
    for k, (label, width) in enumerate(_LABELS.items()):
        book.put(sheet, 0, k, label, HEAD)
        sheet.set_column(k, k, width)
    for k, (start, end) in enumerate(pairwise([*starts, _STEPS]), len(_LABELS)):
        sheet.set_column_pixels(k, k, (end - start) * _PIXELS)
        book.put(sheet, 0, k, ticks.get(start), {"bottom": 1, "left": int(start in ticks)})
    for number, (line, row) in enumerate(zip(lines, rows, strict=True), 1):
        book.put(sheet, number, 0, line.label, line.look)
        book.put(sheet, number, 1, line.about, {"shrink": True, **line.look})
        for k, start in enumerate(starts, len(_LABELS)):
            book.put(sheet, number, k, None, {**_fill(row[start]), **line.look})
    for number, kind in enumerate((kind for kind in _COLOURS if kind in used), len(lines) + 2):
        book.put(sheet, number, 0, None, _fill(kind))
        book.put(sheet, number, 1, "With a tardy job" if kind == "tardy" else kind.capitalize(), {})


def _fill(kind: str) -> Look:
    return {"bg_color": _COLOURS[kind]} if kind else {}


def _jobs(group: Sequence[Batch]) -> str:
    """List the jobs of some batches, or count them if their names would not fit."""
    names = [name for batch in group for name in batch.names]
    text = listed(names)
    return text if len(text) <= _LABELS["Jobs"] + 4 else counted(len(names), "job")


def _ticks(calendar: Calendar, low: Fraction, high: Fraction) -> list[tuple[Fraction, str]]:
    """Return round times for the axis, each with room on its right for its label."""
    first, last = calendar.date_of(low), calendar.date_of(high)
    if first and last and last.year < 9000:
        least = (last - first) / timedelta(minutes=_MOST_TICKS)
        minutes = next((m for m in _MINUTES if m >= least), ceil(least / 1440) * 1440)
        midnight, gap = datetime.combine(first, time()), timedelta(minutes=minutes)
        skipped = ceil((first - midnight) / gap)
        dates = [midnight + gap * k for k in range(skipped, skipped + _MOST_TICKS)]
        found = [
            (calendar.time_of(d), f"{d:%H:%M}" if d.time() != time() else f"{d:%a} {d.day} {d:%b}")
            for d in dates
        ]
        opening = calendar.moment(low)
    else:
        least_gap = (high - low) / _MOST_TICKS
        power = Fraction(10) ** (len(str(ceil(least_gap * 10**9))) - 10)
        size = next(power * k for k in (1, 2, 5, 10) if power * k >= least_gap)
        times = [size * (ceil(low / size) + k) for k in range(_MOST_TICKS)]
        found, opening = [(when, shown(when)) for when in times], shown(low)
    room = (high - low) / _MOST_TICKS
    after = low + room * (Fraction(3, 2) if first else 1)
    return [(low, opening), *((when, text) for when, text in found if after <= when <= high - room)]
