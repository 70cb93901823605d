"""Moving a job, a batch or an interval, by a drop on the chart or from a menu."""

from contextlib import suppress
from typing import Any

import streamlit as st

from pbsched.analysis import moves
from pbsched.analysis.moves import Item, Place
from pbsched.charts import forbidden
from pbsched.errors import InputError, listed
from pbsched.model import Instance, Schedule
from pbsched.ui.widgets import text
from pbsched.ui.workspace.state import Workspace

_MOST_BATCHES = 100  # In the menu.


def move(work: Workspace, schedule: Schedule, item: Item, to: Place) -> None:
    """Move a job or a batch, or note why that is not allowed. Either way it stays picked."""
    # A move that was made on a schedule which has since been replaced is ignored.
    if work.desk.shown is None or work.desk.shown.schedule is not schedule:
        return
    work.desk.pick(item)
    try:
        after = moves.moved(schedule, item, to)
    except InputError as error:
        work.desk.refusal = str(error)
        return
    if after.plan != schedule.plan:
        work.move(after)
        # A batch is picked by its place, which the move has changed. Its first job finds it again.
        if isinstance(number := item[1], int):
            work.desk.pick(["batch", after.batch_of(schedule.batch(number).names[0])])


def drop(work: Workspace, schedule: Schedule, dropped: dict[str, Any]) -> None:
    """Make the move of a drop on the chart."""
    move(work, schedule, tuple(dropped["item"]), Place(*dropped["place"]))


def objection(schedule: Schedule, dropped: dict[str, Any]) -> str:
    """Return why this drop on the chart would be refused, or nothing if it would not."""
    try:
        moves.moved(schedule, tuple(dropped["item"]), Place(*dropped["place"]))
    except InputError as error:
        return str(error)
    return ""


def move_interval(work: Workspace, instance: Instance, drag: dict[str, Any]) -> None:
    """Move a dragged interval, and say where it landed, since its table may be out of view."""
    if work.now.instance != instance:
        return
    with suppress(InputError):  # Dragged past the limits: it springs back.
        work.change(after := forbidden.dragged(instance, drag))
        for new in set(after.forbidden) - set(instance.forbidden):
            start, end = map(instance.calendar.moment, (new.start, new.end))
            st.toast(text.plain(f"{new.label or 'The interval'} is now from {start} to {end}."))


def menu(work: Workspace, schedule: Schedule, item: Item) -> None:
    """Draw the menu of places to move to.

    Places that break a rule come last. Choosing one says which rule.
    """
    found = moves.places(schedule, item, _MOST_BATCHES)
    barred = {place for place in found if moves.objection(schedule, item, place)}
    choices = {
        _words(schedule, item, place) + (" (not allowed)" if place in barred else ""): place
        for place in sorted(found, key=barred.__contains__)
    }

    def chosen() -> None:
        words, st.session_state["move-to"] = st.session_state["move-to"], None
        if words in choices:
            move(work, schedule, item, choices[words])

    locked = schedule.batch(moves.number_of(schedule, item)).locked
    st.selectbox(
        "Move to",
        choices,
        None,
        key="move-to",
        placeholder="Locked" if locked else "Move to…",
        label_visibility="collapsed",
        on_change=chosen,
        disabled=locked or not choices,
    )


def _words(schedule: Schedule, item: Item, place: Place) -> str:
    """Name a place to move to, for the menu."""
    where = f" in {place.oven}" if len(schedule.instance.shop) > 1 else ""
    alone = ", on its own" if item[0] == "job" else ""
    if place.batch is None:
        return f"Last{where}{alone}"
    batch, label = schedule.batch(place.batch), schedule.label(place.batch)
    calendar = schedule.instance.calendar
    if not place.join:
        return f"Before batch {label}{where}{alone}"
    told = calendar.moment(batch.start) if calendar.origin else listed(batch.names, 2)
    return f"Batch {label}{where}: {told}"
