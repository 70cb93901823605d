"""The table of jobs: its search, and the rows that are picked."""

from dataclasses import replace

import streamlit as st

from pbsched.errors import InputError, Located, listed
from pbsched.model import checks
from pbsched.ui.pages.planner.inputs.form import Form
from pbsched.ui.widgets import text
from pbsched.ui.widgets.editor.marks import Marked
from pbsched.ui.workspace.rows import Grid
from pbsched.ui.workspace.state import Workspace

_MOST_UNSEARCHED = 8


def matching(rows: Grid, search: str) -> list[int]:
    """The places of the rows in which every word is found, in any cell."""
    words = search.casefold().split()
    texts = ("\t".join(row).casefold() for row in rows)
    return [place for place, text in enumerate(texts) if all(word in text for word in words)]


def show(form: Form) -> None:
    row = st.container(horizontal=True, vertical_alignment="center", key="titled-jobs")
    _table(form)
    with row:
        with form.titled("Orders" if form.is_shop else "Jobs", "jobs"):
            _new_detail(form)
        found = _search(form)
    details = listed(form.base.details, 3)[:120]
    if words := found or f"Scroll right for {details}." * bool(details):
        st.caption(text.plain(words))


def _new_detail(form: Form) -> None:
    typed = st.text_input(
        "A column of your own",
        key=form.key("detail"),
        placeholder="Such as Customer",
        help="It goes on the load list, and does not affect the plan.",
        max_chars=80,
    )
    try:
        header = checks.text(typed)
    except InputError as error:
        text.problems(error.problems)
        return
    if header in form.base.details:
        st.caption("That column is there, on the right of the table.")
    elif header:
        rows = tuple((*row, "") for row in form.value("jobs"))
        form.put(jobs=rows, details=(*form.base.details, header))


def _table(form: Form) -> None:
    """A search lists the rows that matched when it was typed, so none vanishes as it is edited."""
    work, editors = form.work, form.editors
    if editors.search is None:
        editors.search = st.session_state.get(_search_key(work), "").strip()
        if editors.search:
            editors.found = sorted({*matching(form.base.jobs, editors.search), *_first_bad(work)})
    form.table("jobs", editors.found, view=editors.search)


def _search(form: Form) -> str:
    """Draw the box, once the table is drawn. Returns what was found, in words."""
    work, editors, edited = form.work, form.editors, form.drawn["jobs"].edited
    key, count = _search_key(work), len(edited.rows)
    if editors.picked != work.desk.picked and not {*_picked(work)} <= {*edited.listed}:
        st.session_state[key] = ""
    editors.picked = work.desk.picked
    if count <= _MOST_UNSEARCHED and not editors.search:
        return ""
    typed = st.text_input(
        "Search the jobs",
        key=key,
        placeholder=f"Search {count:,} {'rows' if form.is_shop else 'jobs'}",
        icon=":material/search:",
        label_visibility="collapsed",
        type="search",
        live=True,
        width=180,
    )
    form.outdated |= typed.strip() != editors.search
    if not editors.search:
        return ""
    return f"Showing {len(edited.listed):,} of {count:,} jobs. All are planned."


def hides_a_mistake(form: Form) -> bool:
    return not {*_first_bad(form.work)} <= {*form.drawn["jobs"].edited.listed}


def with_pick(work: Workspace, drawn: Marked) -> Marked:
    def pick(place: int) -> None:
        for name in (name for name, own in work.draft.parsed.job_places.items() if own == place):
            work.desk.pick(["job", name])

    return replace(drawn, picked=_picked(work), pick=work.desk.picked, on_tick=pick)


def _search_key(work: Workspace) -> str:
    return f"search-{work.view}"


def _first_bad(work: Workspace) -> list[int]:
    spots = (each.spot for each in work.draft.parsed.problems if isinstance(each, Located))
    return [spot.row - 1 for spot in spots if spot.table == "jobs"][:1]


def _picked(work: Workspace) -> list[int]:
    """The places of the picked job, or of the picked batch's jobs."""
    if not work.desk.picked:
        return []
    (kind, which), shown = work.desk.picked, work.desk.shown
    names = [which] if kind == "job" else []
    if kind == "batch" and shown and shown.schedule:
        batches = shown.schedule.batches[int(which) - 1 : int(which)]
        names = [name for batch in batches for name in batch.names]
    places = work.draft.parsed.job_places
    return [places[name] for name in map(str, names) if name in places]
