"""What was understood of a file, and beside it the open questions, with their answers."""

from collections.abc import Iterable

import streamlit as st

from pbsched.cells.text import without_noise
from pbsched.errors import quoted
from pbsched.model.fields import TABLES
from pbsched.reading import meaning
from pbsched.reading.options import Question
from pbsched.reading.rows.details import as_seen
from pbsched.reading.tables import Table
from pbsched.ui.pages.planner.opening.attempt import Attempt
from pbsched.ui.widgets import dialogs, text
from pbsched.ui.workspace.pages import Answers
from pbsched.writing import display

MOST_COLUMNS = 200
_MOST_ROWS = 5


def heading(name: str) -> str:
    return meaning.words(name).capitalize() if name.endswith("_clock") else display.heading(name)


def preview(tables: Iterable[Table], questions: Iterable[Question]) -> None:
    asked = {question.header for question in questions}
    for table in tables:
        headers, named = table.headers[:MOST_COLUMNS], {k: n for n, k in table.mapping.items()}
        spare = "Detail" if table.kind == "jobs" else "Not used"
        read_as = [heading(named[k]) if k in named else spare for k in range(len(headers))]
        rows = [
            [
                as_seen(without_noise(row[k]))[:40] if k < len(row) else ""
                for k in range(len(headers))
            ]
            for _, row in table.rows[:_MOST_ROWS]
        ]
        marks = {(0, k): "won" for k in named}
        marks |= {(1, k): "source" for k, header in enumerate(headers) if header in asked}
        st.caption(f"{TABLES[table.kind][0]}: how each column was read")
        text.grid([read_as, headers, *rows], marks)


def is_for_capacity(question: Question) -> bool:
    return any(answer.option == "capacity" for answer in question.answers)


def capacity(attempt: Attempt, answers: Answers, key: str) -> None:
    """The box stays once it is filled, so that it can be corrected."""
    jobs = attempt.found.get("jobs")
    question = next(filter(is_for_capacity, attempt.questions), None)
    if not jobs or jobs.own or not (question or attempt.base.capacity):
        return
    with st.container(border=True):
        size = jobs.mapping.get("size")
        source = f" The sizes are in {quoted(jobs.headers[size])}." if size is not None else ""
        st.markdown(text.plain("How much does the oven hold?" + source))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.session_state[key] = attempt.base.capacity
            st.text_input(
                "Capacity",
                key=key,
                placeholder="Such as 1200",
                width=150,
                on_change=lambda: setattr(answers, "capacity", st.session_state[key]),
            )
            if question:
                dialogs.answer_buttons(question, answers.take, "capacity")
        if attempt.capacity_problem:
            text.warnings([attempt.capacity_problem])
