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
# For each capacity, the field of a job that counts against it, the question, and an example.
_LIMITS = {
    "capacity": ("size", "How much does the oven hold?", 1200),
    "space_capacity": ("space", "How many baskets or the like fit into the oven?", 6),
}


def heading(name: str) -> str:
    if name == "weight":  # Beside a file's kilograms, that word would mislead.
        return "Importance"
    return meaning.words(name).capitalize() if name.endswith("_clock") else display.heading(name)


def preview(tables: Iterable[Table], questions: Iterable[Question]) -> None:
    asked = {question.header for question in questions}
    for table in tables:
        headers = table.headers[:MOST_COLUMNS]
        named = table.aiding | {k: heading(n) for n, k in reversed(table.mapping.items())}
        spare = "Detail" if table.kind == "jobs" else "Not used"
        read_as = [named.get(k, spare) for k in range(len(headers))]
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
    return any(answer.option in _LIMITS for answer in question.answers)


def capacities(attempt: Attempt, answers: Answers, tag: str) -> None:
    """Draw a box for each capacity that is asked for. It stays, so that it can be corrected."""
    jobs = attempt.found.get("jobs")
    for name, (field, asked, example) in _LIMITS.items() if jobs and not jobs.own else ():
        own = (q for q in attempt.questions if any(a.option == name for a in q.answers))
        question, key = next(own, None), f"{name} {tag}"
        if not jobs or not (question or getattr(attempt.base, name)):
            continue
        with st.container(border=True):
            k = jobs.mapping.get(field)
            source = f" The {field}s are in {quoted(jobs.headers[k])}." if k is not None else ""
            st.markdown(text.plain(asked + source))
            with st.container(horizontal=True, vertical_alignment="bottom"):
                st.session_state[key] = getattr(attempt.base, name)
                st.text_input(
                    display.heading(name),
                    key=key,
                    placeholder=f"Such as {example}",
                    width=150,
                    on_change=lambda n, k: answers.limits.update({n: st.session_state[k]}),
                    args=(name, key),
                )
                if question:
                    dialogs.answer_buttons(question, answers.take, name)
    if attempt.capacity_problem:
        text.warnings([attempt.capacity_problem])
