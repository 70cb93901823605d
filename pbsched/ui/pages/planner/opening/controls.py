"""The means to correct a reading that no question offers: sheets, columns and formats."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from pbsched.model.fields import TABLES
from pbsched.reading import meaning
from pbsched.reading.contents import BESIDE_JOBS, Document
from pbsched.reading.options import Answer
from pbsched.reading.tables import Table
from pbsched.ui.pages.planner.opening.asking import MOST_COLUMNS, heading
from pbsched.ui.workspace.pages import Answers

AUTO, _NONE = "Automatic", "(none)"
_ENCODINGS = [AUTO, "utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "gb18030", "big5", "cp932"]
_ENCODINGS += ["cp949", "mac_roman"]
_FORMATS: dict[str, tuple[str, dict[str, Any]]] = {
    "decimal": ("Decimal mark", {AUTO: None, "Point: 1.5": ".", "Comma: 1,5": ","}),
    "day_first": ("Date order", {AUTO: None, "Day first": True, "Month first": False}),
}


def encoding(tag: str) -> str:
    return st.selectbox("Encoding", _ENCODINGS, key=f"encoding {tag}")


def formats(answers: Answers, tag: str) -> None:
    def take(option: str, key: str) -> None:
        answers.take(Answer("", option, _FORMATS[option][1][st.session_state[key]]))

    for option, (label, ways) in _FORMATS.items():
        at = [*ways.values()].index(getattr(answers.options, option))
        key = f"{option} {tag} {at}"
        st.selectbox(label, [*ways], at, key=key, on_change=take, args=(option, key))


def sheets(document: Document, guessed: Mapping[str, Table], tag: str) -> dict[str, Table]:
    names, found = [sheet.name for sheet in document.sheets], {}
    for kind in ("jobs", *BESIDE_JOBS):
        chosen = st.selectbox(
            f"{TABLES[kind][0]} from",
            [*range(len(names)), -1],
            names.index(guessed[kind].name) if kind in guessed else len(names),
            format_func=lambda k: _NONE if k < 0 else names[k] or "This table",
            key=f"sheet {kind} {tag}",
        )
        if chosen >= 0:
            found[kind] = document.table(kind, document.sheets[chosen])
    return found


def columns(table: Table, answers: Answers, tag: str) -> None:
    def take(name: str, key: str) -> None:
        answers.choose(table.kind, name, st.session_state[key])

    title = TABLES[table.kind][0].lower() if table.kind in TABLES else "how far each order is"
    st.markdown(f"**Columns for {title}**")
    headers = table.headers[:MOST_COLUMNS]
    with st.container(horizontal=True):
        for name in meaning.FIELDS[table.kind]:
            at = min(table.mapping.get(name, len(headers)), len(headers))
            key = f"column {table.kind} {name} {table.name} {tag} {at}"
            st.selectbox(
                heading(name),
                [*headers, None],
                at,
                format_func=lambda header: header or _NONE,
                key=key,
                on_change=take,
                args=(name, key),
                width=150,
            )
