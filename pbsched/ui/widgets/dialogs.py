"""Dialogs that stay open across reruns.

Leaving a table's cell to press a button starts two runs, and the second would close a dialog that
only the button had opened. It would also leave a download that was built from the old value.
"""

from collections.abc import Callable, Sequence

import streamlit as st

from pbsched.days.merging import Replies
from pbsched.reading.options import Answer, Question
from pbsched.ui.widgets import text
from pbsched.ui.widgets.layout import line
from pbsched.ui.workspace.state import workspace

_MOST_ASKED = 6


def button(name: str, icon: str, *, disabled: bool = False) -> None:
    """Draw the button that opens the dialog of this name."""
    st.button(
        name, icon=icon, key=f"dialog {name}", disabled=disabled, on_click=_open, args=(name,)
    )


def _open(name: str) -> None:
    workspace().dialog = name
    forget_replies()


def forget_replies() -> None:
    """Forget what the user has answered to the questions about an upload."""
    uploads = workspace().uploads
    uploads.replies, uploads.passed = Replies(), set()


def close() -> None:
    _open("")


def questions(asked: Sequence[Question], take: Callable[[Answer], None]) -> None:
    """Draw the first few questions, each with a button for each of its answers."""
    for k, question in enumerate(asked[:_MOST_ASKED]):
        with line(border=True, gap="xsmall"):
            st.markdown(text.bullets([question.text]), width="content")
            with st.container(horizontal=True, gap="xsmall", width="content"):
                answer_buttons(question, take, str(k))
    if len(asked) > _MOST_ASKED:
        st.caption(f"{len(asked) - _MOST_ASKED} more follow these.")


def answer_buttons(question: Question, take: Callable[[Answer], None], key: str) -> None:
    """Draw a button for each of a question's answers that has a value ready to take."""
    for answer in question.answers:
        if answer.value is not None:
            name = f"answer {key} {answer.typed}"
            st.button(text.plain(answer.label), name, on_click=take, args=(answer,))
