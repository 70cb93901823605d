"""What an export changes, told by order, with the means to refuse any of it.

An export is the day's file of orders from the shop's own system. A `Settled` holds the scenario
from before and after it is taken. A refusal is an answer to the update, which is then worked out
again.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import streamlit as st

from pbsched.days.memory import Memory
from pbsched.days.merging import MINE, cell_name, worded
from pbsched.days.updating import Settled
from pbsched.errors import counted, listed
from pbsched.model.fields import JOB
from pbsched.model.jobs import order_of
from pbsched.reading.columns import words
from pbsched.reading.options import Answer
from pbsched.reading.statuses import CANCELLED, HELD, WAITING
from pbsched.ui.widgets import text
from pbsched.ui.widgets.layout import sentence
from pbsched.ui.workspace.state import Workspace

_KINDS = _NEW, _BACK, _CHANGED, _GONE = "new", "released", "changed", "finished or gone"
# This kind is not among those that the summary counts, as the update's notes name such orders.
_HELD = "on hold"
# By what happens to a whole order, the button that refuses that, and the status that it gives.
_REFUSALS = {
    _NEW: ("Leave it out", CANCELLED),
    _BACK: ("Hold it today", HELD),
    _GONE: ("Keep it", WAITING),
    _HELD: ("Plan it today", WAITING),
}
_MOST_NAMED, _MOST_LISTED = 6, 300


class Change(NamedTuple):
    """One thing that an export changes, and the answer that would refuse it."""

    kind: str
    order: str
    text: str
    refusal: Answer | None


def summary(state: Settled, *, has_orders: bool) -> list[Change]:
    """Say in a few lines what has happened, and return each change."""
    instance = state.instance
    running = [lock for lock in instance.locked if (lock.end or instance.start) > instance.start]
    busy = f"{counted(len(running), 'load')} in the oven." if running else "Nothing is in the oven."
    if not has_orders:
        done = sum(lock.end is not None for lock in instance.locked) - len(running)
        st.markdown(f"By the plan, **{counted(done, 'batch')} done**. {busy}")
        return []
    changes, lines = [*_of_orders(state), *_of_cells(state)], []
    for kind in _KINDS:
        if orders := [*dict.fromkeys(change.order for change in changes if change.kind == kind)]:
            lines.append(f"**{len(orders):,} {kind}:** {text.plain(listed(orders, _MOST_NAMED))}.")
    notes = (f":orange[{text.plain(note)}]" for note in state.notes)
    st.markdown("  \n".join([*(lines or ["No order is new, changed or gone."]), busy, *notes]))
    return changes


def _of_orders(state: Settled) -> Iterator[Change]:
    """Yield each order that comes, goes or is held, and each step that is added or gone."""
    before = state.before.instance
    old, new = before.by_name, state.instance.by_name
    staying = {*map(order_of, old.values())} & {*map(order_of, new.values())}
    aside, seen = {job.name for job in Memory.of(before).held}, set[str]()
    for name in (*state.lists["new"], *state.lists["left"]):
        order = order_of(new.get(name) or old[name])
        kind = _GONE if name not in new else _BACK if name in aside else _NEW
        # Only a step comes or goes, and its order stays. A recorded step that leaves is no news.
        if kind != _BACK and order in staying:
            if kind == _NEW or name not in before.recorded:
                what = "added" if kind == _NEW else "done or gone"
                yield Change(_CHANGED, order, f"{name} is {what}", None)
        elif order not in seen:
            seen.add(order)
            yield _whole_order(kind, order)
    # A stranded order waits for an oven that is down. The others that are set aside are on hold.
    for order in Memory.of(state.instance).orders_aside(stranded=False):
        yield _whole_order(_HELD, order)


def _whole_order(kind: str, order: str) -> Change:
    label, status = _REFUSALS[kind]
    return Change(kind, order, f"is {kind}", Answer(label, "status", {order: status}))


def _of_cells(state: Settled) -> Iterator[Change]:
    """Yield each cell that changes. One that an order's steps share comes only once."""
    seen = set[str]()
    for name in state.lists["changed"]:
        old, new = state.before.instance.by_name[name], state.instance.by_name[name]
        for key in JOB:
            was, now, cell = getattr(old, key), getattr(new, key), cell_name(old, key)
            if was != now and key != "after" and cell not in seen:
                seen.add(cell)
                before, after = (worded(state.instance, key, value) for value in (was, now))
                step = "" if cell.startswith(f"{order_of(old)}.") else f"{name}, "
                said = f"{step}{words(key)} {before} → {after}"
                refusal = Answer(f"Keep {before}", "prefer", {cell: MINE})
                yield Change(_CHANGED, order_of(new), said, refusal)


def every_change(work: Workspace, changes: list[Change]) -> None:
    """List the changes, each with a button that refuses it."""
    box = st.expander("See each change, or refuse it", key="every change", on_change="rerun")
    with box, st.container(gap="xxsmall"):
        for k, change in enumerate(changes[:_MOST_LISTED] if box.open else ()):
            with sentence(f"**{text.plain(change.order)}** {text.plain(change.text)}"):
                if answer := change.refusal:
                    key, refuse = f"refuse {k} {answer.typed}", partial(work.uploads.reply, answer)
                    st.button(text.plain(answer.label), key, on_click=refuse)
        if box.open and len(changes) > _MOST_LISTED:
            st.caption(f"{len(changes) - _MOST_LISTED:,} more are not listed.")
