"""Showing users' text as text. Most of Streamlit's elements would read it as Markdown."""

import re
from collections.abc import Iterable, Mapping, Sequence
from html import escape

import streamlit as st

_MOST_LISTED = 8
# Streamlit makes links, emoji and arrows of texts such as www.a.com, a@b.com, :smile: and ->, even
# when they are escaped. This finds the places at which an unseen word joiner, U+2060, stops that.
_MAGIC = re.compile(r"(?<=:)(?=[^\s\d])|(?<=www)(?=\.)|(?<=@)|(?<=[-<>~])(?=[->=])", re.IGNORECASE)
# Messages name the command line's options in brackets, as in " (--origin)". The app has a control
# for each.
_OPTION = re.compile(r" \(--(origin|zone|columns|unit|encoding|hours|ovens|recipes)\b[^)]*\)")


def plain(text: str) -> str:
    """Return markdown that shows exactly `text`, on one line."""
    line = _MAGIC.sub("\u2060", " ".join(text.split()))
    escaped = re.sub(r"[\\`*_\[\]<>#|~$&]|^[-+=]", r"\\\g<0>", line)
    # A text that begins with "1." or "1)" would become a numbered list.
    return re.sub(r"^(\d+)([.)])", r"\1\\\2", escaped)


def for_the_app(message: str) -> str:
    """Return a message without the command line's options."""
    return _OPTION.sub("", message)


def bullets(lines: Iterable[str], most: int = _MOST_LISTED) -> str:
    """Return some messages as a Markdown list, or a single one as it is."""
    found = [*map(for_the_app, lines)]
    if len(found) == 1:
        return plain(found[0])
    more = [f"… and {len(found) - most:,} more."] if len(found) > most else []
    return "\n".join(f"- {plain(line)}" for line in [*found[:most], *more])


def problems(lines: Sequence[str]) -> None:
    """Show some errors, in a box that scrolls if they are many."""
    with st.container(height=220 if len(lines) > _MOST_LISTED else "content", border=False):
        st.error(bullets(lines, 200), icon=":material/error:")


def warnings(lines: Sequence[str]) -> None:
    if lines:
        st.warning(bullets(lines, 20), icon=":material/info:")


def grid(
    rows: Sequence[Sequence[str]],
    classes: Mapping[tuple[int, int], str] | None = None,
    kind: str = "",
) -> None:
    """Draw a small table, whose first row has the headings.

    `classes` gives some cells a CSS class, by row and column from 0. `kind` is the whole table's.
    """

    def cell(r: int, c: int) -> str:
        tag = "td" if r else "th"
        return f"<{tag} class='{(classes or {}).get((r, c), '')}'>{escape(rows[r][c])}</{tag}>"

    lines = ("".join(cell(r, c) for c in range(len(row))) for r, row in enumerate(rows))
    st.html(f"<div class='pb-grid {kind}'><table><tr>{'</tr><tr>'.join(lines)}</tr></table></div>")
