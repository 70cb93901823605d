"""The dialog that answers a customer: when can one more order be done?"""

from dataclasses import replace
from functools import partial

import streamlit as st

from pbsched.days.promising import Offer, described, offers
from pbsched.errors import InputError
from pbsched.model import Job, Schedule
from pbsched.model.fields import JOB
from pbsched.ui.pages.planner.day import now as clock
from pbsched.ui.widgets import dialogs, solving, text
from pbsched.ui.workspace.rows import Layout
from pbsched.ui.workspace.snapshot import SOLVER
from pbsched.ui.workspace.state import Workspace
from pbsched.writing.display import heading

NAME = "Promise a date"
_TITLES = "Harms nobody", "The earliest of all"


@st.dialog(NAME, width="medium", on_dismiss=dialogs.close)
def dialog(work: Workspace, schedule: Schedule) -> None:
    now, instance = clock.box(schedule), schedule.instance
    with st.form("promise", border=False):
        with st.container(horizontal=True, gap="xsmall"):
            cells = {name: _cell(schedule, name) for name in JOB}
        st.form_submit_button("Find the dates", type="primary")
    if now is None or not any(cells[name] for name in JOB if name != "family"):
        return
    try:
        cells["name"] = cells["name"] or "New order"
        [job] = Layout("jobs", instance.calendar).records((tuple(cells.values()),)).jobs()
        key = "promise", instance, schedule.kept_plan, job, now
        with st.spinner("Looking for the dates…"):
            found = solving.remembered(work, key, partial(offers, schedule, [job], now))
    except InputError as error:
        text.problems([problem.partition("), ")[2] or problem for problem in error.problems])
        return
    both = [found.safe, found.rush]
    is_one = found.safe and found.rush and found.safe.end == found.rush.end
    for card, title, offer in zip(
        st.columns(2 - bool(is_one), border=True), _TITLES, both, strict=False
    ):
        when, effect = described(offer)
        card.caption("Harms nobody, and no sooner date was found" if is_one else title)
        card.subheader(when.rstrip("."), anchor=False)
        card.markdown(text.plain(effect))
        if offer and card.button("Promise this", f"promise {title}", "Adds it as a firm order."):
            _add(work, job, offer)


def _cell(schedule: Schedule, name: str) -> str:
    """Ask for a field of the order, if the scenario's jobs use it."""
    instance, field = schedule.instance, JOB[name]
    if name in ("due", "weight", "firm") or (field.optional and not instance.uses(name)):
        return ""
    if name == "family":
        families = [*dict.fromkeys(job.family or "" for job in instance.jobs)]
        return st.selectbox("Family", families, width=140, accept_new_options=True)
    return st.text_input(heading(name), help=field.help, width=130).strip()


def _add(work: Workspace, job: Job, offer: Offer) -> None:
    schedule = offer.result.schedule
    assert schedule is not None
    instance = schedule.instance
    firm = replace(job, due=instance.calendar.rounded_up(offer.end), firm=True)
    jobs = tuple(firm if each.name == job.name else each for each in instance.jobs)
    work.go_on(replace(instance, jobs=jobs), schedule.in_use(), work.now.planned_by or SOLVER)
    dialogs.close()
    st.rerun()
