"""The plan that stands in while the solver is compiled in the background.

A solve that would have to wait for the compiler is interrupted, and the plan that it has so far is
shown as *provisional*. The solver is compiled in parts, and the solve is tried again after each.
"""

from collections.abc import Callable, Hashable
from dataclasses import replace

import streamlit as st

from pbsched.solvers import precompile
from pbsched.solvers.budget import Progress
from pbsched.solvers.result import Result
from pbsched.ui.workspace.pages import Provisional
from pbsched.ui.workspace.state import Workspace

_METHOD = "provisional"
_LOOK_EVERY = 1.0  # Seconds.
_WHY = "The solver is being compiled, which takes about a minute, once. Carry on: "


class Interrupted(Exception):
    """Ends a solve that would have to wait for the compiler."""

    def __init__(self, result: Result) -> None:
        self.result = result


def holds(result: Result | None) -> bool:
    """Return whether this result is a provisional one."""
    return result is not None and result.method == _METHOD


def interrupt(progress: Progress) -> None:
    """End a solve that is about to wait for the compiler, if it has a plan to show."""
    if progress.phase == "compiling" and precompile.pending() and progress.schedule:
        raise Interrupted(replace(Result.of(progress.schedule), method=_METHOD))


def remembered(work: Workspace, key: Hashable) -> Result | None:
    """Return the plan that stands in for this answer, unless more has been compiled since."""
    last = work.solves.provisional
    return last.result if last and (last.key, last.pending) == (key, precompile.pending()) else None


def or_solved(work: Workspace, key: Hashable, solve: Callable[[], Result]) -> Result:
    """Return what `solve` gives or, if that is interrupted, a provisional result.

    The provisional result is given again for this key until more has been compiled.
    """
    pending = precompile.pending()
    if last := remembered(work, key):
        return last
    try:
        return solve()
    except Interrupted as early:
        work.solves.provisional = Provisional(key, pending, early.result)
        return early.result


@st.fragment(run_every=_LOOK_EVERY)
def notice(work: Workspace) -> None:
    """Say why the plan is provisional, and run the page again once more is compiled."""
    if (last := work.solves.provisional) and last.pending != precompile.pending():
        st.rerun()
    then = "it will check this plan" if work.now.planned_by else "its better plan will appear"
    st.caption(f"{_WHY}{then} by itself.")
