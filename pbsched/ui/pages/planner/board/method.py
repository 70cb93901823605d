"""The choice of the paper's own DP1 and DP2, and their time beside the fast method's.

These are the two dynamic programmes of the paper that pbsched is built on. DP1 minimises a maximum,
and DP2 a sum. The fast method is whichever `solve` chooses by itself.
"""

import streamlit as st

from pbsched.errors import InputError
from pbsched.model import Instance
from pbsched.model.numbers import exact, shown
from pbsched.solvers import solve
from pbsched.solvers.exact.paper import check_paper_applies
from pbsched.solvers.result import Result
from pbsched.ui.widgets import solving, text
from pbsched.ui.workspace.state import Workspace

_KEY = "papers-method"
_HELP = (
    "The published algorithms: DP1 for a maximum, and DP2 for a sum. They find the same optimum."
)


def _objection(instance: Instance) -> str:
    """Say why the paper's method does not apply, or nothing if it does."""
    try:
        check_paper_applies(instance)
    except InputError as error:
        return str(error)
    return ""


def is_papers(instance: Instance) -> bool:
    """Return whether the paper's method is switched on, and applies to this instance."""
    return bool(st.session_state.get(_KEY)) and not _objection(instance)


def solved(instance: Instance, method: str = "paper") -> Result:
    """Solve with no earlier plan to start from, so that the two methods' times compare."""
    return solving.cached(
        ("timed", method, instance),
        "Running the paper's method…" if method == "paper" else "Timing the fast method…",
        lambda progress: solve(instance, None, method, progress=progress, **solving.limits()),
    )


def switch(work: Workspace, instance: Instance) -> None:
    """Draw the switch for the paper's method, if that applies or the switch is already on."""
    chosen, objection = st.session_state.get(_KEY), _objection(instance)
    if objection and not chosen:
        return
    name = "DP2" if instance.resolve().is_sum else "DP1"
    st.toggle(
        f"Solve with the paper's {name}",
        key=_KEY,
        help=_HELP,
        persist_state="session",
        on_change=None if work.by_user else work.hand_back,
    )
    if chosen and objection:
        st.caption(f"{text.plain(objection)} The fast method was used.")
    elif chosen:
        paper, fast = solved(instance), solved(instance, "auto")
        verb = "was stopped after" if paper.status in ("feasible", "unknown") else "took"
        st.caption(f"{name} {verb} {_time(paper)}. The fast method took {_time(fast)}.")


def _time(result: Result) -> str:
    amount, unit = (result.seconds, "s") if result.seconds >= 1 else (1000 * result.seconds, "ms")
    return f"{shown(exact(f'{amount:.2g}'))} {unit}"
