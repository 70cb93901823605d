"""The planner's controls and tables. Each setting sits with the table that it belongs to."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.errors import InputError, listed
from pbsched.model import NAMED, checks
from pbsched.model.fields import INTERVAL, SPACE
from pbsched.ui.pages.planner import jobs, locked, orders, ovens, renaming, week
from pbsched.ui.pages.planner.form import OPTIONAL_TABLES, Form
from pbsched.ui.widgets import dating, text, twins
from pbsched.ui.widgets.editor import marks
from pbsched.ui.workspace.draft import Draft

_CURVE_HELP = "Straight between points, flat before the first, and on its last slope after."
_FIRST_CURVE = (("0", "0"), ("0", "50"), ("4", "90"))
_RATE_FROM = {
    "origin": "The oven wears, until a service restores it",
    "release": "Each job ages while it waits",
}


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
    base, work = form.base, form.work
    with st.container(horizontal=True, wrap=False, gap="xsmall", key="settings"):
        form.choice("objective", "Minimise", {name: each.label for name, each in NAMED.items()})
        form.box("rate", width=70)
        form.box("start", width=144 if base.origin else 70)
    meaning = st.empty()
    with st.container():
        if _uses_curve(base) or form.editors.curve_faulty:
            st.markdown("**Cost curve**", help=_CURVE_HELP)
            form.table("cost_curve")
    in_settings = _jobs(form)
    under_recipes = orders.table(form)
    offer = _intervals(form)
    under_ovens = ovens.table(form)
    ovens.setups(form)
    under_locks = locked.table(form)
    with st.expander("Name and description"):
        form.box("name")
        key = form.key("description")
        form.typed["description"] = st.text_area("Description", base.description, key=key)

    draft = replace(base, **form.typed)
    meaning.caption(f"{NAMED[draft.objective].help} {_deterioration(draft)}")
    if _uses_curve(draft) and not _uses_curve(base) and not draft.cost_curve:
        draft = replace(draft, cost_curve=_FIRST_CURVE)
    if draft.origin and not base.origin:
        draft = dating.begun(draft, draft.origin)
    renaming.record(form, draft)
    form.outdated |= jobs.hides_a_mistake(form)
    if form.outdated or (_uses_curve(draft), not draft.origin) != (
        _uses_curve(base),
        not base.origin,
    ):
        work.version += 1
        st.rerun()
    if under_recipes is not None:
        with under_recipes:
            orders.offer_to_apply(work)
    with under_locks:
        locked.offer_to_forget(work)
    with offer:
        if "hours" not in form.drawn:  # A few shifts are controls, and no table.
            marks.say(offer, "hours", work.draft.parsed.problems)
        dating.offer_for(work, "begin the week")
    with in_settings if under_ovens is None else under_ovens:
        twins.offer(work)


def _titled(title: str) -> DeltaGenerator:
    """A table's title, with room beside it for its settings."""
    row = st.container(horizontal=True, vertical_alignment="center")
    row.markdown(f"**{title}**", width="content")
    return row


def _jobs(form: Form) -> DeltaGenerator:
    """Returns the place for the offer of a second oven."""
    row = _titled("Jobs")
    summary = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
    jobs.table(form)
    with summary:
        found = jobs.search(form)
    with row.popover("More columns", type="tertiary"):
        form.more_columns("jobs")
        _new_detail(form)
    # Under a new key it closes, and uncovers the table that was asked for.
    tables = [label in form.wanted for label in OPTIONAL_TABLES.values()]
    with row.popover("Ovens, capacity and ageing", type="tertiary", key=f"oven settings {tables}"):
        with st.container(horizontal=True, gap="xsmall"):
            form.box("capacity", placeholder="No limit", width=150)
            if SPACE in form.wanted:
                form.box("space_capacity", placeholder="No limit", width=150)
            per = f"Per {form.base.unit}" if form.base.origin else "None"
            form.box("running_cost", placeholder=per, width=150)
        form.choice("rate_from", "Batches take longer because", _RATE_FROM, radio=True)
        for key, label in OPTIONAL_TABLES.items():
            form.tick(label, key)
        place = st.container()
    capacity, details = form.value("capacity").strip()[:40], listed(form.base.details, 3)[:120]
    cost, unit = form.value("running_cost").strip()[:40], form.base.unit
    words = f"A batch holds up to {capacity}. " * bool(capacity)
    if space := form.value("space_capacity").strip()[:40]:
        words += f"It has space for {space}. "
    words += f"Running costs {cost} per {unit if form.base.origin else 'unit of time'}. " * bool(
        cost
    )
    if words and form.base.ovens:
        words = f"Unless its oven says otherwise: {words[0].lower()}{words[1:]}"
    if words := found or words + f"Scroll right for {details}." * bool(details):
        summary.caption(text.plain(words), width="stretch")
    return place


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


def _intervals(form: Form) -> DeltaGenerator:
    """Returns the place for the offer of an origin."""
    row, summary = _titled("Forbidden intervals"), st.container()
    form.table("forbidden")
    with row.popover("More columns", type="tertiary"):
        form.more_columns("forbidden")
    key = "week-of-ovens" if week.has_ovens(form) else "week"
    with row.popover("Hours and dates", type="tertiary"), st.container(key=key, gap="xsmall"):
        offer = week.show(form)
    if words := week.summary(form):
        summary.caption(text.plain(words))
    return offer


def _deterioration(draft: Draft) -> str:
    if draft.rate.strip() in ("", "0"):
        return "Waiting makes no batch longer."
    if draft.rate_from == "release":
        return "A job takes longer by the rate times its wait since its release."
    kind = [*INTERVAL].index("kind")
    if any(row[kind].strip().lower() == "service" for row in draft.forbidden):
        return "A batch takes longer by the rate times the time since the last service."
    return "A batch takes longer by the rate times the time at which it starts."


def _uses_curve(draft: Draft) -> bool:
    return NAMED[draft.objective].measure == "curve"
