"""Recording what was typed, so that whatever named a renamed job or oven names it still."""

from dataclasses import replace

import streamlit as st

from pbsched.errors import InputError
from pbsched.model.jobs import renamed_plan
from pbsched.ui.pages.planner.inputs.form import Form
from pbsched.ui.widgets import text
from pbsched.ui.workspace import job_names, oven_names, recipes
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.snapshot import NOBODY, Snapshot
from pbsched.ui.workspace.state import Workspace


def record(form: Form, typed: Draft) -> None:
    """All of it is one step of undo."""
    work, desk, before = form.work, form.work.desk, form.work.draft
    if typed == before:
        return
    draft, jobs, origin = typed, {}, work.now
    if typed.jobs != before.jobs:
        if typed.locked or work.now.holds_still:
            draft = replace(draft, jobs=job_names.with_numbers_kept(before.jobs, typed.jobs))
        jobs = job_names.renames(before.jobs, draft.jobs)
    if typed.ovens != before.ovens:
        origin = _last_with_names(work, typed)
    ovens = oven_names.renames(origin.draft.ovens, typed.ovens)
    draft = job_names.renamed(draft, jobs) if jobs else draft
    draft = oven_names.renamed(draft, ovens) if ovens else draft
    if typed.jobs != before.jobs and not jobs:
        try:
            draft = recipes.applied(draft, spared={(), *before.jobs})
        except InputError as error:  # The rows stay as they were typed.
            st.toast(text.plain(str(error)), duration="long")
    form.outdated |= draft != typed
    draft.parse_after(before)
    if not (jobs or ovens):
        work.record(draft)
        return
    if origin is not work.now:  # What is on screen may have been planned without that oven.
        desk.shown = None
    stands = work.now.holds_still or _without_names(origin.draft) == _without_names(typed)
    plan = renamed_plan(origin.plan, jobs, ovens)
    work.take(Snapshot(draft, plan, origin.planned_by if stands else NOBODY))
    if desk.picked and desk.picked[0] == "job":
        desk.pick(["job", jobs.get(str(desk.picked[1]), desk.picked[1])])


def _last_with_names(work: Workspace, typed: Draft) -> Snapshot:
    """Return the work as it was before the names were cleared that have now been typed again."""
    for step in [work.now, *reversed(work.past)]:
        if len(step.draft.ovens) != len(typed.ovens):
            break
        rows = zip(step.draft.ovens, typed.ovens, strict=True)
        if all(old[0].strip() for old, new in rows if new[0].strip()):
            return step
    return work.now


def _without_names(draft: Draft) -> Draft:
    jobs, ovens = (tuple(row[1:] for row in rows) for rows in (draft.jobs, draft.ovens))
    return replace(draft, jobs=jobs, ovens=ovens)
