"""The workbook's Gantt chart, drawn in cells so that every spreadsheet program shows it.

A column begins wherever something begins or ends, and is as wide as the time until the next.
"""

from bisect import bisect_left
from collections.abc import Sequence
from datetime import datetime, time, timedelta
from fractions import Fraction
from itertools import pairwise
from math import ceil

from pbsched.errors import counted, listed
from pbsched.model import Batch, Calendar, Schedule
from pbsched.model.numbers import shown
from pbsched.reading.contents import GANTT_SHEET
from pbsched.writing.sheets import HEAD, Book, Look

_STEPS, _PIXELS = 450, 2  # The time axis has this many steps, each this wide.
_MOST_ROWS, _MOST_TICKS = 100, 10
_LABELS = {"Batch": 9, "Jobs": 30}  # With their widths.
_COLOURS = {
    "on time": "#2F6FB5",
    "tardy": "#E0524D",
    "unattended": "#FBF1D5",
    "closed": "#DDE1E7",
    "service": "#BFE5D2",
}  # Of intervals that overlap, the later kind shows.
_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440, 2880, 4320, 10080, 20160, 40320)


def add(book: Book, schedule: Schedule) -> None:
    """A row a batch, or for many batches a row for each run of them."""
    instance, size = schedule.instance, ceil(len(schedule.batches) / _MOST_ROWS)
    low, high = instance.start, max(schedule.makespan, instance.start + Fraction(1, 10**6))

    def step(when: Fraction) -> int:
        return round((min(max(when, low), high) - low) / (high - low) * _STEPS)

    def span(start: Fraction, end: Fraction) -> tuple[int, int]:
        first = min(step(start), _STEPS - 1)
        return first, max(step(end), first + 1)

    groups = [schedule.batches[k : k + size] for k in range(0, len(schedule.batches), size)]
    bars = [{(*span(b.start, b.end), bool(b.tardy)) for b in group} for group in groups]
    stops = {
        ([*_COLOURS].index(stop.kind), *span(stop.start, stop.end), stop.kind)
        for stop in instance.shop[0].availability.until(high)
        if stop.end > low and stop.start < high
    }
    ticks = {step(when): label for when, label in _ticks(instance.calendar, low, high)}
    cuts = {0, _STEPS, *ticks, *(x for stop in stops for x in stop[1:3])}
    edges = sorted(cuts | {x for row in bars for bar in row for x in bar[:2]})

    def columns(start: int, end: int) -> range:
        return range(*(len(_LABELS) + bisect_left(edges, x) for x in (start, end)))

    sheet = book.add_printed(GANTT_SHEET, instance.name)
    sheet.freeze_panes(1, len(_LABELS))
    for k, (label, width) in enumerate(_LABELS.items()):
        book.put(sheet, 0, k, label, HEAD)
        sheet.set_column(k, k, width)
    for k, (start, end) in enumerate(pairwise(edges), len(_LABELS)):
        sheet.set_column_pixels(k, k, (end - start) * _PIXELS)
        book.put(sheet, 0, k, ticks.get(start), {"bottom": 1, "left": int(start in ticks)})
    shade = {k: kind for _, start, end, kind in sorted(stops) for k in columns(start, end)}
    for number, (group, row) in enumerate(zip(groups, bars, strict=True), 1):
        first = (number - 1) * size + 1
        name = f"B{first}" + f"–{first + len(group) - 1}" * (len(group) > 1)
        book.put(sheet, number, 0, name, {})
        book.put(sheet, number, 1, _jobs(group), {"shrink": True})
        painted = dict(shade)
        for start, end, tardy in sorted(row, key=lambda bar: bar[2]):
            painted |= dict.fromkeys(columns(start, end), "tardy" if tardy else "on time")
        for k, kind in painted.items():
            book.put(sheet, number, k, None, _fill(kind))
    kinds = [kind for kind in _COLOURS if kind in ("on time", "tardy", *shade.values())]
    for number, kind in enumerate(kinds, len(groups) + 2):
        book.put(sheet, number, 0, None, _fill(kind))
        book.put(sheet, number, 1, "With a tardy job" if kind == "tardy" else kind.capitalize(), {})


def _fill(kind: str) -> Look:
    return {"bg_color": _COLOURS[kind]}


def _jobs(group: Sequence[Batch]) -> str:
    names = [name for batch in group for name in batch.names]
    text = listed(names)
    return text if len(text) <= _LABELS["Jobs"] + 4 else counted(len(names), "job")


def _ticks(calendar: Calendar, low: Fraction, high: Fraction) -> list[tuple[Fraction, str]]:
    """Round times, each with room on its right for its label."""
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
    return [(low, opening), *(tick for tick in found if after <= tick[0] <= high - room)]
