"""The Open dialog: a file or pasted cells, how they were read, and what is still to be asked."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from hashlib import sha256

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.errors import InputError, counted
from pbsched.model.fields import TABLES
from pbsched.model.times.calendar import SECONDS
from pbsched.reading import choices
from pbsched.reading.contents import Document
from pbsched.reading.options import Options
from pbsched.reading.tables import Table
from pbsched.scenarios import scenario
from pbsched.ui.pages.planner.opening import asking, controls, current, recent
from pbsched.ui.pages.planner.opening.attempt import Attempt
from pbsched.ui.widgets import dating, dialogs, exporting, text
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.pages import Answers
from pbsched.ui.workspace.snapshot import Snapshot
from pbsched.ui.workspace.state import Workspace
from pbsched.writing import csv_files, workbook

NAME = "Open"
_UNITS = {controls.AUTO: None} | {unit: unit for unit in SECONDS}


@st.dialog(NAME, width="large", on_dismiss=dialogs.close)
def dialog(work: Workspace) -> None:
    titles = ["File", "Paste", "Recent work", "Templates"]
    upload, paste, kept, blank = st.tabs(titles, key="open-tab", on_change="rerun")
    file = upload.file_uploader("A scenario, or tables as CSV, Excel, ODS, iCalendar or LEKIN .job")
    pasted = paste.text_area(
        "Cells copied from a spreadsheet, with their header row. Press Ctrl+Enter to read them."
    )
    with blank, st.container(horizontal=True):
        exporting.download("Workbook", workbook.template_xlsx, "pbsched-template.xlsx")
        for kind in csv_files.TEMPLATES:
            exporting.download(
                f"{TABLES[kind][0]} (CSV)", partial(csv_files.template_csv, kind), f"{kind}.csv"
            )
    if kept.open:
        with kept:
            recent.show(work)
        return
    content = file.getvalue() if file else pasted.encode(errors="replace") or None
    if content is None:
        return
    if file and pasted:
        st.caption("The file is being read. Remove it to use the pasted cells.")
    tag = sha256(content).hexdigest()[:12]
    main, more = st.container(), st.expander("Change the sheets, columns and formats")
    with more:
        corrections, formats = st.container(), st.container(horizontal=True)
    with formats:
        encoding = controls.encoding(tag)
    with main:
        try:
            if not (document := work.uploads.documents.get((tag, encoding))):
                document = Document(content, None if encoding == controls.AUTO else encoding)
                work.uploads.documents = {(tag, encoding): document}
            name = file.name.rpartition(".")[0] if file else ""
            if document.data is not None:
                _scenario(work, document, name)
            else:
                _tables(work, document, name, tag, corrections, formats)
        except InputError as error:
            text.problems(error.problems)


def _offer(
    work: Workspace, found_work: Callable[[], Snapshot], notes: Sequence[str], found: str
) -> None:
    if st.button("Use this", type="primary"):
        other = found_work()
        if not other.plan and work.now.has_jobs_of(other.draft):  # The plan that stands goes on.
            other = work.now.edited(other.draft)
        work.open(other, [*notes])
        dialogs.close()
        st.rerun()
    st.markdown(f"Found {found}. Undo brings your current work back.")


def _scenario(work: Workspace, document: Document, name: str) -> None:
    notes = [*document.notes]
    instance = scenario.from_data(document.data, notes)
    with st.container(horizontal=True, vertical_alignment="center"):
        found = f"a scenario with {counted(len(instance.jobs), 'job')}"
        found += " and a plan" * bool(instance.plan)
        _offer(
            work, lambda: Snapshot.of(replace(instance, name=instance.name or name)), notes, found
        )
    text.warnings(notes)


def _tables(
    work: Workspace,
    document: Document,
    name: str,
    tag: str,
    corrections: DeltaGenerator,
    formats: DeltaGenerator,
) -> None:
    guessed, own = document.found(), document.settings()
    with corrections, st.container(horizontal=True):
        found = controls.sheets(document, guessed, tag)
    headers = tuple((kind, *table.headers) for kind, table in found.items())
    answers = work.uploads.answers.setdefault(headers, Answers())
    verdict = st.container(horizontal=True, vertical_alignment="center")
    faults, (asked, shown) = st.container(), st.columns([2, 3], gap="medium")
    with shown:
        previews, settings = st.container(), st.container(horizontal=True)
        keep = not own and st.checkbox(
            "Keep the current settings, and any table that this file lacks",
            current.is_own_shop(work.draft) or "jobs" not in guessed,
            key=f"keep {tag}",
            wrap=True,
        )
        if keep and (kept := current.kept(work.draft, found)):
            st.caption(text.plain(f"This keeps {kept}."))
    base = work.draft if keep else Draft()
    if "jobs" in found:
        base = replace(base, name=name, description="")
    if answers.capacity is not None and not own:
        base = replace(base, capacity=answers.capacity)
    with asked:
        cards = st.container()
        if answers != Answers():
            st.button(
                "Forget the answers",
                type="tertiary",
                icon=":material/undo:",
                help="They are remembered for the next file with the same headers.",
                on_click=answers.forget,
            )
    for table in found.values():
        choices.apply(table, found.values(), answers.options)
        table.remap(answers.columns.get(table.kind, {}))
    with settings:
        attempt = _dated(document, found, answers.options, base, f"{tag} {keep}", keep)
    with previews:
        asking.preview(found.values(), attempt.questions)
    with cards:
        asking.capacity(attempt, answers, f"capacity {tag}")
        asking.questions(attempt, answers)
        passed = _offer_now(f"{tag} {keep}")
        if attempt.arguments is not None and not attempt.questions and not passed:
            st.markdown(":material/check: No question is open.")
        if attempt.notes:
            st.caption(text.bullets(attempt.notes, 20))
    with corrections:
        for table in found.values():
            controls.columns(table, answers, tag)
    with formats:
        controls.formats(answers, tag)
    if attempt.problems:
        with faults:
            text.problems(attempt.problems)
    with verdict:
        if attempt.arguments is not None:
            left = [q.text for q in attempt.questions if not asking.is_for_capacity(q)]
            count = len(attempt.questions)
            summary = attempt.summary + f", with {counted(count, 'open question')}" * bool(count)
            _offer(work, attempt.snapshot, [*left, *attempt.notes], summary)
        elif not attempt.problems:
            st.button("Use this", type="primary", disabled=True)
            st.markdown("The file can be used once the question below is answered.")


def _dated(
    document: Document,
    found: Mapping[str, Table],
    options: Options,
    base: Draft,
    tag: str,
    keep: bool,
) -> Attempt:
    """Read with the origin, zone and unit of the boxes. An origin that is needed is proposed."""
    own, state = document.settings(), st.session_state
    units = [*_UNITS]
    state.setdefault(f"origin {tag}", own.get("origin", base.origin))
    state.setdefault(f"unit {tag}", base.unit if keep else units[0])
    first = base.zone if base.origin else dating.begun(base, "").zone

    def attempt() -> Attempt:
        origin = state[f"origin {tag}"].strip()
        zone = "" if own else base.zone  # A scenario that has dates keeps its own.
        if origin and "origin" not in own:
            zone = state.get(f"zone {tag}", first)
        chosen = replace(options, unit=_UNITS[state[f"unit {tag}"]])
        return Attempt(document, found, chosen, replace(base, origin=origin, zone=zone), keep)

    tried = attempt()
    if dating.lacks_origin(tried.problems):
        state[f"origin {tag}"] = state[f"proposed {tag}"] = dating.suggested([*found.values()])
        tried = attempt()
    st.text_input(
        dating.ORIGIN, key=f"origin {tag}", placeholder="No dates", help=dating.ORIGIN_HELP
    )
    if tried.base.origin and "origin" not in own:
        dating.zone(first, f"zone {tag}")
    st.selectbox("Unit", units, key=f"unit {tag}", width=140)
    return tried


def _offer_now(tag: str) -> bool:
    """An origin that was proposed may have passed. One that the user gave is meant."""
    state, box = st.session_state, f"origin {tag}"
    return state[box] == state.get(f"proposed {tag}") and dating.offer_now(
        state[box], f"begin now {tag}", lambda now: state.update({box: now})
    )
