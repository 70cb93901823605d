"""The arrangements that the pages use again and again. Each takes `st.container`'s keywords."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.errors import InputError
from pbsched.ui.widgets import text

stack = partial(st.container, gap="xsmall")  # One thing close below the other.
boxes = partial(stack, horizontal=True)  # Labelled boxes side by side, with their labels level.
line = partial(st.container, horizontal=True, vertical_alignment="center")
tight_line = partial(line, gap="xsmall")


def sentence(markdown: str, **options: Any) -> DeltaGenerator:
    """Draw a sentence, and return its line, in which buttons then stand to the right of it."""
    place = line(**options)
    place.markdown(markdown, width="stretch")
    return place


@contextmanager
def problems_shown() -> Iterator[None]:
    """End a block, or a function that this decorates, at an InputError, and show its problems."""
    try:
        yield
    except InputError as error:
        text.problems(error.problems)
