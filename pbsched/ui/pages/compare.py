"""Compare pinned scenarios with their plans, or the objectives on one scenario.

A pin is work that was put aside under a name. Its plan as it was *kept* may be worse than the
*best* that the solver finds for its inputs, so both are in play. Each scenario is compared with one
baseline, which is called `first` here.
"""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st

from pbsched.analysis import compare
from pbsched.charts.comparison import comparison
from pbsched.errors import InputError, listed, within
from pbsched.model import NO_CALENDAR, Instance, Schedule
from pbsched.model.jobs import KeptPlan
from pbsched.reading.files import decoding
from pbsched.scenarios import pins
from pbsched.solvers import solve
from pbsched.solvers.heuristics.repair import restored
from pbsched.solvers.result import Result
from pbsched.ui.widgets import (
    chart,
    exporting,
    pinning,
    solving,
    standing,
    table,
    text,
    twins,
    wording,
)
from pbsched.ui.widgets.layout import line
from pbsched.ui.workspace.pins import CURRENT
from pbsched.ui.workspace.snapshot import USER, Snapshot, inputs_of
from pbsched.ui.workspace.state import Workspace

_PINS, _OBJECTIVES = "Pinned scenarios", "Objectives"
_SEARCHING = "Looking for the best plan for each…"
_SEARCHED = "searched for the best plans"  # In the session's state, from one run to the next.


def show(work: Workspace) -> None:
    with line():
        mode = st.segmented_control(
            "Compare",
            [_PINS, _OBJECTIVES],
            default=_PINS,
            key="compare",
            persist_state="session",
            required=True,
            label_visibility="collapsed",
        )
        if mode == _PINS:
            _toolbar(work)
    if mode == _PINS:
        _pinned(work)
    else:
        _objectives(work)


def _objectives(work: Workspace) -> None:
    """Compare the best plans for the Planner's jobs under each objective."""
    instance, results = solving.current(), {}
    st.caption("The planner's jobs, with the best plan for each objective.")
    with st.container(gap=None):
        for name in compare.objectives_for(instance):
            label = wording.objective_label(instance, name)
            results[label] = _solved(label, replace(instance, objective=name), work.now.plan)
    _side_by_side(results, {}, {})


def _pinned(work: Workspace) -> None:
    """Compare the pins and the current work.

    Their kept plans are drawn at once. If the best plans for their inputs are not known yet, they
    are searched for afterwards, and the page is drawn again.
    """
    if not work.pins:
        st.info(
            "Pin the current scenario, change it in the planner, and come back to see both side by "
            "side."
        )
    with st.container(gap=None):
        last = _current(work)
        kept = {**work.pins, CURRENT: work.now} if last == CURRENT else {**work.pins}
        results = {name: _result_of(work, name, each) for name, each in kept.items()}
    if not kept:
        return
    top, schedules = line(), _schedules(results)
    verdict, names = top.container().empty(), list(schedules)
    first = work.desk.baseline if work.desk.baseline in names else next(iter(names), "")
    if len(names) > 2:
        first = top.selectbox("Compare with", names, names.index(first), width=240)
    # What a change of inputs bought shows only once both sides have their best plans.
    changed = [name for name in names if _is_what_if(schedules[first], schedules[name])]
    # An edit is only fitted into the user's own plan or one in use, which leaves a new oven empty.
    # So the switch then starts on.
    # `last` is the name under which the current work is listed.
    held = last in changed and work.now.holds_still
    beside = top.toggle(
        "Show the best plan beside each", held, key=f"bests {held}", persist_state="session"
    )
    # The best plans are used in this run if the last run has searched for them, if the switch asks
    # for them, or if the session knows them all. Otherwise the search comes at the end.
    is_searched = st.session_state.pop(_SEARCHED, beside) or all(
        solving.is_solved(work, each.instance) for each in schedules.values()
    )
    with st.container(gap=None):
        bests = _bests(work, schedules, first, changed) if is_searched else {}
    results |= {name: standing.rated(schedules[name], best) for name, best in bests.items()}
    _side_by_side(_with_bests(results, bests) if beside else results, bests, kept)
    searching = st.container(gap=None)
    # The current work's card comes first, and the baseline's last.
    for name in sorted(kept, key=lambda name: (name == first, name != CURRENT)):
        if name == CURRENT and first in ("", name):  # There is nothing to say or to do.
            continue
        with st.container(border=True, gap="xsmall"):
            _card_title(work, name, first)
            if name == first or name not in schedules:
                continue
            if name in changed and not is_searched:
                st.caption(words := _SEARCHING)
            else:
                pair = {each: results[each] for each in (first, name)}
                words = _compare_pair(pair, bests if name in changed else {})
        if name == last:
            verdict.markdown(words)
    if not (is_searched or work.next_page):
        with searching:
            _bests(work, schedules, first, changed)
        st.session_state[_SEARCHED] = True
        st.rerun()


