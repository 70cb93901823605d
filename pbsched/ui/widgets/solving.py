"""Solving from a page: remembered, shown while it runs, and cancelled by the next edit."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from functools import partial
from time import perf_counter
from typing import Any, NamedTuple, TypeVar, cast

import streamlit as st

from pbsched.model import NAMED, Instance
from pbsched.model.earliest import meets_bound
from pbsched.model.jobs import KeptPlan
from pbsched.model.numbers import shown
from pbsched.solvers import rules, solve
from pbsched.solvers.budget import OnProgress, Progress
from pbsched.solvers.result import Result
from pbsched.ui.storage.keeping import keep
from pbsched.ui.widgets import provisional, text
from pbsched.ui.widgets.layout import line
from pbsched.ui.workspace.snapshot import inputs_of
from pbsched.ui.workspace.state import Workspace, workspace

TIME_LIMIT = 10.0  # Seconds.
EFFORT = 0.6  # The `effort` that `solve` is given.
PATIENCE = 4  # "Keep improving" multiplies both by this.
EPSILON = "0.01"  # The share above the optimum that "Settle for within 1%" accepts.
# The seconds after which a solve gets a progress bar, and after which it counts as long.
_SHOWN_AFTER, _LONG = 0.25, 1.5
_STOP_HELP = "Keep the best plan so far."
_MOST_KEPT = 40  # Of a session's remembered answers.
_Answer = TypeVar("_Answer")
Doing = str | Callable[[Progress], str]  # The words beside the progress bar.


class _Question(NamedTuple):
    """What a solve's answer is remembered by."""

    inputs: Hashable
    patience: int  # How many times as long as usual the search may take.
    epsilon: str | None


@contextmanager
def running(doing: Doing, when_long: Callable[[], object] | None = None) -> Iterator[OnProgress]:
    """Give a callback that shows a solve's progress.

    Its Streamlit calls let a newer edit stop this run. Once the solve has become long, `when_long`
    is called once, to draw buttons beside the bar.
    """
    place = st.empty()
    bar, offer = None, None

    def show(progress: Progress) -> None:
        nonlocal bar, offer
        st.session_state.get("workspace")  # Any use of the session lets Streamlit stop the run.
        compiling = progress.phase == "compiling"
        if compiling or progress.seconds > _SHOWN_AFTER:
            if bar is None:
                keep(workspace())
                with place, line():
                    bar, offer = st.empty(), st.container(horizontal=True, width="content")
            notice = "Compiling the fast solver. This takes up to a minute, and happens once."
            words = doing if isinstance(doing, str) else doing(progress)
            bar.progress(max(progress.fraction, 0.0), notice if compiling else words)
            if when_long and offer is not None and progress.seconds > _LONG:
                with offer:
                    when_long()
                offer = None

    try:
        yield show
    except provisional.Interrupted:
        place.empty()
        raise
    place.empty()


def cached(
    key: Hashable,
    doing: Doing,
    work: Callable[[OnProgress], _Answer],
    when_long: Callable[[], object] | None = None,
) -> _Answer:
    """Return what `work` gives, done once for each key among the session's latest."""
    with running(doing, when_long) as progress:
        return remembered(workspace(), key, partial(work, progress))


def remembered(work: Workspace, key: Hashable, work_out: Callable[[], _Answer]) -> _Answer:
    """Return what `work_out` gives, as `cached` does but with no progress bar, as in a dialog."""
    kept = work.solves.answers
    # The dict itself stands for "not there", since an answer may be None. Taking an answer out and
    # putting it back makes it the latest, so the one that is dropped is the longest unused.
    if (answer := kept.pop(key, kept)) is kept:
        answer = work_out()
    kept[key] = answer
    if len(kept) > _MOST_KEPT:
        del kept[next(iter(kept))]
    return cast(_Answer, answer)


def limits(patience: int = 1) -> dict[str, Any]:
    """Return the solver's limits in the app, as its keyword arguments."""
    return {"time_limit": TIME_LIMIT * patience, "effort": EFFORT * patience}


def with_best_so_far(doing: str, progress: Progress) -> str:
    """Say what is being done, and how good a plan it has come to."""
    words = [doing]
    if progress.value is not None:
        words.append(f"Best plan so far: {shown(progress.value)}.")
    if progress.bound:
        words.append(f"No plan can be below {shown(progress.bound)}.")
    return " ".join(words)


def solved(
    instance: Instance,
    doing: str = "Solving…",
    *,
    near: KeptPlan = (),
    so_far: Callable[[Result], object] | None = None,
) -> Result:
    """Return the best result for this instance that the session has asked for.

    A long solve gives `so_far` its better plans, and offers to stop or to settle. With `so_far`, a
    solve that would wait for the compiler gives a provisional result.
    """
    work = workspace()
    first = _question(work, instance)
    epsilon = first.epsilon

    def attempt(level: int) -> Result:
        def offer() -> None:
            st.button("Stop here", f"stop {level}", _STOP_HELP, partial(_stop, work, key))
            if takes_epsilon(instance) and not epsilon:
                offer_epsilon(work, str(level))

        def work_out(progress: OnProgress) -> Result:
            progress = _following(work, progress, so_far) if so_far else progress
            return solve(
                instance, epsilon=epsilon, progress=progress, near=near or None, **limits(level)
            )

        key = first._replace(patience=level)
        answer = partial(cached, key, partial(with_best_so_far, doing), work_out)
        return provisional.or_solved(work, key, partial(answer, offer)) if so_far else answer()

    # Each press of "Keep improving" has added a longer search. The earlier ones are remembered, and
    # the best of all counts.
    result, level, patience = attempt(1), 1, _patience(work, first)
    while level < patience and result.status in ("feasible", "unknown"):
        level *= PATIENCE
        result = min(attempt(level), result, key=lambda each: each.merit)
    if result.schedule and result.schedule.instance is not instance:  # It may have another title.
        return replace(result, schedule=replace(result.schedule, instance=instance))
    return result


