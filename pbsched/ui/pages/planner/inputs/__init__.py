"""The planner's controls and tables. Each setting sits with the table that it belongs to."""

from collections.abc import Callable

import streamlit as st

from pbsched.ui.pages.planner.inputs import goal, jobs, locked, orders, ovens, week
from pbsched.ui.pages.planner.inputs.form import Form
from pbsched.ui.widgets.layout import stack


def _name(form: Form) -> None:
    with st.expander("Name and description", form.is_shop):
        form.box("name")
        st.text_area("Description", form.draft.description, key=form.setting_key("description"))


_SECTIONS: dict[str, Callable[[Form], None]] = {
    "goal": goal.show,
    "slack": goal.slack,
    "jobs": jobs.show,
    "ovens": ovens.show,
    "setups": ovens.setups,
    "ageing": goal.ageing,
    "recipes": orders.recipes_table,
    "hours": week.show,
    "forbidden": week.intervals,
    "locked": locked.show,
    "name": _name,
}


def show(form: Form, sections: tuple[str, ...]) -> None:
    """Draw these sections of the inputs, one below the other."""
    with stack(key="inputs"):
        for name in sections:
            with stack(key=f"section-{name}"):
                _SECTIONS[name](form)