def _current(work: Workspace) -> str | None:
    """Bring the current work's plan up to date, and return its name, unless it has a mistake."""
    if not (instance := work.now.instance):
        return None
    if not work.now.planned_by:
        standing.plan(work, instance, standing.best(work, instance))
    elif work.now.holds_still and work.desk.shown:
        with suppress(InputError):  # A new oven is fitted in, as it is in the planner.
            standing.plan(work, instance, None)
    return work.pins.name_of(work.now) or CURRENT


def _bests(
    work: Workspace, schedules: dict[str, Schedule], first: str, changed: list[str]
) -> dict[str, Result]:
    """Return the best result for each schedule's inputs, which the session then remembers.

    Each scenario whose inputs have `changed` is also searched from the plan of the `first`, and
    that from its plan. So more ovens, hours or room never come out worse by the luck of a search.
    """
    bests = {}
    for name, schedule in schedules.items():
        best = _solved(name, schedule.instance, schedule.kept_plan)
        bests[name] = compare.or_better(best, schedule.instance, schedule)
    for name in changed:
        both = [schedules[first].instance, schedules[name].instance]
        search = partial(_searched_from, frozenset(map(inputs_of, both)))
        bests[first], bests[name] = compare.searched_alike(
            both, [bests[first], bests[name]], search
        )
    for best in bests.values():
        solving.improve(work, best)
    return bests


def _compare_pair(kept: dict[str, Result], bests: dict[str, Result]) -> str:
    """List how the second of two results differs from the first, and return the verdict.

    Each is replaced by its entry in `bests`, if that has a plan.
    """
    as_kept = _schedules(kept).values()
    pair = kept | {name: bests[name] for name in _schedules(bests) if name in kept}
    before, after = _schedules(pair).values()
    is_replanned = [before.merit, after.merit] != [each.merit for each in as_kept]
    _differences(before, after, ", each planned afresh" if is_replanned else "")
    if not compare.have_one_measure(before, after):
        return ""
    words = wording.verdict(before, after, *map(text.plain, pair))
    if is_replanned:
        now = listed(map(compare.merit_words, as_kept))
        words += f" That is with each planned afresh. The plans as they stand come to {now}."
    if any(result.status != "optimal" for result in pair.values()):
        words += " A longer search may still find better plans."
    return words


def _is_what_if(one: Schedule, other: Schedule) -> bool:
    """Return whether two plans have different inputs, and values that compare."""
    is_changed = inputs_of(one.instance) != inputs_of(other.instance)
    return is_changed and compare.have_one_measure(one, other)


def _searched_from(pair: Hashable, instance: Instance, start: Schedule) -> Result:
    """Search a scenario from the plan of the other in a `pair`, once in a session."""
    search = partial(solve, instance, near=start.kept_plan, **solving.limits())
    return solving.cached((inputs_of(instance), pair), _SEARCHING, lambda on: search(progress=on))


def _solved(name: str, instance: Instance, near: KeptPlan) -> Result:
    """Return the best result for one of the scenarios, whose name is in any message."""
    with within(name):
        return solving.solved(
            instance, f"Looking for the best plan for {text.plain(name)}…", near=near
        )


def _result_of(work: Workspace, name: str, kept: Snapshot) -> Result:
    """Return a pin's own plan. One that has none yet gets the solver's, and keeps it."""
    assert kept.instance is not None
    if not kept.planned_by:
        result = _solved(name, kept.instance, kept.plan)
        if result.schedule and name in work.pins:
            work.pins[name] = kept.planned(result.schedule)
        return result
    try:
        return Result.of(restored(kept.instance, kept.plan))
    except InputError as error:
        return Result("unknown", kept.instance.objective, None, None, "", warnings=error.problems)


def _with_bests(results: dict[str, Result], bests: dict[str, Result]) -> dict[str, Result]:
    """Return the results, each followed by the solver's plan for its inputs if that is better."""
    found = {}
    for name, result in results.items():
        found[name] = result
        if result.schedule and standing.is_beaten(result.schedule, bests.get(name)):
            label = f"{name}, best"
            while label in results:
                label += " plan"
            found[label] = bests[name]
    return found


