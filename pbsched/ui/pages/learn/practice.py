"""Practice: the student fills in DP2's table or DP1's row, cell by cell.

These are the paper's two dynamic programmes. DP2's cell H(z, j) is the earliest end of the j
shortest jobs at a cost of exactly z. DP1's cell F(j) is their earliest end if none may end more
than a threshold Y after it is due. A cell that no plan reaches is ∞.
"""

from collections.abc import Callable
from functools import partial
from math import ceil

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.errors import InputError, counted
from pbsched.lessons.attempt import Attempt
from pbsched.lessons.exercise import exercise
from pbsched.lessons.notation import batch_text, jobs_table, number, setting
from pbsched.lessons.practice import WORDS, Practice, read
from pbsched.lessons.table import Cell
from pbsched.lessons.trace import Trace
from pbsched.model import Instance
from pbsched.samples import PAPER, samples
from pbsched.ui.pages.learn import controls
from pbsched.ui.widgets import text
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
        instance = (
            exercise(controls.exercise_number()) if source == "exercise" else samples()[PAPER]
        )
        threshold = _threshold(instance) if table == "dp1" else None
    put_in_address(threshold=threshold, **({} if source == "exercise" else {"seed": None}))
    practice = Practice(instance, threshold)
    attempts = work.lessons.attempts
    name = instance.name if threshold is None else f"{instance.name}, Y = {threshold}"
    # It is taken out and put back so that it comes last, as only the latest attempts are saved.
    attempt = attempts[name] = attempts.pop(name, Attempt())
    # A link may skip ahead, but it never takes back the student's work.
    attempt.at = min(max(attempt.at, controls.linked("step", 1) - 1, 0), len(practice.cells))
    put_in_address(step=attempt.at + 1)
    left, right = (column.container(gap="xsmall") for column in st.columns([6, 7], gap="medium"))
    with left:
        st.markdown(practice.goal)
        text.grid(jobs_table(practice.trace, named=False))
        st.markdown(setting(practice.trace))
        _table(practice, attempt)
    with right:
        if attempt.at < len(practice.cells):
            _fill(practice, attempt)
        else:
            _end(practice, attempt)
        if attempt.at:
            restart = partial(attempts.update, {name: Attempt()})
            st.button("Start again", icon=":material/replay:", on_click=restart)


def _threshold(instance: Instance) -> int:
    """Draw the box for DP1's threshold Y, which starts at the optimum, and return Y."""
    best = Trace(instance, "max_tardiness").paper.best
    assert best is not None
    key = f"threshold {instance.name}"
    return controls.whole_number("threshold", "Y", key, ceil(best.cost or 0), _MOST_Y)


def _table(practice: Practice, attempt: Attempt) -> None:
    """Draw the table as far as it is filled in, with the cell that is asked for marked."""
    grid = practice.grid(attempt.at)
    if attempt.at < len(practice.cells):
        cell = practice.cells[attempt.at]
        grid[cell.row][cell.j] = "?"
        marks = {c.spot: "source" for k, c in enumerate(practice.cells) if k in attempt.shown}
        marks[cell.spot] = "current"
    else:
        path, asked = attempt.path(practice)
        marks = practice.marks(path, "won") | ({asked.spot: "current"} if asked else {})
        marks |= {spot: f"{marks.get(spot, '')} missed" for spot in attempt.review(practice)}
    with st.container(key="table"):
        text.grid(grid, marks, "large" if len(practice.jobs) < 6 else "")


def _fill(practice: Practice, attempt: Attempt) -> None:
    """Ask for the next cell, and show the reply to the last entry, any hint and the rule."""
    cell = practice.cells[attempt.at]
    with controls.question():
        _ask(practice, attempt, cell)
    with controls.reply():
        _reply(attempt)
        if attempt.hints:
            _hint(practice, cell, attempt.hints)
    steps = "\n".join(f"{k}. {line}" for k, line in enumerate(practice.rule, 1))
    st.markdown(f"**The rule for a cell**\n{steps}")


