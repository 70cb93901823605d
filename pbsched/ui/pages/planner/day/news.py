"""What an export changes, told by order, with the means to refuse any of it."""

from collections.abc import Iterator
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
from pbsched.ui.workspace.state import Workspace

_KINDS = _NEW, _BACK, _CHANGED, _GONE = "new", "released", "changed", "finished or gone"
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
    changes, lines = [*_changes(state)], []
    for kind in _KINDS:
        if orders := [*dict.fromkeys(change.order for change in changes if change.kind == kind)]:
            lines.append(f"**{len(orders):,} {kind}:** {text.plain(listed(orders, _MOST_NAMED))}.")
    notes = (f":orange[{text.plain(note)}]" for note in state.notes)
    st.markdown("  \n".join([*(lines or ["No order is new, changed or gone."]), busy, *notes]))
    return changes


def _changes(state: Settled) -> Iterator[Change]:
    """Yield each order that comes, goes or is held, and each cell that changes."""
    old, new = state.before.instance.by_name, state.instance.by_name
    were, are = ({order_of(job) for job in jobs.values()} for jobs in (old, new))
    lists, seen = state.lists, set[object]()
    aside = {job.name for job in Memory.of(state.before.instance).held}
    for name in (*lists["new"], *lists["left"]):
        order = order_of(new.get(name) or old[name])
        if name in aside and name in new:
            if order not in seen:
                seen.add(order)
                yield Change(
                    _BACK, order, "is released", Answer("Hold it today", "status", {order: HELD})
                )
        elif order in were and order in are:
            if name in new or name not in state.before.instance.recorded:
                yield Change(
                    _CHANGED, order, f"{name} is {'added' if name in new else 'done or gone'}", None
                )
        elif order not in seen:
            seen.add(order)
            kind, status = (_NEW, CANCELLED) if name in new else (_GONE, WAITING)
            label = "Leave it out" if name in new else "Keep it"
            yield Change(kind, order, f"is {kind}", Answer(label, "status", {order: status}))
    for order in Memory.of(state.instance).orders_aside(stranded=False):
        yield Change(HELD, order, "is on hold", Answer("Plan it today", "status", {order: WAITING}))
    for name in lists["changed"]:
        for key in (key for key in JOB if key != "after"):
            was, now, cell = (
                getattr(old[name], key),
                getattr(new[name], key),
                cell_name(old[name], key),
            )
            if was != now and cell not in seen:
                seen.add(cell)
                before, after = (worded(state.instance, key, value) for value in (was, now))
                step = "" if cell.startswith(f"{order_of(old[name])}.") else f"{name}, "
                refusal = Answer(f"Keep {before}", "prefer", {cell: MINE})
                yield Change(
                    _CHANGED, order_of(new[name]), f"{step}{words(key)} {before} → {after}", refusal
                )


def every_change(work: Workspace, changes: list[Change]) -> None:
    """List the changes, each with a button that refuses it."""

    def refuse(answer: Answer) -> None:
        work.uploads.replies = work.uploads.replies.answered(answer)

    box = st.expander("See each change, or refuse it", key="every change", on_change="rerun")
    with box, st.container(gap="xxsmall"):
        for k, change in enumerate(changes[:_MOST_LISTED] if box.open else ()):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(
                    f"**{text.plain(change.order)}** {text.plain(change.text)}", width="stretch"
                )
                if answer := change.refusal:
                    st.button(
                        text.plain(answer.label),
                        f"refuse {k} {answer.typed}",
                        on_click=refuse,
                        args=(answer,),
                    )
        if box.open and len(changes) > _MOST_LISTED:
            st.caption(f"{len(changes) - _MOST_LISTED:,} more are not listed.")