def _toolbar(work: Workspace) -> None:
    """Draw the buttons that add, open, save and bring back pins."""
    with st.popover(
        "Pin the current scenario", icon=":material/keep:", disabled=not work.draft.parsed.instance
    ):
        pinning.form(work)
    with st.popover("Open pins", icon=":material/folder_open:"):
        file = st.file_uploader("A file of pins, or a scenario")
        if file and work.uploads.pins_id != file.file_id:
            try:
                notes: list[str] = []
                with within(file.name):
                    found = pins.load_pins(decoding.decode(file.getvalue(), None, []), notes)
                work.pins.gather([*map(Snapshot.of, found)])
                work.uploads.pins_id, work.uploads.pins_notes = file.file_id, notes
            except InputError as error:
                text.problems(error.problems)
        if file and work.uploads.pins_id == file.file_id:
            text.warnings(work.uploads.pins_notes)
    kept = list(work.pins.values())
    exporting.download(
        "Save pins",
        lambda: pins.dump_pins([pin.scenario() for pin in kept]),
        "pins.json",
        disabled=not kept,
        help="Pins are saved with your work. A file takes them elsewhere.",
    )
    twins.offer(work)
    if work.pins.removed:
        name = text.plain(work.pins.removed[-1][1].draft.name[:30])
        st.button(f"Bring back {name}", icon=":material/undo:", on_click=work.pins.bring_back)


def _side_by_side(
    results: dict[str, Result], bests: dict[str, Result], kept: dict[str, Snapshot]
) -> None:
    """Draw the results' warnings, their chart, and a row of figures for each.

    If the results are those of work that is `kept`, the rows also say who planned each.
    """
    text.warnings([f"{name}: {note}" for name, each in results.items() for note in each.warnings])
    if not (schedules := _schedules(results)):
        return
    chart.show(comparison(schedules), "comparison", view=list(schedules))
    among, rows = list(schedules.values()), []
    for name, schedule in schedules.items():
        row = wording.table_row(schedule, among, _proof(results[name], bests.get(name)))
        maker = "Yours" if name in kept and kept[name].planned_by == USER else "Solver's"
        rows.append({"scenario": name, "plan": maker} | row if kept else row)
    table.show("figures", "Figures", *table.texts(rows))
    calendars = [each.instance.calendar for each in among]
    if any(each.instance.is_shop for each in among):
        if len({each.unit for each in calendars}) > 1:
            st.caption("Each score is in its own scenario's unit of time.")
    elif set(calendars) != {NO_CALENDAR}:
        st.caption(f"Times are in {calendars[0].unit}s. A value is in its own scenario's unit.")


def _proof(result: Result, best: Result | None) -> str:
    """Say whether a result is optimal, or what the `best` for its inputs comes to."""
    if best and best.schedule and best.merit < result.merit:
        found = "best" if best.status == "optimal" else "best found"
        return f"The {found} is {compare.merit_words(best.schedule)}"
    return "Optimal" if result.status == "optimal" else "Not proven"


def _schedules(results: dict[str, Result]) -> dict[str, Schedule]:
    """Return the schedules of those results that have one."""
    return {name: result.schedule for name, result in results.items() if result.schedule}


def _card_title(work: Workspace, name: str, first: str) -> None:
    """Draw the title of a scenario's card, with a pin's buttons."""
    with line():
        against = f" against {text.plain(first)}" if first and first != name else ""
        st.markdown(f"**{text.plain(name)}**{against}", width="stretch")
        if pin := work.pins.get(name):
            button = partial(st.button, type="tertiary")
            if button("Open in the planner", f"restore {name}", icon=":material/edit:"):
                if work.now.instance is None or work.now.has_jobs_of(pin.draft):
                    work.go_back_to(pin, f"Opened the pin {name}")
                else:  # A pin of another scenario starts work of its own.
                    work.open(pin)
                work.next_page = "planner"
            remove = partial(work.pins.remove, name)
            button("Remove", f"remove {name}", icon=":material/delete:", on_click=remove)


def _differences(before: Schedule, after: Schedule, how: str) -> None:
    """List the changes of inputs, figures and late jobs. `how` says how the plans were made."""
    found = compare.compare(before, after)
    moved = [*wording.figure_changes(before, after, found.figures)]
    verbs = {"Now late": found.became_late, "Now on time": found.became_on_time}
    jobs = [f"{verb}: {listed(names, 12)}" for verb, names in verbs.items() if names]
    parts = {"Inputs": found.changes, f"Figures{how}": moved, f"Jobs{how}": jobs}
    for column, (title, lines) in zip(st.columns(3), parts.items(), strict=True):
        column.caption(title)
        column.markdown(text.bullets(lines or ["No change"], 13))
