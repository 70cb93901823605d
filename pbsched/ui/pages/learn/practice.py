"""Practice: the student fills in DP2's table or DP1's row, cell by cell."""

from math import ceil

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.errors import InputError, counted
from pbsched.lessons import slips, worked
from pbsched.lessons.exercise import exercise
from pbsched.lessons.practice import Cell, Practice, read, same, written
from pbsched.lessons.trace import Trace
from pbsched.model import Instance
from pbsched.samples import PAPER, samples
from pbsched.ui.pages.learn import controls
from pbsched.ui.pages.learn.exercise import number, whole
from pbsched.ui.widgets import text
from pbsched.ui.workspace.pages import Attempt
from pbsched.ui.workspace.state import Workspace, put_in_address

_TABLES = {"dp2": "DP2's table", "dp1": "DP1's row"}
_SOURCES = {"example": "The paper's example", "exercise": "A numbered exercise"}
_MOST_Y = 99
_TABLE, _ENTRY = "practice table", "practice entry"


def begin(table: str) -> None:
    """Go to this lesson from that of DP2 or DP1."""
    st.session_state.update({"lesson": "practice", _TABLE: table})


def show(work: Workspace, lesson: str, toolbar: DeltaGenerator) -> None:
    with toolbar:
        table = controls.choice("table", "Table", _TABLES, key=_TABLE, width=130)
        first = "exercise" if "seed" in st.query_params else None
        source = controls.choice(
            "on", "Instance", _SOURCES, first=first, key=f"on {lesson}", width=190
        )
        instance = exercise(number()) if source == "exercise" else samples()[PAPER]
        threshold = _threshold(instance) if table == "dp1" else None
    put_in_address(threshold=threshold, **({} if source == "exercise" else {"seed": None}))
    practice = Practice(instance, threshold)
    key = f"cell {instance.name} {threshold}"
    controls.position("step", key, 1, 1, len(practice.cells) + 1)
    attempt, at = work.lessons.attempts.setdefault(key, Attempt()), st.session_state[key] - 1
    left, right = (column.container(gap="xsmall") for column in st.columns([6, 7], gap="medium"))
    with left:
        text.grid(practice.data)
        st.markdown(worked.setting(practice.trace))
        _table(practice, attempt, at)
    with right:
        st.markdown(practice.goal)
        if at < len(practice.cells):
            _ask(practice, attempt, key)
        with st.container(gap="xsmall"):
            _reply(attempt)
            if at == len(practice.cells):
                _end(practice, attempt)
            elif attempt.hints:
                _hint(practice, practice.cells[at], attempt.hints)
        if at < len(practice.cells):
            steps = "\n".join(f"{k}. {line}" for k, line in enumerate(practice.rule, 1))
            st.markdown(f"**The rule for a cell**\n{steps}")
        if at:
            st.button("Start again", icon=":material/replay:", on_click=_again, args=(work, key))


def _threshold(instance: Instance) -> int:
    best = Trace(instance, "max_tardiness").paper.best
    assert best is not None
    key = controls.position(
        "threshold", f"threshold {instance.name}", ceil(best.cost or 0), 0, _MOST_Y
    )
    return whole("Y", key, _MOST_Y)


def _table(practice: Practice, attempt: Attempt, at: int) -> None:
    grid, marks = practice.grid(at), {practice.cells[k].spot: "source" for k in attempt.shown}
    if at < len(practice.cells):
        row, column = spot = practice.cells[at].spot
        grid[row][column], marks[spot] = "?", "current"
    else:
        marks = dict.fromkeys(practice.path, "won")
    with st.container(key="table"):
        text.grid(grid, marks, "large" if len(practice.columns) < 6 else "")


def _ask(practice: Practice, attempt: Attempt, key: str) -> None:
    """The callbacks look up the present cell, as a quick second press comes from an older page."""

    def act(action: str) -> None:
        at = st.session_state[key] - 1
        if at < len(practice.cells):
            st.session_state[key] += _take(practice, attempt, at, action)

    cell = practice.cells[st.session_state[key] - 1]
    form = st.form("practice", clear_on_submit=True, border=False)
    with form.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(f"**{cell.name} =**", width=78)
        st.text_input(
            "Your entry",
            key=_ENTRY,
            placeholder="A number, or - for ∞",
            label_visibility="collapsed",
            autocomplete="off",
            width=170,
        )
        st.form_submit_button("Check", type="primary", on_click=act, args=("check",))
        st.form_submit_button("Hint", on_click=act, args=("hint",), disabled=attempt.hints > 1)
        st.form_submit_button("Show me", on_click=act, args=("show",))
        if practice.is_dp2:
            about = "Enter ∞ for this cell and for all the cells below it."
            st.form_submit_button("∞ to the bottom", help=about, on_click=act, args=("rest",))


def _take(practice: Practice, attempt: Attempt, at: int, action: str) -> int:
    """Answer what the student did at a cell. Gives the number of cells that it fills."""
    cell, typed = practice.cells[at], st.session_state[_ENTRY]
    if action == "hint":
        attempt.hints, attempt.reply = attempt.hints + 1, None
        return 0
    if action == "show":
        attempt.shown.add(at)
        attempt.hints, attempt.reply = 0, ("shown", practice.working(cell, asked=True))
        return 1
    if action == "check" and not typed.strip():
        attempt.reply = "unread", f"Type the value of {cell.name} first."
        return 0
    try:
        entry = read(typed) if action == "check" else None
    except InputError as error:
        attempt.reply = "unread", text.bullets(error.problems)
        return 0
    if not same(entry, cell.value):
        why = "\n\nOr: ".join(slips.answer(practice, cell, entry))
        attempt.reply = "wrong", f"{cell.name} is not {written(entry)}. {why}"
        return 0
    filled = [c for c in practice.cells[at:] if c.j == cell.j] if action == "rest" else [cell]
    if action == "rest" and any(c.best for c in filled):
        attempt.reply = "wrong", f"Not yet: a cell further down column j = {cell.j} is finite."
        return 0
    says = practice.working(cell) if len(filled) == 1 else f"Column j = {cell.j} is complete."
    attempt.solved.update(range(at, at + len(filled)))
    attempt.hints, attempt.reply = 0, ("right", f"Right. {says}")
    return len(filled)


def _reply(attempt: Attempt) -> None:
    if attempt.reply:
        boxes = {"right": st.success, "shown": st.info, "wrong": st.warning, "unread": st.error}
        boxes[attempt.reply[0]](attempt.reply[1])


def _hint(practice: Practice, cell: Cell, hints: int) -> None:
    task = f"Which cost exactly {cell.z}?" if practice.is_dp2 else "Which meet their deadlines?"
    more = "" if hints > 1 else " Another hint gives their times."
    rows = practice.hint(cell, timed=hints > 1)
    st.markdown(f"{counted(len(rows) - 1, 'candidate')} to try. {task}{more}")
    text.grid(rows)


def _end(practice: Practice, attempt: Attempt) -> None:
    with st.container(border=True):
        st.markdown(f"**Finished.** {practice.meaning}")
        st.markdown(
            f"You filled in {len(attempt.solved)} of the {len(practice.cells)} cells yourself."
        )


def _again(work: Workspace, key: str) -> None:
    work.lessons.attempts[key], st.session_state[key] = Attempt(), 1
