"""Recording what was typed, so that whatever named a renamed job or oven names it still."""

from dataclasses import replace

from pbsched.ui.pages.planner.form import Form
from pbsched.ui.workspace import job_names, oven_names
from pbsched.ui.workspace.draft import Draft


def record(form: Form, typed: Draft) -> None:
    """All of it is one step of undo."""
    work, desk, before = form.work, form.work.desk, form.work.draft
    if typed == before:
        return
    draft, jobs = typed, {}
    if typed.jobs != before.jobs:
        if typed.locked or work.own:
            draft = replace(draft, jobs=job_names.with_numbers_kept(before.jobs, typed.jobs))
        jobs = job_names.renames(before.jobs, draft.jobs)
    ovens = oven_names.renames(before.ovens, typed.ovens)
    draft = job_names.renamed(draft, jobs) if jobs else draft
    draft = oven_names.renamed(draft, ovens) if ovens else draft
    form.outdated |= draft != typed
    draft.parse_after(before)
    work.record(draft)
    if jobs or ovens:
        work.own = job_names.renamed_plan(work.own, jobs, ovens)
        desk.last_plan = job_names.renamed_plan(desk.last_plan, jobs, ovens)
        if desk.picked and desk.picked[0] == "job":
            desk.pick(["job", jobs.get(str(desk.picked[1]), desk.picked[1])])
