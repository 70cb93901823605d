"""The app's frame, and its pages."""

import gc
import sys
from functools import cache
from importlib import import_module
from pathlib import Path

import streamlit as st

from pbsched.solvers import precompile
from pbsched.store.database import StoreError
from pbsched.store.workspaces import Access
from pbsched.ui import edits
from pbsched.ui.storage import handshake, keeping
from pbsched.ui.widgets import notices, table, text
from pbsched.ui.widgets.layout import problems_shown, stack
from pbsched.ui.workspace.state import Workspace, workspace

_FOLDER = Path(__file__).parent
# Each page's module, title and icon.
PAGES = [
    ("planner", "Planner", "view_timeline"),
    ("floor", "Floor", "forklift"),
    ("history", "History", "history"),
    ("compare", "Compare", "compare_arrows"),
    ("own_plan", "Your plan", "edit_note"),
    ("late_loads", "Late loads", "running_with_errors"),
    ("sweep", "Sweep", "show_chart"),
    ("tradeoff", "Trade-off", "balance"),
    ("learn", "Learn", "school"),
    ("work", "Work", "folder"),
]
_OF_A_SHOP = ("floor", "history")  # These need dates.


def _module(name: str, access: Access) -> str:
    """Return the module that draws a page for an address with this access.

    The floor's address always gets the Floor page. One that only looks gets the overview in place
    of any page but Floor and History.
    """
    if access == Access.FLOOR:
        return "floor"
    return name if access == Access.EDIT or name in _OF_A_SHOP else "overview"


def _is_listed(name: str, work: Workspace | None) -> bool:
    """Return whether the menu has this page."""
    if name in _OF_A_SHOP:
        return bool(work and work.draft.origin and not work.saved.original)
    return name == "planner" or bool(work and work.saved.access == Access.EDIT)


def page(name: str, *, is_listed: bool = True) -> st.Page:
    """Return the page of this name, with the notices and the saving that every page has."""
    _, title, icon = next(entry for entry in PAGES if entry[0] == name)

    def show() -> None:
        work = workspace()
        module = _module(name, work.saved.access)
        if work.page != module:
            work.page, work.dialog = module, ""
        with stack(key="frame-notices"):
            notices.show(work)
        # Another page may stop before its end, so the work is saved first too. The Planner skips
        # that, as its chart must not wait.
        if name != "planner":
            keeping.keep(work, edits_taken=False)
        try:
            with problems_shown():
                import_module(f"pbsched.ui.pages.{module}").show(work)
        except StoreError as error:
            text.problems([str(error)])
        keeping.keep(work)
        if following := work.next_page:
            work.next_page = ""
            st.switch_page(page(following))

    return st.Page(
        show,
        title=title,
        icon=f":material/{icon}:",
        url_path=name,
        default=name == "planner",
        visibility="visible" if is_listed else "hidden",
    )


def run() -> None:
    """Draw the app. Streamlit calls this anew for everything that the user does."""
    precompile.start()
    st.set_page_config("pbsched", _FOLDER / "icon.svg", layout="wide")
    st.html(_FOLDER / "style.css")
    st.html(table.STYLE)
    st.logo(_FOLDER / "icon.svg")
    work = begin()
    pages = [page(name, is_listed=_is_listed(name, work)) for name, *_ in PAGES]
    has_pages = work and work.saved.access != Access.FLOOR
    chosen = st.navigation(pages, position="top" if has_pages else "hidden")
    if work is None:
        import_module("pbsched.ui.pages.planner")  # It loads while the browser answers.
        return
    chosen.run()
    # This acts anew for every 50 or so modules that pages and solvers have since imported.
    _freeze_garbage_collection(len(sys.modules) // 50)


def begin() -> Workspace | None:
    """Save what was typed, on this page or the one before, and fetch what others have changed.

    Return the session's work, or None while the browser has yet to say who it is.
    """
    if not handshake.connect():
        return None
    work = workspace()
    edits.take(work)
    keeping.sync(work)
    table.connect(work)
    keeping.place_couriers()
    return work


@cache
def _freeze_garbage_collection(loaded: int) -> None:
    """Exempt all that is loaded from garbage collection, once for each value of `loaded`.

    Streamlit collects after each run, which holds up the chart by some 150 ms once pandas and Numba
    are there.
    """
    gc.collect()
    gc.freeze()
