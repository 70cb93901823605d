"""The app's frame, and its pages."""

import gc
import sys
from functools import cache
from importlib import import_module
from pathlib import Path

import streamlit as st

from pbsched.errors import InputError
from pbsched.solvers import precompile
from pbsched.ui import edits
from pbsched.ui.storage import keeping
from pbsched.ui.widgets import table, text
from pbsched.ui.workspace.state import workspace

# Each page's module, title and icon.
PAGES = [
    ("planner", "Planner", "view_timeline"),
    ("compare", "Compare", "compare_arrows"),
    ("own_plan", "Your plan", "edit_note"),
    ("late_loads", "Late loads", "running_with_errors"),
    ("sweep", "Sweep", "show_chart"),
    ("tradeoff", "Trade-off", "balance"),
    ("learn", "Learn", "school"),
]


def page(name: str) -> st.Page:
    _, title, icon = next(entry for entry in PAGES if entry[0] == name)

    def show() -> None:
        work = workspace()
        if work.page != name:
            work.page, work.dialog = name, ""
        with st.container():
            _notice(keeping.keeper())
            if work.link_problem:
                text.problems([work.link_problem])
        if name != "planner":  # The others may stop early, and the planner's chart must not wait.
            keeping.keep(work, edits_taken=False)
        try:
            import_module(f"pbsched.ui.pages.{name}").show(work)
        except InputError as error:
            text.problems(error.problems)
        keeping.keep(work)
        if following := work.next_page:
            work.next_page = ""
            st.switch_page(page(following))

    return st.Page(
        show, title=title, icon=f":material/{icon}:", url_path=name, default=name == "planner"
    )


def _notice(kept: keeping.Keeper) -> None:
    if kept.notice:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(text.plain(kept.notice), icon=":material/sync_problem:")
            if record := kept.unread:
                st.download_button("Save a copy", lambda: record, "kept.json", on_click="ignore")
            st.button("Dismiss", on_click=kept.dismiss)


def run() -> None:
    precompile.start()
    st.set_page_config("pbsched", Path(__file__).with_name("icon.svg"), layout="wide")
    st.html(Path(__file__).with_name("style.css"))
    st.html(table.STYLE)
    st.logo(Path(__file__).with_name("icon.svg"))
    chosen = st.navigation([page(name) for name, *_ in PAGES], position="top")
    if not keeping.connect():
        import_module("pbsched.ui.pages.planner")  # While the browser looks for its work.
        return
    run_page(chosen)
    _freeze_garbage_collection(len(sys.modules) // 50)


def run_page(chosen: st.Page) -> None:
    """Take what was typed, on this page or the one before, and then draw the page."""
    edits.take(workspace())
    table.connect(workspace())
    chosen.run()


@cache
def _freeze_garbage_collection(loaded: int) -> None:
    """Streamlit collects garbage after each run, which holds up the chart by some 150 ms once
    pandas and Numba are loaded. So whenever more has been `loaded`, it is set aside for good.
    """
    gc.collect()
    gc.freeze()
