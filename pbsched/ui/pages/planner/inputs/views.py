"""The planner's views, each of which shows some sections of the inputs beside the board.

A shop is a scenario with dates or named ovens, and any other is an example. The sections are those
of `_SECTIONS` in this package, and the board is the schedule with its chart.
"""

import streamlit as st

from pbsched.errors import Located
from pbsched.ui.pages.planner.inputs.form import Form

PLAN, JOBS, OVENS, HOURS, RECIPES, GOAL = "Plan", "Jobs", "Ovens", "Hours", "Recipes", "Goal"
_OF_A_SHOP = {
    PLAN: (),
    JOBS: ("jobs", "locked"),
    OVENS: ("ovens", "setups", "ageing"),
    HOURS: ("hours", "forbidden"),
    RECIPES: ("recipes",),
    GOAL: ("goal", "slack", "name"),
}
# An example is small enough to show all that it uses at once.
_OF_AN_EXAMPLE = {name: _OF_A_SHOP[name] for name in (PLAN, JOBS, OVENS, HOURS, RECIPES)}
_OF_AN_EXAMPLE[JOBS] = ("goal", "jobs", "forbidden", "locked", "name")
_OF_AN_EXAMPLE[HOURS] += ("slack",)
_COLUMNS = '.st-key-planner > div > [data-testid="stHorizontalBlock"]'
# On a narrow screen, this puts the tables above the board. style.css has them below it.
_TABLES_FIRST = f"@media (max-width: 900px) {{ {_COLUMNS} {{ flex-wrap: wrap !important; }} }}"
# A shop's Undo and Redo show only their icons, and its table of jobs is taller.
_SHOP = """:is(.st-key-Undo, .st-key-Redo) p { font-size: 0; }
    .st-key-section-jobs { --pb-rest: 13.5rem; }"""
# Beside a shop's tables, the board has no row of figures and a smaller headline.
_BRIEF_BOARD = """[data-testid="stLayoutWrapper"]:has(> .st-key-figures) { display: none; }
    .st-key-headline h3 { font-size: 1.25rem !important; }"""


def choose(form: Form) -> tuple[str, ...]:
    """Draw the choice of a view, and the style that lays it out. Return the view's sections."""
    desk, views = form.work.desk, _OF_A_SHOP if form.is_shop else _OF_AN_EXAMPLE
    names = [name for name in views if name != RECIPES or form.is_shop or form.has_recipes]
    if desk.view not in names:
        desk.view = _first(form, views)
    st.session_state["view"] = desk.view
    st.segmented_control(
        "View",
        names,
        format_func=lambda name: form.draft.title_of("jobs") if name == JOBS else name,
        required=True,
        key="view",
        on_change=lambda: setattr(desk, "view", st.session_state["view"]),
        label_visibility="collapsed",
    )
    if desk.view == RECIPES:
        desk.columns.add("recipes")
    st.html(f"<style>{_style(form, views[desk.view])}</style>")
    return views[desk.view]


def _first(form: Form, views: dict[str, tuple[str, ...]]) -> str:
    """Return the view to open on.

    A shop opens on its plan, unless a table must first be mended or filled.
    """
    parsed = form.work.draft.parsed
    faulty = [each.spot.table for each in parsed.problems if isinstance(each, Located)][:1]
    plain = PLAN if form.is_shop and parsed.instance else JOBS
    return next((name for name, own in views.items() if {*own} & {*faulty}), plain)


def _style(form: Form, shown: tuple[str, ...]) -> str:
    """Return the CSS that shares the width between these sections and the board."""
    rules = [_SHOP] if form.is_shop else []
    if not shown:
        rules += [f"{_COLUMNS} > :first-child {{ display: none; }}"]
    elif form.is_shop:
        rules += [_share(45 if "goal" in shown else 60), _TABLES_FIRST, _BRIEF_BOARD]
    elif "goal" not in shown:
        rules += [_share(50), _TABLES_FIRST]
    elif form.is_wide:
        rules += [_share(42)]
    return " ".join(rules)


def _share(percent: int) -> str:
    """Return the CSS that gives the inputs this share of the width."""
    return f"{_COLUMNS} {{ --pb-share: {percent}%; }}"
