"""The oven's lane of batches, which the Gantt chart and the comparison both draw."""

from collections.abc import Mapping

from pbsched.charts import style
from pbsched.charts.canvas import Canvas, Tint
from pbsched.charts.style import safe
from pbsched.model import Batch, Instance, Schedule, ShopOven
from pbsched.model.numbers import shown
from pbsched.model.times.intervals import Occurrence

MOST_LABELLED = 60  # Text on bars makes a chart some thirty times slower to paint.
Tints = Mapping[str | None, Tint]  # By family. Empty unless colours show families.


def family_tints(instance: Instance) -> Tints:
    """Return each family's name in the legend and its colour, or nothing if there are no families.

    Families that only the recipes or set-ups name take their turn too, if there are colours
    enough. So a family keeps its colour on a morning when another has no orders.
    """
    palette = style.SHEET["families"]
    families = {job.family for job in instance.jobs}
    known = families | {each.family for each in instance.recipes} | {s.to for s in instance.setups}
    if not any(families):
        return {}
    named = sorted(filter(None, known if len(known) <= len(palette) else families))
    # The last colour is shared by the jobs with no family and the families that get no colour. If
    # there are none of either, a family may have it.
    *colours, spare = palette
    if len(families) <= len(palette) and None not in families:
        colours.append(spare)
    rest = Tint("Other families" if len(named) > len(colours) else "No family", spare)
    own = zip(named, colours, strict=False)
    return dict.fromkeys(families, rest) | {name: Tint(safe(name, 20), hue) for name, hue in own}


def shade(canvas: Canvas, stop: Occurrence, top: float, bottom: float) -> None:
    """Shade the time of a stop, by its kind."""
    look = "off hours" if stop.kind == "closed" and stop.position is None else stop.kind
    canvas.area(look, stop.start, stop.end, top, bottom)


def hover(schedule: Schedule, batch: Batch) -> str:
    """Return what shows while the pointer rests on a batch."""
    instance = schedule.instance
    where = f" in {safe(batch.oven)}" if batch.oven else ""
    at, span = instance.calendar.moment, instance.calendar.length
    hovers = [
        f"<b>Batch {schedule.number_of(batch)}</b>{where}: {style.names(batch.names)}",
        f"From {at(batch.start)} to {at(batch.end)}",
        batch.state_at(instance.start).capitalize()
        or f"Base time {span(batch.base_time)}, deterioration {span(batch.deterioration)}",
        f"Allowance {span(batch.allowance)}, from {at(batch.unload)}" if batch.allowance else "",
        f"Margin: may go in {span(spare)} later" if (spare := schedule.spare_wait(batch)) else "",
        f"Waited {span(batch.wait)}" if batch.wait else "",
        f"Held back for {safe(batch.held_for)}" if batch.held_for else "",
        *(
            f"{noun.capitalize()} {shown(amount)} of {shown(limit)}"
            for noun, amount, limit in batch.fills(instance.oven_named(batch.oven))
        ),
        f"Set-up {span(batch.setup)}" if batch.setup else "",
        f"Family {safe(batch.family)}" if batch.family else "",
        f"Tardy: {style.names([job.name for job in batch.tardy])}" if batch.tardy else "",
    ]
    return "<br>".join(filter(None, hovers))


def draw_batches(
    canvas: Canvas,
    schedule: Schedule,
    oven: ShopOven,
    y: float,
    width: float,
    tints: Tints,
    *,
    slim: bool = False,
) -> None:
    """Draw an oven's batches as base time and deterioration, with the set-ups and waits between.

    The bars are centred on the height `y`, and are `width` thick. A `slim` lane is one of many, and
    leaves the waits out.
    """
    instance, batches = schedule.instance, schedule.by_oven[oven.name]
    few = len(schedule.batches) <= MOST_LABELLED
    is_edged = few or (instance.orders.are_linked and len(batches) <= MOST_LABELLED)
    for batch in batches:
        start, end, place = batch.start, batch.end, schedule.batch_of(batch.jobs[0].name)
        if batch.wait and not slim:
            canvas.line("waiting", batch.free, start - batch.setup, y)
        if batch.setup:
            look = "edged set-up" if few else "set-up"
            canvas.bar(look, start - batch.setup, start, y, width=width / 2)
        is_done = batch.state_at(instance.start) == "done"
        look, tint = ("done batch", None) if is_done else ("batch", tints.get(batch.family))
        base_end, label = start + batch.base_time, f"B{schedule.label(place)}" if few else ""
        canvas.bar(look, start, base_end, y, tint=tint, width=width, text=label)
        if batch.deterioration:
            canvas.bar("deterioration", base_end, batch.unload, y, width=width)
        if batch.allowance:
            canvas.bar("allowance", batch.unload, end, y, width=width)
        if margin := schedule.spare_wait(batch):
            canvas.line("margin", start, start + margin, y - 0.4 * width)
        # A "cover" lies unseen over the whole batch, and takes the pointer for all its parts.
        pointed = {"hovertext": hover(schedule, batch), "customdata": ["batch", place]}
        canvas.bar("edged cover" if is_edged else "cover", start, end, y, width=width, **pointed)
        if few and end - start < canvas.axis.margin / 4:  # It is too short to see.
            canvas.mark("thin batch", start, y, **pointed)
