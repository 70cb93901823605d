"""Draws the Open dialog, which takes a file or pasted cells, and asks how to read them.

The file is read anew on each run, under the answers that the user has given so far. A *doubt* is a
question about that reading, and all must be answered or confirmed before the file can be used.

Throughout this package, `tag` is a short digest of the file. It is part of the widgets' keys, so
that another file gets fresh widgets. Only a workbook that pbsched wrote has `document.settings`,
which is called `own` here. Such a file brings its own settings, so few are asked for.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from hashlib import sha256
from typing import Any

import streamlit as st

from pbsched.cells.csv_text import unguard
from pbsched.errors import InputError, counted, quoted
from pbsched.model import Schedule
from pbsched.model.fields import CAPACITIES, SETTING, TABLES
from pbsched.model.times.calendar import SECONDS
from pbsched.reading.documents import Document
from pbsched.reading.files.grids import Sheet
from pbsched.reading.options import Question
from pbsched.reading.profiling import Sources
from pbsched.reading.proposing import layout
from pbsched.scenarios import scenario
from pbsched.ui import scripts
from pbsched.ui.pages.planner.day import morning
from pbsched.ui.pages.planner.opening import confirming, controls, current, exports, recipes
from pbsched.ui.pages.planner.opening.attempt import Attempt
from pbsched.ui.widgets import dating, dialogs, exporting, text, work_list
from pbsched.ui.widgets.layout import line
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.pages import Answers
from pbsched.ui.workspace.snapshot import Snapshot
from pbsched.ui.workspace.state import Workspace
from pbsched.writing import csv_files, display, workbook

NAME, AGAIN = "Open", "Plan again from now"
_DROPPING = scripts.beside(__file__, "dropping")
_BY_DELAY = (
    "The plan will minimise the time past due, so that an order that is late anyway is not put "
    "last. You can change that under Goal."
)
_USE = "use this"
_UNITS = {controls.AUTO: None} | {unit: unit for unit in SECONDS}


def take_drops() -> None:
    """Let a file that is dropped anywhere on the page go to the dialog."""
    st.components.v2.component("pbsched_dropping", js=_DROPPING)(key="dropping")


@st.dialog(AGAIN, width="large", on_dismiss=dialogs.close)
def again(work: Workspace, schedule: Schedule) -> None:
    """Draw the dialog that plans again from now, with or without an export."""
    file = st.file_uploader("Today's export of the orders, if you have one")
    if file:
        _content(work, file.getvalue(), file.name, schedule, must_update=True)
    else:
        morning.show(work, schedule, None)


@st.dialog(NAME, width="large", on_dismiss=dialogs.close)
def dialog(work: Workspace, schedule: Schedule | None) -> None:
    """Draw the Open dialog.

    The `schedule` is the one on screen, which an export of orders may update.
    """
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
            work_list.show(work)
        return
    # Our tables copy a cell with a guard against being read as a formula. That is taken off again.
    pasted = re.sub(r"[^\t\n]+", lambda cell: unguard(cell[0]), pasted)
    content = file.getvalue() if file else pasted.encode(errors="replace") or None
    if content is None:
        return
    if file and pasted:
        st.caption("The file is being read. Remove it to use the pasted cells.")
    _content(work, content, file.name if file else "", schedule)


def _content(
    work: Workspace, content: bytes, name: str, plan: Schedule | None, *, must_update: bool = False
) -> None:
    """Show what a file holds, as a scenario, an update of the `plan`, or tables for new work."""
    tag = sha256(content).hexdigest()[:12]
    main, more = st.container(), st.expander("Change the sheets and formats")
    with more:
        places, formats = st.container(horizontal=True), st.container(horizontal=True)
    with formats:
        known = plan.instance.profile if plan else None
        encoding = controls.encoding(tag) or (known or {}).get("encoding")
    with main:
        try:
            if not (document := work.uploads.documents.get((tag, encoding))):
                document = Document(content, encoding)
                work.uploads.documents = {(tag, encoding): document}
            if document.data is not None:
                _scenario(work, document, name.rpartition(".")[0])
                return
            with places:
                found = controls.sheets(document, document.found(), tag)
            headers = tuple(_headers(kind, sheet) for kind, sheet in found.items())
            answers = work.uploads.answers.setdefault(headers, Answers())
            answers.options = replace(answers.options, encoding=encoding)
            with formats:
                controls.formats(answers.options, answers.take, tag)
            # A table of jobs may update the plan, unless it is in one of our own workbooks. With a
            # plan whose tables have a mistake, the update asks for that to be mended first.
            jobs = None if document.settings else found.get("jobs")
            if (
                (plan or (work.now.plan and work.draft.parsed.problems))
                and jobs
                and (must_update or exports.is_update(work, document, jobs, tag))
            ):
                if len(found) > 1:
                    st.caption(
                        "An update takes the orders, and leaves your other tables as they are."
                    )
                exports.update(work, plan, document, jobs, answers, tag)
            else:
                sources = {kind: (document, sheet) for kind, sheet in found.items()}
                _tables(work, document, sources, answers, name.rpartition(".")[0], tag)
        except InputError as error:
            text.problems(error.problems)


def _headers(kind: str, sheet: Sheet) -> tuple[str, ...]:
    """Return what a table's answers are remembered by."""
    return kind, *layout.find(sheet, kind).headers


