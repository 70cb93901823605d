"""The planner's views, each of which shows some sections of the inputs beside the board.

Every section is drawn in every run, and a view only hides the others. An editor that was not drawn
would lose an edit that is still on its way.
"""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.errors import Located
from pbsched.ui.pages.planner.inputs.form import Form

PLAN, JOBS, OVENS, HOURS, RECIPES, GOAL = "Plan", "Jobs", "Ovens", "Hours", "Recipes", "Goal"
_OF_A_SHOP = {
    PLAN: (),
    JOBS: ("jobs", "locked"),
    OVENS: ("ovens", "setups"),
    HOURS: ("hours", "forbidden"),
    RECIPES: ("recipes",),
    GOAL: ("goal", "name"),
}
# An example is small enough to show all that it uses at once.
_OF_AN_EXAMPLE = {name: _OF_A_SHOP[name] for name in (PLAN, JOBS, OVENS, HOURS, RECIPES)}
_OF_AN_EXAMPLE[JOBS] = ("goal", "jobs", "forbidden", "locked", "name")
_COLUMNS = '.st-key-planner > div > [data-testid="stHorizontalBlock"]'
_TABLES_FIRST = f"@media (max-width: 900px) {{ {_COLUMNS} {{ flex-wrap: wrap !important; }} }}"
_SHOP = """:is(.st-key-Undo, .st-key-Redo) p { font-size: 0; }
    .st-key-section-jobs { --pb-rest: 13.5rem; }"""
_BRIEF_BOARD = """[data-testid="stLayoutWrapper"]:has(> .st-key-figures) { display: none; }
    .st-key-headline h3 { font-size: 1.25rem !important; }"""


def section(name: str) -> DeltaGenerator:
    return st.container(key=f"section-{name}", gap="xsmall")


def choose(form: Form) -> None:
    """Draw the choice of a view, and the style that shows it."""
    desk, views = form.work.desk, _OF_A_SHOP if form.is_shop else _OF_AN_EXAMPLE
    names = [name for name in views if name != RECIPES or form.is_shop or form.wants("recipes")]
    if desk.view not in names:
        desk.view = _first(form, views)
    st.session_state["view"] = desk.view
    st.segmented_control(
        "View",
        names,
        format_func=lambda name: "Orders" if name == JOBS and form.is_shop else name,
        required=True,
        key="view",
        on_change=lambda: setattr(desk, "view", st.session_state["view"]),
        label_visibility="collapsed",
    )
    desk.columns |= {*views[desk.view]} & {"ovens", "setups", "recipes"}
    st.html(f"<style>{_style(form, views[desk.view])}</style>")


def _first(form: Form, views: dict[str, tuple[str, ...]]) -> str:
    """A shop opens on its plan, unless there is none until a table is mended or filled."""
    parsed = form.work.draft.parsed
    faulty = [each.spot.table for each in parsed.problems if isinstance(each, Located)][:1]
    plain = PLAN if form.is_shop and parsed.instance else JOBS
    return next((name for name, own in views.items() if {*own} & {*faulty}), plain)


def _style(form: Form, shown: tuple[str, ...]) -> str:
    hidden = {name for own in _OF_A_SHOP.values() for name in own} - {*shown}
    parts = ", ".join(f"> .st-key-section-{name}" for name in sorted(hidden))
    rules = [f'[data-testid="stLayoutWrapper"]:has({parts}) {{ display: none; }}']
    rules += [_SHOP] * form.is_shop
    if not shown:
        rules += [f"{_COLUMNS} > :first-child {{ display: none; }}"]
    elif form.is_shop:
        rules += [_share(45 if "goal" in shown else 60), _TABLES_FIRST, _BRIEF_BOARD]
    elif "goal" in shown:
        rules += [_share(42)] * form.is_wide
    else:
        rules += [_share(50), _TABLES_FIRST]
    return " ".join(rules)


def _share(percent: int) -> str:
    return f"{_COLUMNS} {{ --pb-share: {percent}%; }}"
