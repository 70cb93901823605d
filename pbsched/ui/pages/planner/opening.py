"""The Open dialog: a file or pasted cells, how they were read, and the means to correct that."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from hashlib import sha256
from operator import setitem

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.cells.parsing import text_of
from pbsched.errors import InputError, counted, listed
from pbsched.model import Instance
from pbsched.model.fields import TABLES
from pbsched.model.times.calendar import NO_ORIGIN, SECONDS
from pbsched.reading import loading, meaning
from pbsched.reading.contents import BESIDE_JOBS, Document
from pbsched.reading.tables import Table
from pbsched.samples import samples
from pbsched.ui.widgets import dating, dialogs, exporting, text
from pbsched.ui.workspace.draft import Draft, calendar_of
from pbsched.ui.workspace.state import Workspace
from pbsched.writing import csv_files, display, workbook

NAME = "Open"
_AUTO, _NONE = "Automatic", "(none)"
_ENCODINGS = [_AUTO, "utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "gb18030", "big5", "cp932"]
_ENCODINGS += ["cp949", "mac_roman"]
_UNITS = {_AUTO: None} | {unit: unit for unit in SECONDS}
_ORDERS = {_AUTO: None, "Day first": True, "Month first": False}
_MARKS = {_AUTO: None, "Point: 1.5": ".", "Comma: 1,5": ","}
_NOUNS = {"jobs": "job", "forbidden": "forbidden interval", "hours": "shift"}
_NOUNS |= {"ovens": "oven", "setups": "set-up"}


@st.dialog(NAME, width="large", on_dismiss=dialogs.close)
def dialog(work: Workspace) -> None:
    upload, paste, blank = st.tabs(["File", "Paste", "Templates"])
    file = upload.file_uploader("A scenario, or tables as CSV, Excel, ODS or LEKIN .job")
    pasted = paste.text_area(
        "Cells copied from a spreadsheet, with their header row. Press Ctrl+Enter to read them."
    )
    with blank, st.container(horizontal=True):
        exporting.download("Workbook", workbook.template_xlsx, "pbsched-template.xlsx")
        for kind in csv_files.TEMPLATES:
            exporting.download(
                f"{TABLES[kind][0]} (CSV)", partial(csv_files.template_csv, kind), f"{kind}.csv"
            )
    content = file.getvalue() if file else pasted.encode(errors="replace") or None
    if content is None:
        return
    if file and pasted:
        st.caption("The file is being read. Remove it to use the pasted cells.")
    verdict = st.container()
    try:
        draft, notes, summary = _read(work, content, file.name if file else "", verdict)
    except InputError as error:
        with verdict:
            if problems := dating.apart_from_origin(error.problems):
                text.problems(problems)
        return
    with verdict:
        with st.container(horizontal=True, vertical_alignment="center"):
            if st.button("Use this", type="primary"):
                work.open(draft(), notes)
                dialogs.close()
                st.rerun()
            st.markdown(f"Found {summary}. Undo brings your current work back.")
        text.warnings(notes)


def _read(
    work: Workspace, content: bytes, file_name: str, verdict: DeltaGenerator
) -> tuple[Callable[[], Draft], list[str], str]:
    """What makes the draft, the notes, and what was found. An origin is offered in `verdict`."""
    tag = sha256(content).hexdigest()[:12]  # Another file starts from its own choices.
    main, more = st.container(), st.expander("Number, date and text formats")
    with more, st.container(horizontal=True):
        decimal = _MARKS[st.selectbox("Decimal mark", _MARKS, key=f"decimal {tag}")]
        day_first = _ORDERS[st.selectbox("Date order", _ORDERS, key=f"order {tag}")]
        encoding = st.selectbox("Encoding", _ENCODINGS, key=f"encoding {tag}")
    if not (document := work.uploads.documents.get((tag, encoding))):
        document = Document(content, None if encoding == _AUTO else encoding)
        work.uploads.documents = {(tag, encoding): document}
    if document.data is not None:
        reading = loading.read(document, loading.Options(), {})
        instance = Instance(**reading.arguments)
        summary = f"a scenario with {counted(len(instance.jobs), 'job')}"
        return partial(Draft.of, instance), reading.notes, summary

    with main:
        guessed, own = document.found(), document.settings()
        untouched = work.draft.parsed.instance in samples().values() or not work.draft.jobs
        keep = not own and st.checkbox(
            "Keep the current settings, and any table that this file lacks",
            not untouched or "jobs" not in guessed,
            key=f"keep {tag}",
        )
        base = work.draft if keep else Draft()
        with st.container(horizontal=True):
            sheets = {
                kind: _sheet(document, kind, guessed.get(kind), tag)
                for kind in ("jobs", *BESIDE_JOBS)
            }
        with st.container(horizontal=True):
            origin_key = f"origin {tag} {keep}"
            st.session_state.setdefault(origin_key, own.get("origin", base.origin))
            origin = st.text_input(
                dating.ORIGIN, key=origin_key, placeholder="No dates", help=dating.ORIGIN_HELP
            ).strip()
            zone = "" if own else base.zone  # A scenario that has dates keeps its own.
            if origin and "origin" not in own:
                first = base.zone if base.origin else dating.begun(base, origin).zone
                zone = dating.zone(first, f"zone {tag} {keep}")
            units = list(_UNITS)
            unit = st.selectbox(
                "Unit", units, units.index(base.unit) if keep else 0, key=f"unit {tag} {keep}"
            )
        found = {kind: table for kind, table in sheets.items() if table}
        for kind, table in found.items():
            _columns(table, f"{tag} {kind} {table.name} {encoding}")
    if not found:
        raise InputError("Choose where the jobs are, or another of the tables.")
    options = loading.Options(decimal=decimal, day_first=day_first)
    options = replace(
        options, origin=calendar_of(origin, "hour").origin, unit=_UNITS[unit], zone=zone
    )
    try:
        keeps_ovens = bool(base.oven_names) and "ovens" not in found
        reading = loading.read(document, options, found, has_ovens=keeps_ovens)
        if not origin and reading.arguments.get("hours", base.hours):
            raise InputError(f"There are opening hours, but {NO_ORIGIN}")
    except InputError as error:
        if dating.lacks_origin(error.problems):
            with verdict:
                begin = partial(setitem, st.session_state, origin_key)
                dating.offer([*found.values()], "begin the file", begin)
        raise
    arguments = reading.arguments
    if "jobs" in found and not arguments["jobs"]:
        raise InputError("The table of jobs has no rows.")
    if "jobs" in found:
        base = replace(base, name=file_name.rpartition(".")[0], description="")
    if not keep and "jobs" in found:
        arguments["objective"] = Instance(**arguments).objective
    counts = listed(counted(len(arguments[kind]), _NOUNS.get(kind, "row")) for kind in found)

    def draft() -> Draft:
        taken = base.taking(arguments, found, options)
        return replace(taken, origin=origin or taken.origin)

    return draft, reading.notes, counts


def _sheet(document: Document, kind: str, guess: Table | None, tag: str) -> Table | None:
    names = [sheet.name for sheet in document.sheets]
    chosen = st.selectbox(
        f"{TABLES[kind][0]} from",
        [*range(len(names)), -1],
        names.index(guess.name) if guess else len(names),
        format_func=lambda k: _NONE if k < 0 else names[k] or "This table",
        key=f"sheet {kind} {tag}",
    )
    return None if chosen < 0 else document.table(kind, document.sheets[chosen])


def _columns(table: Table, tag: str) -> None:
    st.markdown(f"**Columns for {TABLES[table.kind][0].lower()}**")
    headers, chosen = table.headers[:200], {}
    with st.container(horizontal=True):
        for name in meaning.FIELDS[table.kind]:
            at = table.mapping.get(name, len(headers))
            chosen[name] = st.selectbox(
                display.heading(name),
                [*headers, None],
                min(at, len(headers)),
                format_func=lambda header: header or _NONE,
                key=f"column {name} {tag}",
                width=136,
            )
    first = [
        [text_of(row[k])[:40] if k < len(row) else "" for k in range(len(headers))]
        for _, row in table.rows[:3]
    ]
    text.grid([headers, *first], {(0, headers.index(h)): "won" for h in chosen.values() if h})
    table.remap(chosen)
