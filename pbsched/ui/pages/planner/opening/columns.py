"""How a table is read: a row for each column, with its doubts, and the means to change it."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

import streamlit as st

from pbsched.cells.text import Cell, text_of, without_noise
from pbsched.errors import InputError
from pbsched.model.fields import TABLES
from pbsched.reading.columns import COLUMNS, WEEKDAYS, has_support, words
from pbsched.reading.options import Answer, Question, accept
from pbsched.reading.profile import DATE, H_MM, MM_SS, WEEK, Column
from pbsched.reading.proposing import looks
from pbsched.reading.rows.details import as_seen
from pbsched.reading.rows.values import Context, Rows
from pbsched.reading.tables import Table
from pbsched.ui.widgets import dialogs, text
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
_LENGTHS = ["min", "h", "d", "s", H_MM, MM_SS]
_UNIT_NAMES = {"min": "minutes", "h": "hours", "d": "days", "s": "seconds", DATE: "dates"}
Take = Callable[[Answer], None]


def heading(field: str) -> str:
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
                with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
                    _row(table, k, context, take, f"{tag} {table.kind} {k}")
                    if texts := {doubt.text for doubt in asked if not doubt.blocks}:
                        st.button(
                            "Right",
                            f"right {key}",
                            icon=":material/check:",
                            on_click=confirm,
                            args=(texts, tag),
                        )
                for number, doubt in enumerate(asked):
                    if doubt.brief != "":
                        _doubt(doubt, take, f"{key} {number}")
        if len(order) > _MOST_COLUMNS:
            st.caption(f"{len(order) - _MOST_COLUMNS:,} more columns are not used.")


def confirm(texts: set[str], tag: str) -> None:
    """Take the proposal for the doubts with these texts, in the file that the `tag` stands for."""
    st.session_state.setdefault(f"confirmed {tag}", set()).update(texts)


def is_about(doubt: Question, table: Table) -> bool:
    return doubt.kind == table.kind and doubt.header in table.headers[:_MOST_COLUMNS]


def _doubt(doubt: Question, take: Take, key: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        said = text.plain(text.for_the_app(f"It {doubt.brief}" if doubt.brief else doubt.text))
        st.markdown(f":orange[:material/help:] {said}", width="content")
        dialogs.answer_buttons(doubt, take, key)


def _row(table: Table, k: int, context: Context, take: Take, key: str) -> None:
    """Draw one column's header, sample cells, field, unit and values as read."""
    column, sample = table.profile.columns[k], looks.sample(table.cells(k))
    cells = [*dict.fromkeys(sample)][:_SAMPLES]
    prefix = "" if table.kind == "jobs" else f"{table.kind}."

    # Streamlit may also call these when a box has not changed, as when the file is replaced.
    def choose_field(key: str) -> None:
        if (field := st.session_state[key]) in (column.field, None):
            return
        if field:
            take(Answer("", "columns", {prefix + field: column.header}))
        else:
            take(Answer("", "columns", {prefix + column.field: None}))
            take(accept(column.header))

    def choose_unit(key: str) -> None:
        if (unit := st.session_state[key]) not in (column.unit, None):
            take(Answer("", "column_unit", {column.header: unit}))

    seen = " · ".join(as_seen(without_noise(cell))[:18] for cell in cells) or "empty"
    st.markdown(
        f"**{text.plain(column.header[:60])}** :gray[:small[{text.plain(seen)}]]",
        width=_WIDTHS["cells"],
    )
    fields = [*dict.fromkeys(["", column.field, *_fields_for(table, sample)])]
    is_unit = any(other.unit_from == column.header for other in table.profile.columns)
    spare = "Units" if is_unit else "Detail only" if table.kind == "jobs" else "Not used"
    st.selectbox(
        f"Read {text.plain(column.header)} as",
        fields,
        fields.index(column.field),
        format_func=lambda field: heading(field) if field else spare,
        key=(own := f"field {key} {column.field}"),
        on_change=choose_field,
        args=(own,),
        label_visibility="collapsed",
        width=_WIDTHS["field"],
    )
    if units := _units_for(table, column, sample):
        units = [*dict.fromkeys([column.unit, *units])]
        usual = "by row" if column.unit_from else "as written"
        st.selectbox(
            f"Unit of {text.plain(column.header)}",
            units,
            format_func=lambda unit: _UNIT_NAMES.get(unit, unit) or usual,
            key=(own := f"unit {key} {column.unit}"),
            on_change=choose_unit,
            args=(own,),
            label_visibility="collapsed",
            width=_WIDTHS["unit"],
        )
    elif (
        column.only
        or 1 < len({*table.texts(k)}) <= min(_MOST_GROUPS, len(table.rows) - 1)
        or column.field == "ovens"
    ):
        _pick_rows(table, k, take, key)
    else:
        st.space(_WIDTHS["unit"])
    st.markdown(" · ".join(_as_read(table, k, context)) if column.field else "", width="stretch")


def _pick_rows(table: Table, k: int, take: Take, key: str) -> None:
    """Offer to keep only the rows that have certain values in a column."""
    column = table.profile.columns[k]
    seen = st.session_state.setdefault(f"values {key}", {})  # Those left out are to stay on offer.
    seen |= dict.fromkeys([*column.only, *table.texts(k)])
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


def _fields_for(table: Table, sample: Sequence[Cell]) -> Iterator[str]:
    """Yield the fields that a column with these cells could hold, given the other columns."""
    look, held = looks.of_column(sample), table.places.keys()
    is_flag = all(map(looks.is_flag, sample))
    for name, field in COLUMNS[table.kind].items():
        fits = (
            is_flag if field.kind == "flag" else look in ("", "mixed", *looks.FITTING[field.kind])
        )
        fits |= name in ("weight", "days") and look in ("text", "date")
        if fits and name not in WEEKDAYS and has_support(table.kind, name, held):
            yield name


def _units_for(table: Table, column: Column, sample: Sequence[Cell]) -> list[str]:
    """Return the units that make sense for a column. Dates and words have none."""
    look = looks.of_column(sample)
    if not column.field or look not in ("number", "clock", "length", "mass"):
        return []
    field = COLUMNS[table.kind][column.field]
    if column.field in ("size", "capacity"):
        return ["kg", "t", "g", "lb"]
    if field.is_moment and look == "number":
        return [*_LENGTHS[:3], DATE, WEEK]
    return [] if field.kind != "length" else _LENGTHS[:4] if look == "number" else _LENGTHS[4:]


def _as_read(table: Table, k: int, context: Context) -> Iterator[str]:
    """Yield in Markdown what the first few different cells of a used column give."""
    name, calendar = table.profile.columns[k].field, context.calendar
    source, field = Rows(Table(table.profile, table.rows[:200]), context), table.fields[name]
    source.joined = [] if table.kind != "forbidden" else source.joined
    cells = dict.fromkeys(row[k] for _, row in source.lines() if k < len(row) and text_of(row[k]))
    convert = source.converter(name)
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
        elif field.is_moment:
            said = calendar.deadline(value) if field.kind == "deadline" else calendar.moment(value)
        elif field.kind == "length":
            said = calendar.length(value)
        else:
            unit = context.size_unit if name in ("size", "capacity") else ""
            said = f"{display.cell_text(value)} {unit}"
        yield text.plain(said[:40])
