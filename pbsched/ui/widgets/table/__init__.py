"""The table component, which works as a spreadsheet does. The scripts here are its other half.

Every cell is text, and is read by the same code as a file's.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple

import streamlit as st

from pbsched.errors import Located
from pbsched.model.fields import MAX_JOBS, Field
from pbsched.model.numbers import rounded
from pbsched.ui import edits, scripts
from pbsched.ui.widgets import text
from pbsched.ui.workspace.rows import Grid
from pbsched.ui.workspace.state import Workspace
from pbsched.writing import display

STYLE = Path(__file__).with_name("style.css")
_FRAME = Path(__file__).with_name("frame.html").read_text(encoding="utf-8")
_MOST_MARKED = 2000
_OUTBOX_SCRIPT = scripts.beside(__file__, "outbox")
_SCRIPT = scripts.beside(__file__, "state", "edits", "clipboard", "drawing", "commands", "events")


class Column(NamedTuple):
    """A column on screen, which shows the cell at this `place` of each row."""

    place: int
    heading: str
    help: str = ""


def column(place: int, heading: str, field: Field) -> Column:
    """Return a column whose help says what to type in it."""
    how = " Type x or yes." if field.kind == "flag" else ""
    return Column(place, heading, field.help + how)


def connect(work: Workspace) -> None:
    """Draw the outbox, an unseen component that sends the tables' edits until they are confirmed.

    It must be outside the pages, so that a change of page carries its edits.
    """
    data = {"session": work.editing.session, "taken": work.editing.taken}
    mount = st.components.v2.component("pbsched_outbox", js=_OUTBOX_SCRIPT)
    with st.container(key="unseen-outbox"):
        mount(key=edits.OUTBOX, data=data, on_edits_change=lambda: None)


def edit(
    work: Workspace,
    name: str,
    title: str,
    columns: Sequence[Column],
    *,
    beside: Grid = (),
    problems: Iterable[Located] = (),
    picked: Sequence[int] | None = None,
    in_dialog: bool = False,
    has_recipes: bool = False,
) -> None:
    """Draw the table of this name in `work.editing`.

    Each row goes on with its cells `beside`, which cannot be edited. The cells with `problems` are
    marked, and so are the rows in the `picked` places. Unless that is None, a click on a row's
    number picks it. A table that `has_recipes` also reports when the user leaves a typed row.

    A table `in_dialog` sends its own edits. The outbox would start a run of the whole page, in
    which Streamlit builds the dialog anew and the focus is lost.
    """
    editing = work.editing
    table = editing.tables[name]
    if in_dialog:
        edits.take(work, f"table-{name}")
    rows = (
        [row + more for row, more in zip(table.rows, beside, strict=True)] if beside else table.rows
    )
    fields = dict(enumerate(table.fields))
    cells = itemgetter(*(each.place for each in columns))
    problems = [*problems]
    data = {
        "columns": [each._asdict() | {"field": fields.get(each.place)} for each in columns],
        "rows": [(row_id, *cells(row)) for row_id, row in zip(table.ids, rows, strict=True)],
        "marks": [
            (table.ids[each.spot.row - 1], each.spot.field, text.for_the_app(each))
            for each in problems[:_MOST_MARKED]
        ],
        "problems": len(problems),
        "picked": None if picked is None else [table.ids[place] for place in picked],
        "session": editing.session,
        "taken": editing.taken,
        "inDialog": in_dialog,
        "hasRecipes": has_recipes,
        "view": work.view,
        "mostRows": MAX_JOBS,
    }
    _draw(name.partition("-")[0], name, title, data)


def show(name: str, title: str, headings: Sequence[str], rows: Grid) -> None:
    """Draw a table that can be searched, sorted and copied from, but not edited."""
    columns = [Column(place, heading)._asdict() for place, heading in enumerate(headings)]
    numbered = [(k, *row) for k, row in enumerate(rows)]
    _draw(name, name, title, {"columns": columns, "rows": numbered, "marks": []})


@lru_cache(maxsize=20_000)  # An edit leaves most numbers as they are. A fraction is slow to hash.
def _number_text(numerator: int, denominator: int) -> str:
    return f"{rounded(numerator / denominator):.15g}"


def texts(rows: Sequence[Mapping[str, object]]) -> tuple[list[str], Grid]:
    """Return the headings and cells of a result's rows. Numbers are as a spreadsheet reads them."""

    def cell(value: object) -> str:
        if type(value) is Fraction:
            return _number_text(*value.as_integer_ratio())
        return display.cell_text(value)

    headings = [*map(display.heading, rows[0])]
    return headings, tuple(tuple(cell(row[key]) for key in rows[0]) for row in rows)


def _draw(kind: str, name: str, title: str, data: dict[str, Any]) -> None:
    """Mount a table. The browser runs a copy of the script for each `kind` of table.

    The server keeps each copy for good. So tables that come one after another in the same place,
    such as "plan-7" and "plan-8", are of one kind.
    """
    script = f"const KIND = {json.dumps(kind)}, FRAME = {json.dumps(_FRAME)};\n{_SCRIPT}"
    mount = st.components.v2.component(f"pbsched_table_{kind}", js=script, isolate_styles=False)
    packed = json.dumps(data | {"name": name, "title": title}, separators=(",", ":"))
    mount(key=f"table-{name}", data=packed, on_edits_change=lambda: None)
