"""Shows how a table is read: a row for each column, with its doubts and the means to change it.

A doubt is a question about the reading. Unless it `blocks`, it comes with a proposal that the user
need only confirm. `take` gets each answer, and `tag` stands for the file in the widgets' keys.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

import streamlit as st

from pbsched.cells.text import text_of, without_noise
from pbsched.errors import InputError
from pbsched.model.fields import TABLES
from pbsched.reading.columns import COLUMNS, MASSES, WEEKDAYS, has_support, words
from pbsched.reading.options import Answer, Question, accept
from pbsched.reading.profile import DATE, H_MM, MM_SS, WEEK
from pbsched.reading.proposing import looks
from pbsched.reading.proposing.evidence import Candidate
from pbsched.reading.rows.details import as_seen
from pbsched.reading.rows.values import Context, Rows
from pbsched.reading.tables import Table
from pbsched.ui.pages.planner.opening.controls import answer_box
from pbsched.ui.widgets import dialogs, text
from pbsched.ui.widgets.layout import line
from pbsched.writing import display

_MOST_COLUMNS, _MOST_GROUPS, _SAMPLES = 80, 12, 3
_WIDTHS = {"cells": 380, "field": 190, "unit": 170}
_HEADINGS = {
    "weight": "Importance",  # Beside a file's kilograms, the word "weight" would mislead.
    "rank": "Priority, 1 first",
    "due": "Due date",
    "release": "Release date",
    "family": "Family (recipe)",
    "base_time": "Time in the oven",
    "quantity": "Quantity, times size",
    "after": "Follows these jobs",
    "line": "Line of the order",
    "ran_in": "Oven it ran in",
}
_UNIT_NAMES = {"min": "minutes", "h": "hours", "d": "days", "s": "seconds", DATE: "dates"}
Take = Callable[[Answer], None]


def heading(field: str) -> str:
    """Return what a field is called among the choices for a column."""
    known = field in TABLES["jobs"][1]
    return _HEADINGS.get(field) or (display.heading(field) if known else words(field).capitalize())


def show(table: Table, context: Context, doubts: Sequence[Question], take: Take, tag: str) -> None:
    """Draw a table's columns, with those in doubt first and the unused ones last."""
    own = [doubt for doubt in doubts if is_about(doubt, table)]
    doubted, columns = {doubt.header for doubt in own}, table.profile.columns
    order = sorted(
        range(len(columns)), key=lambda k: (columns[k].header not in doubted, not columns[k].field)
    )
    with st.container(gap="xxsmall"):
        with st.container(horizontal=True, gap="xsmall", key=f"column-titles-{table.kind}"):
            titles = f"{TABLES[table.kind][0]}: column", "Read as", "Unit, or rows to keep", "Gives"
            for title, width in zip(titles, (*_WIDTHS.values(), "stretch"), strict=True):
                st.caption(title, width=width)  # type: ignore[arg-type]
        for k in order[:_MOST_COLUMNS]:
            asked = [doubt for doubt in own if doubt.header == columns[k].header]
            key = f"column-{'doubt' if asked else 'plain'}-{table.kind}-{k}"
            with st.container(gap="xxsmall", key=key):
                with line(gap="xsmall"):
                    _row(Candidate(table, k), context, take, f"{tag} {table.kind} {k}")
                    if texts := {doubt.text for doubt in asked if not doubt.blocks}:
                        st.button(
                            "Right",
                            f"right {key}",
                            icon=":material/check:",
                            on_click=confirm,
                            args=(texts, tag),
                        )
                for number, doubt in enumerate(asked):
                    # An empty `brief` means that the row itself says it all. None calls for the
                    # full text.
                    if doubt.brief != "":
                        _doubt(doubt, take, f"{key} {number}")
        if len(order) > _MOST_COLUMNS:
            st.caption(f"{len(order) - _MOST_COLUMNS:,} more columns are not used.")


def confirm(texts: set[str], tag: str) -> None:
    """Take the proposal for the doubts with these texts, in the file that the `tag` stands for."""
    st.session_state.setdefault(f"confirmed {tag}", set()).update(texts)


def is_about(doubt: Question, table: Table) -> bool:
    """Return whether a doubt concerns one of the table's columns that are shown."""
    return doubt.kind == table.kind and doubt.header in table.headers[:_MOST_COLUMNS]


def _doubt(doubt: Question, take: Take, key: str) -> None:
    """Draw a doubt under its column, with a button for each answer."""
    with line(gap="xsmall"):
        said = text.plain(text.for_the_app(f"It {doubt.brief}" if doubt.brief else doubt.text))
        st.markdown(f":orange[:material/help:] {said}", width="content")
        dialogs.answer_buttons(doubt, take, key)


