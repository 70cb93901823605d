"""Starting a sweep, showing how far it is, and stopping it.

Each run of the page solves a slice of the points and then runs the page again, which draws them.
So no solve outlives its run, and any click stops those under way.
"""

from contextlib import suppress
from fractions import Fraction
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.analysis.sweeps.study import Study
from pbsched.errors import InputError, counted
from pbsched.solvers.budget import Progress, Stop
from pbsched.solvers.result import Result
from pbsched.ui.pages.sweep.question import Question
from pbsched.ui.widgets import solving
from pbsched.ui.widgets.layout import line
from pbsched.ui.workspace.pages import Sweeps

QUICK = 1.5  # Seconds. A sweep that looks quicker starts unasked, and stops at twice this.
_SLICE = 1.0  # Seconds of solving in one run of the page.
_MOST_KEPT = 4  # Studies, each of which has the solved points for one input.


def study_of(kept: Sweeps, question: Question, now: Result) -> Study:
    """Return the study for a question. Its points last until the scenario or its result changes."""
    variable, study = question.variable, kept.studies.pop(question.variable.vary, None)
    if not study or (study.variable, study.now.merit, study.now.status) != (
        variable,
        now.merit,
        now.status,
    ):
        study = Study(variable, now, solving.limits())
    kept.studies = dict([*kept.studies.items()][1 - _MOST_KEPT :]) | {variable.vary: study}
    return study


def wanted(question: Question, study: Study) -> list[Fraction]:
    """Return the values to try, as far as they are known yet."""
    return study.wanted(question.values, question.spans)


def run_if_quick(kept: Sweeps, question: Question, study: Study) -> None:
    """Run a sweep unasked if it looks quick, and give up if it turns out not to be."""
    if question in (kept.asked, kept.tried) or study.seconds_left(wanted(question, study)) >= QUICK:
        return
    with solving.running("Trying each…") as report, suppress(Stop):

        def follow(progress: Progress) -> None:
            if progress.seconds > 2 * QUICK:
                raise Stop
            if report:
                report(progress)

        while len(study.among(values := wanted(question, study))) < len(values):
            study.advance(values, 2 * QUICK, follow)
    kept.tried = question


def _roughly(seconds: float) -> str:
    if seconds >= 90:
        return f"about {counted(round(seconds / 60), 'minute')}"
    return f"about {5 * round(seconds / 5)} seconds" if seconds > 4 else "a few seconds"


def controls(kept: Sweeps, question: Question, study: Study) -> DeltaGenerator:
    """Draw the button that starts or stops a sweep, and return the place of its progress."""
    values = wanted(question, study)
    done, count, time = len(study.among(values)), len(values), _roughly(study.seconds_left(values))
    with line():
        if kept.asked == question:
            stop = partial(setattr, kept, "asked", None)
            st.button("Stop", icon=":material/stop:", on_click=stop)
            closer = "Looking near the best. " if count > len(question.values) else ""
            words = f"{closer}Tried {done} of {count}. The rest takes {time}."
            return st.progress(done / count, words)
        start = partial(setattr, kept, "asked", question)
        label = "Try the rest" if done > 1 else "Start the sweep"
        st.button(label, icon=":material/play_arrow:", type="primary", on_click=start)
        if done > 1:
            return st.markdown(f"Stopped after {done} of {count}. The rest takes {time}.")
        return st.markdown(f"Planning {counted(count - done, 'scenario')} takes {time}.")


def go_on(kept: Sweeps, question: Question, study: Study, bar: DeltaGenerator) -> None:
    """Solve the next slice of the points, and run the page again to draw them."""

    def follow(progress: Progress) -> None:
        st.session_state.get("workspace")  # Any use of the session lets Streamlit stop the run.
        if progress.phase == "compiling":
            bar.progress(progress.fraction, "Compiling the fast solver. This happens once.")

    try:
        study.advance(wanted(question, study), _SLICE, follow)
    except InputError:
        kept.asked = None
        raise
    st.rerun()
