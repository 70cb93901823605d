"""The dialog that answers a customer: when can one more order be done?"""

from dataclasses import replace
from fractions import Fraction
from functools import partial

import streamlit as st

from pbsched.cells.parsing import moment_text
from pbsched.cells.text import plain_name
from pbsched.cells.week import is_clock
from pbsched.days.promising import Offer, described, offers
from pbsched.errors import InputError
from pbsched.model import Instance, Job, Schedule
from pbsched.model.fields import JOB, RECIPE, STEPS, changed
from pbsched.orders import lots
from pbsched.orders.recipes import Row, by_recipe, filled
from pbsched.ui.pages.planner.day import now as clock
from pbsched.ui.widgets import dialogs, solving, text
from pbsched.ui.widgets.layout import boxes
from pbsched.ui.workspace.state import Workspace
from pbsched.writing.display import heading

NAME = "Promise a date"
_MOST_ROUTES = 50


@st.dialog(NAME, width="medium", on_dismiss=dialogs.close)
def dialog(work: Workspace, schedule: Schedule) -> None:
    """Ask for an order, and offer its safe date and its rush date.

    The safe date is the earliest that harms no other order. The rush date is the earliest that
    keeps the locks and the firm dates, and may make others late. For each, the "nine-in-ten date"
    is the one that holds in nine runs of ten when loads run late.
    """
    now, instance = clock.box(schedule), schedule.instance
    with st.form("promise", border=False):
        with boxes():
            routes = _routes(instance)
            cells = {name: _cell(instance, name, routed=bool(routes)) for name in JOB}
            route = st.selectbox("Steps", routes, width=290) if routes else None
        st.form_submit_button("Find the dates", type="primary")
    if now is None or not any(cells[name] for name in JOB if name != "family"):
        return
    try:
        if is_clock(cells["release"]):
            arrival = clock.typed_time("Parts arrive", cells["release"], instance.calendar, now, 1)
            cells["release"] = moment_text(arrival, instance.calendar)
        order = _order(work, instance, cells, routes.get(route or "", []))
        key = "promise", instance, schedule.kept_plan, (*order,), now
        with st.spinner("Looking for the dates…"):
            found = solving.remembered(work, key, partial(offers, schedule, order, now))
    except InputError as error:
        # The order is read as a table's row, so a problem begins with that row's number and its
        # name in brackets. The dialog shows no table, so that is cut off.
        text.problems([problem.partition("), ")[2] or problem for problem in error.problems])
        return
    if cells["release"]:
        st.markdown(f"The parts arrive **{instance.calendar.moment(order[0].release)}**.")
    cards = {"Harms nobody": found.safe, "The earliest of all": found.rush}
    if found.safe and found.rush and found.safe.end == found.rush.end:
        cards = {"Harms nobody, and no sooner date was found": found.safe}
    for card, (title, offer) in zip(
        st.columns(len(cards), border=True), cards.items(), strict=True
    ):
        when, effect = described(offer)
        card.caption(title)
        card.subheader(when.rstrip("."), anchor=False)
        card.markdown(text.plain(effect))
        if offer and card.button("Promise this", f"promise {title}", "Adds it as a firm order."):
            _add(work, order, offer, offer.end)
        if offer is None or offer.likely_end is None or offer.likely_end <= offer.end:
            continue
        if card.button("Promise the nine-in-ten date", f"promise likely {title}"):
            _add(work, order, offer, offer.likely_end)


def _cell(instance: Instance, name: str, *, routed: bool) -> str:
    """Ask for a field of the order and return its text, which is empty if it is not asked for.

    A field is left out if the scenario's jobs do not use it, if the promise itself settles it, or
    if the order is `routed`, so that its chosen steps give it.
    """
    field = JOB[name]
    if name == "release":
        return st.text_input("Parts arrive", placeholder="They are here", width=150).strip()
    if name in ("due", "weight", "firm") or (field.optional and not instance.uses(name)):
        return ""
    if name == "oven_times" or field.optional == STEPS or (routed and name in RECIPE):
        return ""
    if name == "family":
        families = [*dict.fromkeys(job.family or "" for job in instance.jobs)]
        return st.selectbox("Family", families, width=140, accept_new_options=True)
    return st.text_input(heading(name), help=field.help, width=130).strip()


def _routes(instance: Instance) -> dict[str, list[Row]]:
    """Return the steps that a new order may have: a recipe's, or else those of another order."""
    if not instance.orders.has_steps and not instance.recipes:
        return {}
    known = by_recipe([changed(step, RECIPE) for step in instance.recipes])
    names = {plain_name(step.recipe): step.recipe for step in instance.recipes}
    found = {names[key]: own for key, own in known.items() if all("base_time" in s for s in own)}
    for chain in instance.orders.chains:
        steps = [{k: v for k, v in changed(job, JOB).items() if k in RECIPE} for job in chain]
        if steps not in found.values() and len(found) < _MOST_ROUTES:
            way = " → ".join(job.family or "a step" for job in chain)
            found[f"As {chain[0].order or chain[0].name}: {way}"] = steps
    return found


def _order(
    work: Workspace, instance: Instance, cells: dict[str, str], steps: list[Row]
) -> list[Job]:
    """Return the jobs of the order that was typed, in lots if it is too large."""
    typed = cells | {"name": cells["name"] or "New order"}
    # A row needs a base time to be read. With steps, this 0 is dropped again below.
    typed["base_time"] = cells["base_time"] or ("0" if steps else "")
    layout = replace(work.draft.layout("jobs", instance.calendar), details=())
    order = layout.records((tuple(typed.values()),)).jobs()
    if steps:
        row = {k: v for k, v in changed(order[0], JOB).items() if k == "name" or cells[k]}
        # The chosen steps are applied as a recipe, under the made-up name "new".
        made = filled([row | {"recipe": "new"}], {"new": [{"family": None} | s for s in steps]})
        order = [Job(**{k: v for k, v in each.items() if k in JOB}) for _, each in made]
    return lots.joined(order, lots.split(order, instance.shop))


def _add(work: Workspace, order: list[Job], offer: Offer, date: Fraction) -> None:
    """Take an offer's plan, with the order firm at this date."""
    schedule = offer.result.schedule
    assert schedule is not None
    instance = schedule.instance
    due = instance.calendar.rounded_up(date)
    firm = {job.name: replace(job, due=due, firm=True) for job in order}
    jobs = tuple(firm.get(job.name, job) for job in instance.jobs)
    work.go_on(replace(instance, jobs=jobs), schedule.in_use(), work.now.planned_by)
    dialogs.close()
    st.rerun()