def _offer(
    work: Workspace,
    found_work: Callable[[], Snapshot],
    notes: Sequence[str],
    found: str,
    *,
    is_part: bool = False,
) -> None:
    """Offer what was found as new work or, if it `is_part` of this work, as a step of Undo."""
    if st.button("Use this", key=_USE, type="primary"):
        other = found_work()
        if not other.plan and work.now.has_jobs_of(other.draft):  # The plan that stands goes on.
            other = work.now.edited(other.draft)
        if is_part:
            work.take(other)
            work.desk.notes = [*notes]
        else:
            work.open(other, notes)
        dialogs.close()
        st.rerun()
    then = "Undo takes that back" if is_part else "Your current work stays, under Recent work"
    st.markdown(f"Found {found}. {then}.")


def _scenario(work: Workspace, document: Document, name: str) -> None:
    """Offer to open a scenario file."""
    notes = [*document.notes]
    instance = scenario.from_data(document.data, notes)
    with line():
        found = f"a scenario with {counted(len(instance.jobs), 'job')}"
        if instance.plan:
            found += " and a plan"
        _offer(
            work, lambda: Snapshot.of(replace(instance, name=instance.name or name)), notes, found
        )
    text.warnings(notes)


def _tables(
    work: Workspace, document: Document, sources: Sources, answers: Answers, name: str, tag: str
) -> None:
    """Show how a file's tables are read, ask what is in doubt, and then offer to open them."""
    own = document.settings
    on_top, verdict = st.container(), line()
    faults, settings = (
        st.container(),
        st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"),
    )
    offers, shown = st.container(), st.container()
    keep = not own and st.checkbox(
        "Keep the current settings, and any table that this file lacks",
        current.is_users_shop(work.draft) or "jobs" not in sources,
        key=f"keep {tag}",
        wrap=True,
    )
    if keep and (kept := current.kept(work.draft, sources)):
        st.caption(text.plain(f"This keeps {kept}."))
    base = work.draft if keep else Draft()
    if "jobs" in sources:
        base = replace(base, name=name, description="")
    # When a file first comes, a capacity that is remembered for its headers gives way to that of
    # the work which is kept.
    for limit, typed in answers.limits.items():
        if typed and getattr(base, limit) and f"{limit} {tag}" not in st.session_state:
            answers.limits[limit] = getattr(base, limit)  # It may have been corrected since.
    limits: dict[str, Any] = {} if own else answers.limits
    attempt = _dated(document, sources, answers, replace(base, **limits), keep, tag)
    if recipes.are_needed(attempt.reading):
        with on_top:
            given = recipes.ask(attempt.reading.tables["jobs"], tag)
        if isinstance(given, Document):
            attempt = replace(
                attempt, sources={**sources, "recipes": (given, given.sheet_for("recipes"))}
            )
        elif given:
            attempt = replace(attempt, base=replace(attempt.base, recipes=given))
        else:
            attempt.reading.problems.clear()
            with shown:
                confirming.tables(attempt.reading, [], answers.take, tag)
            return
    found = attempt.reading
    doubts = confirming.open_doubts(found, tag)
    with settings:
        _capacities(attempt, doubts, tag)
        _calendar(attempt, f"{tag} {keep}")
        if "jobs" in sources and attempt.base.origin and not (own or (keep and work.draft.origin)):
            attempt.base = _with_slack(attempt, tag)
    with offers:
        _offer_now(f"{tag} {keep}", attempt.base.zone)
    notes = found.notes
    is_by_delay = found.arguments.get("objective") == "total_weighted_tardiness"
    if is_by_delay and not (own or keep or answers.profiles):
        notes = [_BY_DELAY, *notes]
    with shown:
        confirming.tables(found, doubts, answers.take, tag)
        if notes:
            st.caption(text.bullets(notes, 20))
    if answers != Answers():
        st.button(
            "Forget the answers",
            type="tertiary",
            icon=":material/undo:",
            help="They are remembered for the next file with the same headers.",
            on_click=answers.forget,
        )
    if found.problems:
        with faults:
            text.problems(found.problems)
    with verdict:
        if found.is_whole and not doubts:
            _offer(
                work,
                partial(_confirmed, attempt),
                found.notes,
                attempt.summary,
                is_part=keep and "jobs" not in sources,
            )
        elif doubts:
            # A capacity that is still being typed counts only once something else is pressed.
            may_go = all(map(confirming.is_for_a_limit, doubts))
            st.button("Use this", key=_USE, type="primary", disabled=not may_go)
            confirming.offer(doubts, tag)


def _confirmed(attempt: Attempt) -> Snapshot:
    """Return the work that the file gives.

    If it took any doubt or answer to read, its profiles, which say how each table is read, are
    remembered for the next file with the same headers.
    """
    found, answers = attempt.reading, attempt.answers
    if found.doubts or answers != Answers():
        answers.profiles = [table.profile for table in found.tables.values() if table.titles]
    return attempt.snapshot()


