"""The Open dialog: a file or pasted cells, how they were read, and what is still to be asked."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from hashlib import sha256
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.cells.csv_text import unguard
from pbsched.errors import InputError, counted
from pbsched.model import Schedule
from pbsched.model.fields import SETTING, TABLES
from pbsched.model.times.calendar import SECONDS
from pbsched.reading import choices
from pbsched.reading.contents import Document
from pbsched.reading.options import Options
from pbsched.reading.tables import Table
from pbsched.scenarios import scenario
from pbsched.ui import scripts
from pbsched.ui.pages.planner.day import morning
from pbsched.ui.pages.planner.opening import asking, controls, current, exports, recent, recipes
from pbsched.ui.pages.planner.opening.attempt import Attempt
from pbsched.ui.widgets import dating, dialogs, exporting, text
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.pages import Answers
from pbsched.ui.workspace.snapshot import Snapshot
from pbsched.ui.workspace.state import Workspace
from pbsched.writing import csv_files, display, workbook

NAME, AGAIN = "Open", "Plan again from now"
_DROPPING = scripts.beside(__file__, "dropping")
_UNITS = {controls.AUTO: None} | {unit: unit for unit in SECONDS}


def take_drops() -> None:
    """Let a file that is dropped anywhere on the page go to the dialog."""
    st.components.v2.component("pbsched_dropping", js=_DROPPING)(key="dropping")


@st.dialog(AGAIN, width="large", on_dismiss=dialogs.close)
def again(work: Workspace, schedule: Schedule) -> None:
    file = st.file_uploader("Today's export of the orders, if you have one")
    if file:
        _content(work, file.getvalue(), file.name, schedule, must_update=True)
    else:
        morning.show(work, schedule, None, Answers())


@st.dialog(NAME, width="large", on_dismiss=dialogs.close)
def dialog(work: Workspace, schedule: Schedule | None) -> None:
    """The `schedule` is the one on screen, which an export of orders may update."""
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
    pasted = re.sub(r"[^\t\n]+", lambda cell: unguard(cell[0]), pasted)  # As our tables copy them.
    content = file.getvalue() if file else pasted.encode(errors="replace") or None
    if content is None:
        return
    if file and pasted:
        st.caption("The file is being read. Remove it to use the pasted cells.")
    _content(work, content, file.name if file else "", schedule)


def _content(
    work: Workspace, content: bytes, name: str, plan: Schedule | None, *, must_update: bool = False
) -> None:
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
            if document.data is not None:
                _scenario(work, document, name.rpartition(".")[0])
                return
            with corrections, st.container(horizontal=True):
                found = controls.sheets(document, document.found(), tag)
            headers = tuple((kind, *table.headers) for kind, table in found.items())
            answers = work.uploads.answers.setdefault(headers, Answers())
            jobs = None if document.settings() else found.get("jobs")
            mine = current.is_own_shop(work.draft)
            if (
                plan
                and jobs
                and (must_update or exports.is_update(plan, jobs, tag, is_own_shop=mine))
            ):
                if len(found) > 1:
                    st.caption(
                        "An update takes the orders, and leaves your other tables as they are."
                    )
                exports.update(work, plan, jobs, answers, tag, corrections)
            else:
                _tables(work, document, found, answers, name.rpartition(".")[0], tag, corrections)
            with formats:
                controls.formats(answers, tag)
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
    found: Mapping[str, Table],
    answers: Answers,
    name: str,
    tag: str,
    corrections: DeltaGenerator,
) -> None:
    own = document.settings()
    on_top, verdict = st.container(), st.container(horizontal=True, vertical_alignment="center")
    faults, (asked, shown) = st.container(), st.columns([2, 3], gap="medium")
    with shown:
        previews, settings = st.container(), st.container(horizontal=True)
        keep = not own and st.checkbox(
            "Keep the current settings, and any table that this file lacks",
            current.is_own_shop(work.draft) or "jobs" not in found,
            key=f"keep {tag}",
            wrap=True,
        )
        if keep and (kept := current.kept(work.draft, found)):
            st.caption(text.plain(f"This keeps {kept}."))
    base = work.draft if keep else Draft()
    if "jobs" in found:
        base = replace(base, name=name, description="")
    for limit, typed in answers.limits.items():
        if typed and getattr(base, limit) and f"{limit} {tag}" not in st.session_state:
            answers.limits[limit] = getattr(base, limit)  # It may have been corrected since.
    limits: dict[str, Any] = {} if own else answers.limits
    base = replace(base, **limits)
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
    if recipes.are_needed(found, base.table_of("recipes")):
        with on_top:
            given = recipes.ask(found["jobs"], tag)
        if not given:
            with corrections:
                controls.columns(found["jobs"], answers, tag)
            return
        found = {**found, "recipes": given}
    with cards:
        heeds = "jobs" in found and exports.heeds_statuses(found["jobs"], tag)
    with settings:
        attempt = _dated(document, found, answers.options, base, f"{tag} {keep}", keep)
    with previews:
        asking.preview((table for table in found.values() if not table.typed), attempt.questions)
    with cards:
        asking.capacities(attempt, answers, tag)
        others = [each for each in attempt.questions if not asking.is_for_capacity(each)]
        dialogs.questions(others, answers.take)
        passed = _offer_now(f"{tag} {keep}", attempt.base.zone)
        if attempt.arguments is not None and not attempt.questions and not passed:
            st.markdown(":material/check: No question is open.")
        if "jobs" in found and attempt.base.origin and not (own or (keep and work.draft.origin)):
            attempt.base = _with_slack(attempt, tag)
        if attempt.notes:
            st.caption(text.bullets(attempt.notes, 20))
    with corrections:
        for table in (table for table in found.values() if not table.typed):
            controls.columns(table, answers, tag)
    if attempt.problems:
        with faults:
            text.problems(attempt.problems)
    with verdict:
        if attempt.arguments is not None:
            notes = [*(question.text for question in others), *attempt.notes]

            def found_work() -> Snapshot:
                first = attempt.snapshot()
                return exports.with_statuses(first, found["jobs"], notes) if heeds else first

            count = len(attempt.questions)
            summary = attempt.summary + f", with {counted(count, 'open question')}" * bool(count)
            _offer(work, found_work, notes, summary)
        elif not attempt.problems:
            st.button("Use this", type="primary", disabled=True)
            st.markdown("The file can be used once the question below is answered.")


def _with_slack(attempt: Attempt, tag: str) -> Draft:
    """Propose an allowance for a file with dates, and a margin if it has longest waits."""
    given, proposed = attempt.arguments or {}, dict(display.PROPOSED_SLACK)
    limited = [job for job in given.get("jobs", ()) if job.after and job.max_wait is not None]
    if limited:  # An allowance of over half a wait's room would let the wait run out.
        room = min(job.max_wait - job.min_wait for job in limited) * SECONDS[given["calendar"].unit]
        if room < 30 * 60:
            proposed["allowance"] = f"{room // 120} min"
    typed: dict[str, Any] = {}
    with st.container(horizontal=True, gap="xsmall"):
        for name in ("allowance", "margin") if limited else ("allowance",):
            first = getattr(attempt.base, name) or proposed[name]
            more: dict[str, Any] = {"help": SETTING[name].help, "placeholder": "None", "width": 240}
            typed[name] = st.text_input(display.SLACK[name], first, key=f"{name} {tag}", **more)
    return replace(attempt.base, **typed)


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
        state[f"origin {tag}"] = state[f"proposed {tag}"] = dating.suggested(
            [*found.values()], first
        )
        tried = attempt()
    st.text_input(
        dating.ORIGIN, key=f"origin {tag}", placeholder="No dates", help=dating.ORIGIN_HELP
    )
    if tried.base.origin and "origin" not in own:
        dating.zone(first, f"zone {tag}")
    st.selectbox("Unit", units, key=f"unit {tag}", width=140)
    return tried


def _offer_now(tag: str, zone: str) -> bool:
    """An origin that was proposed may have passed. One that the user gave is meant."""
    state, box = st.session_state, f"origin {tag}"
    return state[box] == state.get(f"proposed {tag}") and dating.offer_now(
        state[box], zone, f"begin now {tag}", lambda now: state.update({box: now})
    )
