"""The planner's controls and tables."""

from dataclasses import replace
from typing import Any

import streamlit as st

from pbsched.clock import SECONDS
from pbsched.objectives import NAMED
from pbsched.ui import editor
from pbsched.ui.draft import TABLES, Draft
from pbsched.ui.state import Workspace

_HELP = {
    "jobs": {
        "name": "Any name. Left empty, it is numbered.",
        "base_time": (
            "How long the job takes if it starts at time 0: 1.5, 1,5, 3/2, 1:30 or 90 min."
        ),
        "due": "The job is tardy if it ends after this. Empty means never. With an origin, a date.",
        "weight": "How much the job counts in a weighted objective. Empty means 1.",
        "firm": "The job must be on time.",
        "size": "How much of the oven's capacity the job takes. Empty means 1.",
        "release": "The job cannot start before this.",
        "family": "Only jobs of one family share a batch.",
    },
    "forbidden": {
        "start": "The oven closes. A batch may end exactly then.",
        "end": "The oven opens again.",
        "label": "Shown on the chart.",
        "every": "The time from one start to the next, such as 24 h.",
        "times": "How many times it occurs in all.",
    },
    "cost_curve": {
        "lateness": "How long after its due date a job ends. Repeat a lateness for a jump.",
        "cost": "What that costs, for each unit of weight.",
    },
}
_EXTRA = {
    "Must be on time": ["firm"],
    "Size": ["size"],
    "Release date": ["release"],
    "Family": ["family"],
    "Repeating intervals": ["every", "times"],
}
_FIRST_CURVE = (("0", "0"), ("0", "50"), ("4", "90"))


def show(work: Workspace) -> None:
    """Draw the inputs, and record what was typed in them."""
    memory = work.memory
    if memory.get("base version") != work.version or f"jobs-{work.version}" not in st.session_state:
        # Widgets that were not drawn in the last run have lost their edits. Start from the draft.
        work.version += 1
        memory["base"], memory["base version"] = work.draft, work.version
    base: Draft = memory["base"]
    typed: dict[str, Any] = {}

    def field(name: str, label: str, **more: Any) -> None:
        typed[name] = st.text_input(
            label, getattr(base, name), key=f"{name}-{work.version}", **more
        )

    filled = {
        name
        for key in TABLES
        for k, name in enumerate(TABLES[key][2])
        if any(row[k] for row in getattr(base, key))
    }
    in_use = [label for label, names in _EXTRA.items() if filled.intersection(names)]
    wanted = {*in_use, *memory.get("columns", [])}
    hidden = {name for label, names in _EXTRA.items() if label not in wanted for name in names}

    def table(key: str, most_rows: int) -> None:
        helps = {name: told for name, told in _HELP[key].items() if name not in hidden}
        typed[key] = editor.edit(
            f"{key}-{work.version}", getattr(base, key), TABLES[key][2], helps, most_rows=most_rows
        )

    with st.container(horizontal=True, wrap=False, gap="xsmall", key="settings"):
        typed["objective"] = st.selectbox(
            "Minimise",
            list(NAMED),
            list(NAMED).index(base.objective),
            format_func=lambda name: NAMED[name].label,
            key=f"objective-{work.version}",
            on_change=_offer_curve,
            args=(work,),
        )
        field(
            "rate",
            "Rate",
            width=70,
            help=(
                "How fast jobs deteriorate. At 0.1, a batch that starts at time 20 takes 2 longer."
            ),
        )
        field(
            "start",
            "Start",
            width=144 if base.origin else 70,
            help="When the oven is first free. Deterioration still counts from time 0.",
        )
    st.caption(
        f"{NAMED[typed['objective']].help} A batch takes longer by the rate times the time "
        "at which it starts."
    )
    with st.container():
        if base.cost_curve or NAMED[base.objective].measure == "curve":
            st.markdown(
                "**Cost curve**",
                help=(
                    "Straight between points, flat before the first, "
                    "and on its last slope after the last."
                ),
            )
            table("cost_curve", 4)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**Jobs**", width="content")
        with st.popover("More columns", type="tertiary", icon=":material/view_column:"):
            for label in _EXTRA:
                st.checkbox(
                    label,
                    label in wanted,
                    key=f"{label}-{work.version}",
                    disabled=label in in_use,
                    help="Empty the column to hide it." if label in in_use else None,
                    on_change=_toggle,
                    args=(work, label),
                )
    table("jobs", 5)
    st.markdown("**Forbidden intervals**")
    table("forbidden", 3)
    with st.expander("More settings: capacity, calendar, name"):
        field(
            "capacity",
            "Capacity",
            placeholder="No limit",
            help="The sizes of a batch's jobs add up to at most this.",
        )
        with st.container(horizontal=True, wrap=False):
            field(
                "origin",
                "Origin",
                placeholder="2027-01-04 06:00",
                help="The date of time 0. With it, you can type dates.",
            )
            typed["unit"] = st.selectbox(
                "Unit",
                list(SECONDS),
                list(SECONDS).index(base.unit),
                key=f"unit-{work.version}",
                width=120,
                help="What a plain number of time counts.",
            )
        field("name", "Name")
        typed["description"] = st.text_area(
            "Description", base.description, key=f"description-{work.version}"
        )
    work.record(replace(base, **typed))


def _toggle(work: Workspace, label: str) -> None:
    work.memory["columns"] = {*work.memory.get("columns", [])} ^ {label}
    work.version += 1


def _offer_curve(work: Workspace) -> None:
    """A cost objective starts with a curve to edit."""
    objective = st.session_state[f"objective-{work.version}"]
    if NAMED[objective].measure == "curve" and not work.draft.cost_curve:
        work.record(replace(work.draft, objective=objective, cost_curve=_FIRST_CURVE))
        work.version += 1
