"""The load list as HTML, for the screen, the printer and the report."""

from markupsafe import Markup

from pbsched.model import Instance, Schedule
from pbsched.model.columns import Row
from pbsched.writing import html, load_list

_LONG, _PAGE = 16, 90  # Characters: of a date, which never wraps, and of a printed line.


def table(
    instance: Instance, oven: str | None, rows: list[Row], *, is_for_paper: bool = False
) -> Markup:
    """Return one oven's list. On paper each batch has room for its real times and initials."""
    texts = [{k: load_list.text(k, cell, instance) for k, cell in r.items()} for r in rows]
    columns = {key: load_list.heading(key) for key in rows[0] if key not in load_list.OF_BATCH}
    width = sum(
        min(max(len(heading), *(len(row[key]) for row in texts)), _LONG) + 2
        for key, heading in columns.items()
    )
    details = [key for key in columns if key not in load_list.HEADINGS]
    if width > _PAGE and details:  # There are too many columns, so the details share one.
        for row in texts:
            row["Details"] = " · ".join(f"{key}: {row[key]}" for key in details if row[key])
        columns = {key: columns[key] for key in columns if key not in details}
        columns["Details"] = "Details"
    return html.render(
        "loads",
        oven=oven,
        columns=columns,
        of_batch={key: load_list.heading(key) for key in rows[0] if key in load_list.OF_BATCH},
        batches=load_list.by_batch(texts),
        is_for_paper=is_for_paper,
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