def _question(work: Workspace, instance: Instance) -> _Question:
    """Return the first thing that the solver is asked about an instance."""
    return _Question(inputs_of(instance), 1, work.desk.epsilon if takes_epsilon(instance) else None)


def _patience(work: Workspace, question: _Question) -> int:
    """Return how many times as long as usual the user has asked to search these inputs."""
    return work.solves.patience.get(question.inputs, 1) if work.solves.patience else 1


def improve(work: Workspace, result: Result) -> None:
    """Make this the session's answer for its inputs, if it is better than the one remembered."""
    if result.schedule:
        key, answers = _question(work, result.schedule.instance), work.solves.answers
        if result.merit < cast(Result, answers.setdefault(key, result)).merit:
            answers[key] = result


def is_solved(work: Workspace, instance: Instance) -> bool:
    """Return whether the session has an answer for this instance, if only a provisional one."""
    key = _question(work, instance)
    return key in work.solves.answers or provisional.remembered(work, key) is not None


def _following(work: Workspace, report: OnProgress, show: Callable[[Result], object]) -> OnProgress:
    """Return a progress callback that also shows each better plan.

    Drawing takes time from the solve, so the longer it takes the less often it is done.
    """
    due, drawn = _LONG, None

    def follow(progress: Progress) -> None:
        nonlocal due, drawn
        assert report is not None
        provisional.interrupt(progress)
        report(progress)
        work.solves.latest, began = progress, perf_counter()
        if progress.seconds > due and (drawn is None or progress.value != drawn):
            if (result := _so_far(progress)).schedule:
                show(result)
                drawn = progress.value
            due = progress.seconds + max(_LONG, 10 * (perf_counter() - began))

    work.solves.latest = None
    return follow


def _so_far(progress: Progress | None) -> Result:
    """Return the result that a solve had come to at its last report."""
    if progress is None or (schedule := progress.schedule) is None:
        note = "You stopped the search before it had a plan."
        return Result("unknown", "", None, None, "stopped", warnings=(note,))
    return replace(Result.of(schedule), lower_bound=progress.bound, seconds=progress.seconds)


def _stop(work: Workspace, key: Hashable) -> None:
    """Take a cancelled solve's last report as its answer."""
    work.solves.answers.setdefault(key, _so_far(work.solves.latest))


def takes_epsilon(instance: Instance) -> bool:
    """Return whether to offer to settle for a plan within a share, epsilon, of the optimum.

    That saves time for an objective that is a sum, and wherever a search is needed. It cannot be
    offered for a value that may be negative: a lateness, or a cost curve that begins below 0.
    """
    about = NAMED[instance.objective]
    if about.measure == "lateness" or (about.measure == "curve" and instance.cost_curve[0][1] < 0):
        return False
    return about.is_sum or _is_searched(instance)


def _is_searched(instance: Instance) -> bool:
    """Return whether the instance needs a search, as the paper's lemma does not hold for it.

    The lemma needs a job always to be able to join an earlier batch, which a capacity, say,
    prevents.
    """
    return bool(rules.against_lemma(instance, instance.resolve()))


def _set_epsilon(work: Workspace, epsilon: str | None) -> None:
    work.desk.epsilon = epsilon
    if not work.now.holds_still:
        work.hand_back()


def offer_epsilon(work: Workspace, key: str) -> None:
    """Draw the button that settles for a plan within 1% of the optimum."""
    st.button(
        "Settle for within 1%",
        key=f"epsilon {key}",
        help="Stop as soon as a plan is proven to be at most 1% above the optimum.",
        on_click=partial(_set_epsilon, work, EPSILON),
    )


def offer_more(work: Workspace, instance: Instance, result: Result) -> None:
    """Draw the buttons that go on from a result that is not proven."""

    def be_patient() -> None:
        asked = _question(work, instance)
        latest = [*work.solves.patience.items()][1 - _MOST_KEPT :]
        work.solves.patience = dict(latest) | {asked.inputs: PATIENCE * _patience(work, asked)}
        if not work.now.holds_still:
            work.hand_back()

    epsilon, schedule = work.desk.epsilon, result.schedule
    if epsilon and takes_epsilon(instance):
        st.button("Prove the optimum", on_click=partial(_set_epsilon, work, None))
        if schedule and meets_bound(schedule, result.lower_bound, Fraction(epsilon)):
            return
    st.button("Keep improving", help="Search four times as long.", on_click=be_patient)
    # A search that has ended would only take the same steps again.
    if not epsilon and takes_epsilon(instance) and not _is_searched(instance):
        offer_epsilon(work, "after")


def current() -> Instance:
    """Return the planner's scenario, for another page. The page stops here if there is none."""
    parsed = workspace().draft.parsed
    if parsed.instance is None:
        st.info("This page works on the planner's scenario. Add jobs there, or mend its tables.")
        if parsed.problems:
            text.problems(parsed.problems)
        st.stop()
    return parsed.instance
