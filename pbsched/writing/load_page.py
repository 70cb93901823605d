"""The load list as HTML, for the screen, the printer and the report."""

from markupsafe import Markup

from pbsched.model import Instance, Schedule
from pbsched.writing import html, load_list

_LONG, _PAGE = 16, 90  # Characters: of a date, which never wraps, and of a printed line.


def table(
    instance: Instance, oven: str | None, rows: list[load_list.Row], *, is_for_paper: bool = False
) -> Markup:
    """Return one oven's list. On paper each batch has room for its real times and initials."""
    texts = [{k: load_list.text(k, cell, instance.calendar) for k, cell in r.items()} for r in rows]
    keys = [key for key in rows[0] if key not in load_list.OF_BATCH]
    columns, lines = [*map(load_list.heading, keys)], [[row[k] for k in keys] for row in texts]
    width = sum(min(max(map(len, own)), _LONG) + 2 for own in zip(columns, *lines, strict=True))
    if width > _PAGE and (count := len(instance.detail_headers)):
        for line in lines:  # There are too many columns, so the details share one.
            named = zip(columns[-count:], line[-count:], strict=True)
            line[-count:] = [" · ".join(f"{header}: {text}" for header, text in named if text)]
        columns[-count:] = ["Details"]
    remaining = iter(lines)
    batches = [
        (batch[0], [(row.get("late"), next(remaining)) for row in batch])
        for batch in load_list.by_batch(texts)
    ]
    return html.render(
        "loads", oven=oven, columns=columns, batches=batches, is_for_paper=is_for_paper
    )


def sheets(schedule: Schedule, period: load_list.Period) -> str:
    """Return a page with just the lists of a period, one oven to a sheet."""
    instance, at = schedule.instance, schedule.instance.calendar.moment
    lists = load_list.by_oven(schedule, period).items()
    until = "" if period.last is None else f" until {at(period.last)}"
    return html.render(
        "sheets",
        title=instance.name or "Load list",
        period=f"Loads from {at(instance.start if period.first is None else period.first)}{until}",
        tables=[table(instance, oven, rows, is_for_paper=True) for oven, rows in lists],
    )
