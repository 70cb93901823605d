"""The planner's controls and tables. Each setting sits with the table that it belongs to."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.model.fields import JOB
from pbsched.ui.pages.planner.inputs import goal, jobs, locked, orders, ovens, renaming, week
from pbsched.ui.pages.planner.inputs.form import Form
from pbsched.ui.pages.planner.inputs.views import section
from pbsched.ui.widgets import dating, twins
from pbsched.ui.widgets.editor import marks
from pbsched.ui.workspace.draft import Draft


def show(form: Form) -> DeltaGenerator:
    """Draw the inputs, and record what was typed in them. Returns the place for `point`."""
    with st.container(key="inputs", gap="xsmall"):
        pointing = st.container(key="pointing")
        _inputs(form)
    return pointing


def point(form: Form) -> None:
    """Mark what is picked or wrong. Which jobs a picked batch has is known only after the solve."""
    tables = form.drawn | {"jobs": jobs.with_pick(form.work, form.drawn["jobs"])}
    marks.show(tables, dating.apart_from_origin(form.work.draft.parsed.problems))


def _inputs(form: Form) -> None:
    work = form.work
    with section("goal"):
        goal.show(form)
    with section("jobs"):
        jobs.show(form)
    with section("ovens"):
        under_ovens = ovens.show(form)
    with section("setups"):
        ovens.setups(form)
        goal.ageing(form)
    with section("recipes"):
        under_recipes = orders.table(form)
    above = section("hours")
    with section("forbidden"):
        week.intervals(form)
    with above:  # After the table, to which a holiday adds a row.
        under_hours = week.show(form)
    with section("locked"):
        under_locks = locked.table(form)
    with section("name"), st.expander("Name and description", form.is_shop):
        form.box("name")
        key = form.key("description")
        form.typed["description"] = st.text_area("Description", form.base.description, key=key)

    _record(form)
    if under_recipes is not None:
        with under_recipes:
            orders.offer_to_apply(work)
    with under_locks:
        locked.offer_to_forget(work)
    with under_hours:
        if "hours" not in form.drawn:  # A few shifts are controls, and no table.
            marks.say(under_hours, "hours", work.draft.parsed.problems)
        dating.offer_for(work, "begin the week")
    with under_ovens:
        twins.offer(work)


def _record(form: Form) -> None:
    """Take what was typed, and start the widgets afresh if it calls for other ones."""
    base, draft = form.base, replace(form.base, **form.typed)
    if goal.uses_curve(draft) and not goal.uses_curve(base) and not draft.cost_curve:
        draft = replace(draft, cost_curve=goal.FIRST_CURVE)
    if draft.origin and not base.origin:
        draft = dating.begun(draft, draft.origin)
    renaming.record(form, draft)
    needs_families = any(map(any, (*draft.setups, *draft.recipes)))
    form.outdated |= needs_families and JOB["family"].optional not in form.wanted
    if form.outdated or jobs.hides_a_mistake(form) or _shape(draft) != _shape(base):
        form.work.version += 1
        st.rerun()


def _shape(draft: Draft) -> tuple[object, ...]:
    return goal.uses_curve(draft), not draft.origin, draft.size_unit