def _capacities(attempt: Attempt, doubts: Sequence[Question], tag: str) -> None:
    """Draw a box for each capacity that the jobs count against."""
    answers, jobs = attempt.answers, attempt.reading.tables.get("jobs")
    if not jobs or jobs.is_own:
        return
    for field, name in CAPACITIES:
        key, example = f"{name} {tag}", 1200 if field == "size" else 6
        doubt = next((d for d in doubts if any(a.option == name for a in d.answers)), None)
        has_own = any(getattr(oven, name) for oven in attempt.reading.arguments.get("ovens", ()))
        if not (doubt or getattr(attempt.base, name) or (field in jobs.places and not has_own)):
            continue
        marked = f"column-{'doubt' if doubt else 'plain'}-{name}"
        with st.container(
            horizontal=True, vertical_alignment="bottom", gap="xsmall", width="content", key=marked
        ):
            unit = attempt.reading.context.size_unit if field == "size" else ""
            st.session_state[key] = getattr(attempt.base, name)
            st.text_input(
                display.heading(name),
                key=key,
                placeholder=f"Such as {example} {unit}",
                help=f"What a load may hold of {quoted(jobs.column_of(field).header or 'jobs')}.",
                width=160,
                on_change=lambda n, k: answers.limits.update({n: st.session_state[k]}),
                args=(name, key),
            )
            if doubt:
                dialogs.answer_buttons(doubt, answers.take, name)


def _with_slack(attempt: Attempt, tag: str) -> Draft:
    """Draw the boxes for the slack, with proposals, and return the draft with what they hold.

    The allowance is extra time for each load. The margin is kept in hand on each longest wait
    between two steps, so it is asked for only if the jobs have such waits.
    """
    given, proposed = attempt.reading.arguments, dict(display.PROPOSED_SLACK)
    limited = [job for job in given.get("jobs", ()) if job.after and job.max_wait is not None]
    if limited:  # An allowance of over half a wait's room would let the wait run out.
        # The least room between a shortest and a longest wait, in seconds.
        room = min(job.max_wait - job.min_wait for job in limited) * SECONDS[given["calendar"].unit]
        if room < 30 * 60:
            proposed["allowance"] = f"{room // 120} min"  # Half of it, in minutes.
    typed: dict[str, Any] = {}
    for name in ("allowance", "margin") if limited else ("allowance",):
        first = getattr(attempt.base, name) or proposed[name]
        typed[name] = st.text_input(
            display.SLACK[name],
            first,
            key=f"{name} {tag}",
            help=SETTING[name].help,
            placeholder="None",
            width=250,
        )
    return replace(attempt.base, **typed)


def _dated(
    document: Document, sources: Sources, answers: Answers, base: Draft, keep: bool, tag: str
) -> Attempt:
    """Read the file with the origin, zone and unit that the boxes of `_calendar` hold.

    The boxes are drawn later, so their values are taken from the session here. If the file turns
    out to need an origin, one is proposed and put into its box, and the file is read again.
    """
    own, state, tag = document.settings, st.session_state, f"{tag} {keep}"
    state.setdefault(f"origin {tag}", own.get("origin", base.origin))
    state.setdefault(f"unit {tag}", base.unit if keep else controls.AUTO)
    first = base.zone if base.origin else dating.begun(base, "").zone
    state[f"first zone {tag}"] = first

    def attempt() -> Attempt:
        origin = state[f"origin {tag}"].strip()
        zone = "" if own else base.zone  # A scenario that has dates keeps its own.
        if origin and "origin" not in own:
            zone = state.get(f"zone {tag}", first)
        dated = replace(base, origin=origin, zone=zone)
        return Attempt(document, sources, answers, _UNITS[state[f"unit {tag}"]], dated, keep)

    tried = attempt()
    if dating.lacks_origin(tried.reading.problems):
        proposed = dating.suggested([*tried.reading.tables.values()], first)
        state[f"origin {tag}"] = state[f"proposed {tag}"] = proposed
        tried = attempt()
    return tried


def _calendar(attempt: Attempt, tag: str) -> None:
    """Draw the boxes for the origin, the zone and the unit of time."""
    st.text_input(
        dating.ORIGIN,
        key=f"origin {tag}",
        placeholder="No dates",
        help=dating.ORIGIN_HELP,
        width=180,
    )
    if attempt.base.origin and "origin" not in attempt.document.settings:
        dating.zone(st.session_state[f"first zone {tag}"], f"zone {tag}", 180)
    st.selectbox("Unit of time", [*_UNITS], key=f"unit {tag}", width=130)


def _offer_now(tag: str, zone: str) -> None:
    """Offer to begin now, if the origin was only proposed and has passed."""
    state, box = st.session_state, f"origin {tag}"
    if state[box] == state.get(f"proposed {tag}"):
        dating.offer_now(state[box], zone, f"begin now {tag}", lambda now: state.update({box: now}))