def _ask(practice: Practice, attempt: Attempt, cell: Cell) -> None:
    """Draw the box for a cell's value, with its buttons."""
    form = st.container(key="entry").form("practice", clear_on_submit=True, border=False)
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
        st.form_submit_button("Check", type="primary", on_click=_check, args=(practice, attempt))
        offer = partial(_offer, st.form_submit_button, attempt)
        offer("Hint", attempt.hint, disabled=attempt.hints > 1)
        offer("Show me", partial(attempt.show, practice))
        if practice.is_dp2:
            about = "Enter ∞ for this cell and for all the cells below it."
            offer(
                "∞ to the bottom",
                partial(attempt.enter, practice, None, to_bottom=True),
                help=about,
            )


def _offer(
    button: Callable[..., bool],
    attempt: Attempt,
    label: str,
    act: Callable[[], None],
    **more: object,
) -> None:
    """Draw a button that acts only on the question that it was drawn for.

    On a slow connection, a student presses again before the next question has arrived.
    """

    def asked() -> tuple[int, int]:
        return attempt.at, len(attempt.traced)

    def press(drawn_for: tuple[int, int]) -> None:
        if asked() == drawn_for:
            act()

    button(label, key=f"{label} {asked()}", on_click=press, args=(asked(),), **more)


def _check(practice: Practice, attempt: Attempt) -> None:
    """Take the entry. The box is empty at a second press, which leaves the reply to the first."""
    if attempt.at == len(practice.cells):
        return
    if not (typed := st.session_state[_ENTRY].strip()):
        ask = f"Type the value of {practice.cells[attempt.at].name} first."
        attempt.reply = attempt.reply or ("unread", ask)
        return
    try:
        attempt.enter(practice, read(typed))
    except InputError as error:
        attempt.reply = "unread", text.bullets(error.problems)


def _reply(attempt: Attempt) -> None:
    if attempt.reply:
        boxes = {"right": st.success, "shown": st.info, "wrong": st.warning, "unread": st.error}
        boxes[attempt.reply[0]](attempt.reply[1])


def _hint(practice: Practice, cell: Cell, hints: int) -> None:
    """List the candidates to try, and from the second hint on their times."""
    task = f"Which cost exactly {cell.z}?" if practice.is_dp2 else "Which meet their deadlines?"
    more = "" if hints > 1 else " Another hint gives their times."
    rows = practice.hint(cell, timed=hints > 1)
    st.markdown(f"{counted(len(rows) - 1, 'candidate')} to try. {task}{more}")
    text.grid(rows)


def _end(practice: Practice, attempt: Attempt) -> None:
    """Show what the finished table says, its plan traced back, and the cells to look at again."""
    with controls.reply():
        _reply(attempt)
        with st.container(border=True, gap="xsmall"):
            st.markdown(f"**Finished.** {practice.meaning}")
            _trace(practice, attempt)
    st.markdown(attempt.score(practice))
    if review := attempt.review(practice):
        st.markdown("**Cells to look at again,** which are framed in the table")
        st.markdown("\n".join("- " + "\n  - ".join(lines) for lines in review.values()))


def _trace(practice: Practice, attempt: Attempt) -> None:
    """Show the plan as far as it is traced back, and ask for the last batch of the next cell."""
    path, asked = attempt.path(practice)
    if lines := [
        f"1. {practice.cell_of(move).name} = {number(move.end)} is {practice.candidate(move)}."
        for move in path
    ]:
        st.markdown("\n".join(lines))
    if asked and asked.best:
        st.markdown(WORDS["trace"].format(cell=asked.name, end=number(asked.value)))
        # Each answer is a last batch, which has the jobs i+1 to j.
        answers = {batch_text(i, asked.j): i for i in reversed(range(asked.j))}
        with st.container(horizontal=True, gap="xsmall"):
            for label, i in (answers | {"Show me": asked.best.i}).items():
                _offer(st.button, attempt, label, partial(attempt.trace, asked, i))
    elif path:
        plan = "".join(batch_text(move.i, move.j) for move in reversed(path))
        st.markdown(f"That leads back to the start, so the plan is **{plan}**.")
