"""Taking what the user has typed, at the start of every run and on whichever page.

Streamlit drops a run for a newer one, and may interrupt a callback. So nothing here rests on a
single run: the browser sends each edit of a table until it is confirmed, and a control is compared
with its last known value.
"""

from collections.abc import Callable
from typing import Any

import streamlit as st

from pbsched.errors import InputError
from pbsched.ui.workspace.editing import Control, Edit
from pbsched.ui.workspace.state import Workspace

OUTBOX = "outbox"  # The key of the component that carries the tables' edits.


def take(work: Workspace, sender: str = OUTBOX) -> None:
    """Apply each new edit of a table, once and in order, and then each changed control.

    The `sender` is the key of the component that has the edits. A table in a dialog sends its own.
    """
    editing = work.editing
    outbox = st.session_state.get(sender, {}).get("edits")
    if outbox and outbox["session"] == editing.session:
        for edit in (Edit(**each) for each in outbox["edits"]):
            if edit.number > editing.taken:
                editing.taken = edit.number
                editing.tables[edit.table].take(edit)
    for control in [*editing.controls.values()]:
        value = st.session_state.get(control.key, control.value)
        if not control.holds(value):
            control.value, control.problems = value, ()
            try:
                control.take(value)
            except InputError as error:
                control.problems = error.problems


def after_edits(work: Workspace, action: Callable[[], object]) -> Callable[[], None]:
    """Return a callback that takes the edits first. Streamlit calls callbacks before a run."""

    def callback() -> None:
        take(work)
        action()

    return callback


def unless_edited(
    work: Workspace, action: Callable[..., object], *args: object
) -> Callable[[], None]:
    """Return a callback for an offer that was worked out from the tables as they are now.

    After an edit it does nothing, since it would bring the old tables back.
    """
    draft = work.draft
    return after_edits(work, lambda: work.draft == draft and action(*args))


def key(work: Workspace, name: str, value: object, take: Callable[[Any], object]) -> str:
    """Return the key for a widget that is to show this value. `take` gets what the user enters.

    A widget ignores a new default. So if the value has changed in another way, such as by Undo, the
    key is a new one, and Streamlit makes a new widget.
    """
    controls = work.editing.controls
    if name not in controls or not controls[name].holds(value):
        controls[name] = Control(value, take)
    return controls[name].key