def _row(column: Candidate, context: Context, take: Take, key: str) -> None:
    """Draw one column's header, sample cells, field, unit and values as read."""
    table, header = column.table, column.header

    def choose_field(field: str) -> None:
        take(table.choice(field or column.field, header if field else None))
        # The column is also accepted as unused, so that the reader does not ask about it.
        if not field:
            take(accept(header))

    cells = [*dict.fromkeys(column.sample)][:_SAMPLES]
    seen = " · ".join(as_seen(without_noise(cell))[:18] for cell in cells) or "empty"
    st.markdown(
        f"**{text.plain(header[:60])}** :gray[:small[{text.plain(seen)}]]", width=_WIDTHS["cells"]
    )
    is_unit = any(other.unit_from == header for other in table.profile.columns)
    spare = "Units" if is_unit else "Detail only" if table.kind == "jobs" else "Not used"
    answer_box(
        f"Read {text.plain(header)} as",
        [*dict.fromkeys(["", column.field, *_fields_for(column)])],
        column.field,
        f"field {key}",
        choose_field,
        format_func=lambda field: heading(field) if field else spare,
        label_visibility="collapsed",
        width=_WIDTHS["field"],
    )
    # The third place offers a unit or, for a column whose values fall into a few groups, the choice
    # of rows to keep.
    if units := _units_for(column):
        usual = "by row" if column.unit_from else "as written"
        answer_box(
            f"Unit of {text.plain(header)}",
            [*dict.fromkeys([column.unit, *units])],
            column.unit,
            f"unit {key}",
            lambda unit: take(Answer("", "column_unit", {header: unit})),
            format_func=lambda unit: _UNIT_NAMES.get(unit, unit) or usual,
            label_visibility="collapsed",
            width=_WIDTHS["unit"],
        )
    elif (
        column.only
        or column.field == "ovens"
        or 1 < len({*column.texts}) <= min(_MOST_GROUPS, len(table.rows) - 1)
    ):
        _pick_rows(column, take, key)
    else:
        st.space(_WIDTHS["unit"])
    st.markdown(" · ".join(_as_read(column, context)) if column.field else "", width="stretch")


def _pick_rows(column: Candidate, take: Take, key: str) -> None:
    """Offer to keep only the rows that have certain values in a column."""
    seen = st.session_state.setdefault(f"values {key}", {})  # Those left out are to stay on offer.
    seen |= dict.fromkeys([*column.only, *column.texts])
    st.multiselect(
        f"Keep only the rows where {text.plain(column.header)} is",
        [*seen][:100],
        column.only,
        format_func=lambda value: value or "(empty)",
        key=(own := f"only {key} {column.only}"),
        on_change=lambda: take(Answer("", "only", {column.header: st.session_state[own]})),
        placeholder="All rows",
        label_visibility="collapsed",
        width=_WIDTHS["unit"],
    )


def _fields_for(column: Candidate) -> Iterator[str]:
    """Yield the fields that a column could hold, given its cells and the other columns."""
    table = column.table
    for name in COLUMNS[table.kind]:
        takes_words = name in ("weight", "days") and column.look in ("text", "mixed")
        is_able = name not in WEEKDAYS and (takes_words or column.fits(name))
        if is_able and has_support(table.kind, name, table.places):
            yield name


def _units_for(column: Candidate) -> list[str]:
    """Return the units that make sense for a column. Dates and words have none."""
    look = looks.of_column(column.sample)
    if look not in ("number", "clock", "length", "mass"):
        return []
    if column.field in MASSES:
        return ["kg", "t", "g", "lb"]
    if column.kind in ("moment", "deadline") and look == "number":
        return ["min", "h", "d", DATE, WEEK]
    if column.kind == "length":
        return ["min", "h", "d", "s"] if look == "number" else [H_MM, MM_SS]
    return []


def _as_read(column: Candidate, context: Context) -> Iterator[str]:
    """Yield in Markdown what the first few different cells of a used column give."""
    table, name, k, calendar = column.table, column.field, column.index, context.calendar
    source = Rows(Table(table.profile, table.rows[:200]), context)
    # A date is shown by itself here, and not joined with a time of day from another column.
    if table.kind != "forbidden":
        source.joined = []
    cells = dict.fromkeys(row[k] for _, row in source.lines() if text_of(row[k]))
    convert = source.converter(name)
    in_words = {"moment": calendar.moment, "deadline": calendar.deadline, "length": calendar.length}
    for cell in [*cells][:_SAMPLES]:
        try:
            value = convert(cell)
        except InputError:
            yield ":red[cannot be read]"
            continue
        if value is None or isinstance(value, bool):
            said = {None: "empty", True: "yes", False: "no"}[value]
        elif not isinstance(value, Fraction):
            said = text_of(cell) if isinstance(value, list) else display.cell_text(value)
        elif column.kind in in_words:
            said = in_words[column.kind](value)
        else:
            said = f"{display.cell_text(value)} {context.size_unit if name in MASSES else ''}"
        yield text.plain(said[:40])
