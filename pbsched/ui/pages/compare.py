"""Compare pinned scenarios with their plans, or the objectives on one scenario."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.analysis import compare
from pbsched.charts.comparison import comparison
from pbsched.errors import InputError, listed, within
from pbsched.model import NO_CALENDAR, Instance, Schedule
from pbsched.model.jobs import KeptPlan
from pbsched.model.numbers import shown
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
from pbsched.ui.workspace.pins import CURRENT
from pbsched.ui.workspace.snapshot import USER, Snapshot, inputs_of
from pbsched.ui.workspace.state import Workspace
from pbsched.writing import display

_PINS, _OBJECTIVES = "Pinned scenarios", "Objectives"
_SEARCHING = "Looking for the best plan for each…"
# A shop's words for those figures of a comparison that are lengths of time.
_LENGTHS = {
    "Total tardiness": "Delay in all",
    "Makespan": "All done",
    "Deterioration": "Lost to deterioration",
    "Waiting": "Idle",
    "Waits passed by": "Waits passed by",
}


def show(work: Workspace) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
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
    if mode == _OBJECTIVES:
        instance, near = solving.current(), work.now.plan
        st.caption("The planner's jobs, with the best plan for each objective.")
        variants = {
            wording.objective_label(instance, name): replace(instance, objective=name)
            for name in compare.objectives_for(instance)
        }
        with st.container(gap=None):
            results = {name: _solved(name, each, near) for name, each in variants.items()}
        _table(_side_by_side(results), results, {}, {})
    else:
        _pinned(work)


def _pinned(work: Workspace) -> None:
    """Compare the pins and the current work.

    Their kept plans are drawn at once. The best plans for their inputs are searched for afterwards,
    and then the table and the cards are filled in again.
    """
    if not work.pins:
        st.info(
            "Pin the current scenario, change it in the planner, and come back to see both side by "
            "side."
        )
    with st.container(gap=None):
        if (instance := work.now.instance) and not work.now.planned_by:
            standing.plan(work, instance, standing.best(work, instance))
        elif instance and work.now.holds_still and work.desk.shown:
            with suppress(InputError):  # A new oven is fitted in, as it is in the planner.
                standing.plan(work, instance, None)
        last = work.pins.name_of(work.now) or CURRENT if instance else None
        kept = {**work.pins, CURRENT: work.now} if last == CURRENT else {**work.pins}
        results = {name: _result_of(work, name, each) for name, each in kept.items()}
    if not kept:
        return
    top, schedules = st.container(horizontal=True, vertical_alignment="center"), _schedules(results)
    verdict, names = top.container().empty(), list(schedules)
    first = work.desk.baseline if work.desk.baseline in names else next(iter(names), "")
    if len(names) > 2:
        first = top.selectbox("Compare with", names, names.index(first), width=240)
    # What a change of inputs bought shows only once both sides have their best plans.
    changed = [name for name in names if _is_what_if(schedules[first], schedules[name])]
    # A plan that holds still leaves a new oven empty, so the switch then starts on.
    held = last in changed and work.now.holds_still
    beside = top.toggle(
        "Show the best plan beside each", held, key=f"bests {held}", persist_state="session"
    )
    bests: dict[str, Result] = {}

    def search() -> None:
        bests.update(_bests(schedules, first, changed))
        for name, schedule in schedules.items():
            solving.improve(work, bests[name])
            results[name] = standing.rated(schedule, bests[name])

    def fill() -> None:
        makers = {n: "Yours" if s.planned_by == USER else "Solver's" for n, s in kept.items()}
        _table(table, _with_bests(results, bests) if beside else results, bests, makers)
        for name, card in cards.items():
            if name in changed and not bests:
                card.caption(words := _SEARCHING)
            else:
                pair = {each: results[each] for each in (first, name)}
                words = _compare_pair(card.container(), pair, bests if name in changed else {})
            if name == last:
                verdict.markdown(words)

    with st.container(gap=None):
        if beside or all(solving.is_solved(work, each.instance) for each in schedules.values()):
            search()
    table = _side_by_side(_with_bests(results, bests) if beside else results)
    searching, cards = st.container(gap=None), _cards(work, kept, first, names)
    fill()
    if not (bests or work.next_page):
        with searching:
            search()
        fill()


def _bests(schedules: dict[str, Schedule], first: str, changed: list[str]) -> dict[str, Result]:
    """Return the best result for each schedule's inputs.

    Those whose inputs have `changed` from the `first` also trade plans with that one.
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
    return bests


def _compare_pair(card: DeltaGenerator, kept: dict[str, Result], bests: dict[str, Result]) -> str:
    """List on a card how the second of two results differs from the first, and return the verdict.

    Each is replaced by its entry in `bests`, if that has a plan.
    """
    as_kept = _schedules(kept)
    pair = kept | {name: bests[name] for name in _schedules(bests) if name in kept}
    before, after = _schedules(pair).values()
    is_replanned = [before.merit, after.merit] != [each.merit for each in as_kept.values()]
    _differences(card, before, after, ", each planned afresh" if is_replanned else "")
    if not _have_one_measure(before, after):
        return ""
    words = _verdict(before, after, *map(text.plain, pair))
    if is_replanned:
        now = listed(map(compare.merit_words, as_kept.values()))
        words += f" That is with each planned afresh. As they stand, they come to {now}."
    if any(result.status != "optimal" for result in pair.values()):
        words += " Not both are proven the best for their inputs."
    return words


def _have_one_measure(one: Schedule, other: Schedule) -> bool:
    """Return whether two plans' values compare: one objective, in one unit of time."""
    same_unit = one.instance.calendar.unit == other.instance.calendar.unit
    return same_unit and one.objective.name == other.objective.name


def _is_what_if(one: Schedule, other: Schedule) -> bool:
    """Return whether two plans have different inputs, and values that compare."""
    return _have_one_measure(one, other) and inputs_of(one.instance) != inputs_of(other.instance)


def _searched_from(pair: Hashable, instance: Instance, start: Schedule) -> Result:
    """Search a scenario from the plan of the other in a `pair`, once in a session."""
    search = partial(solve, instance, near=start.kept_plan, **solving.limits())
    return solving.cached((inputs_of(instance), pair), _SEARCHING, lambda on: search(progress=on))


def _solved(name: str, instance: Instance, near: KeptPlan) -> Result:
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


def _verdict(before: Schedule, after: Schedule, first: str, second: str) -> str:
    """Say in Markdown what the second of two plans gains on the first, given their names."""
    gain, change = before.value - after.value, "the same"
    if after.merit.faults != before.merit.faults:
        change = ":green[**better**]" if after.merit < before.merit else ":orange[**worse**]"
    elif gain > 0:
        change = f":green[**{shown(gain)} less**]"
    elif gain < 0:
        change = f":orange[**{shown(-gain)} more**]"
    goal = wording.goal(after.instance, before.instance)
    values = (
        f"**{compare.merit_words(before)}** for {first} and "
        f"**{compare.merit_words(after)}** for {second}, which is {change}."
    )
    if not after.instance.is_shop:
        return f"{goal}: {values}"
    orders = f"{first}: **{display.lateness(before)}**. {second}: **{display.lateness(after)}**."
    return f"{orders}  \n{goal}: score {values}"


def _toolbar(work: Workspace) -> None:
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


def _side_by_side(results: dict[str, Result]) -> DeltaGenerator:
    """Draw the warnings and the chart, and return the place for the table."""
    text.warnings([f"{name}: {note}" for name, each in results.items() for note in each.warnings])
    if schedules := _schedules(results):
        chart.show(comparison(schedules), "comparison", view=list(schedules))
    place, instances = st.empty(), [each.instance for each in schedules.values()]
    if any(each.is_shop for each in instances):
        if len({each.calendar.unit for each in instances}) > 1:
            st.caption("Each score is in its own scenario's unit of time.")
    elif any(each.calendar != NO_CALENDAR for each in instances):
        unit = instances[0].calendar.unit
        st.caption(f"Times are in {unit}s. A value is in its own scenario's unit.")
    return place


def _table(
    place: DeltaGenerator,
    results: dict[str, Result],
    bests: dict[str, Result],
    makers: dict[str, str],
) -> None:
    """Draw a row of figures for each result. `makers` says who planned each pin."""
    if not (schedules := _schedules(results)):
        return
    instances, rows = [schedule.instance for schedule in schedules.values()], []
    for name, schedule in schedules.items():
        goal, proof = wording.goal(schedule.instance), _proof(results[name], bests.get(name))
        value = compare.merit_words(schedule) if any(schedule.merit.faults) else schedule.value
        row: dict[str, object] = {}
        if makers:
            row |= {"scenario": name, "plan": makers.get(name, "Solver's")}
        if any(each.is_shop for each in instances):
            calendar = schedule.instance.calendar
            row |= {
                "orders": display.lateness(schedule),
                "all done": calendar.moment(schedule.makespan),
            }
            row |= {"goal": goal, "score": value, "proof": proof, "batches": len(schedule.batches)}
            row["idle"] = display.brief_length(calendar, schedule.waiting)
            if any(each.rate for each in instances):
                row["lost to deterioration"] = display.brief_length(
                    calendar, schedule.deterioration
                )
        else:
            row |= {"objective": goal, "value": value, "proof": proof}
            row |= compare.figures(schedule, instances[0].calendar.unit)
        if any(each.has_oven_costs for each in instances):
            row |= compare.costs(schedule)
        rows.append(row)
    with place:
        # The pins' table is drawn again in the same run, once their best plans are known.
        table.show(
            "unchecked" if makers and not bests else "figures", "Figures", *table.texts(rows)
        )


def _proof(result: Result, best: Result | None) -> str:
    """Say whether a result is optimal, or what the `best` for its inputs comes to."""
    if best and best.schedule and best.merit < result.merit:
        found = "best" if best.status == "optimal" else "best found"
        return f"The {found} is {compare.merit_words(best.schedule)}"
    return "Optimal" if result.status == "optimal" else "Not proven"


def _schedules(results: dict[str, Result]) -> dict[str, Schedule]:
    return {name: result.schedule for name, result in results.items() if result.schedule}


def _cards(
    work: Workspace, scenarios: dict[str, Snapshot], first: str, planned: list[str]
) -> dict[str, DeltaGenerator]:
    """Draw each scenario's card. Return the places for their differences from the `first`."""
    places = {}
    for number, name in enumerate(
        sorted(scenarios, key=lambda name: (name == first, name != CURRENT))
    ):
        if name not in work.pins and first in ("", name):  # There is nothing to say or to do.
            continue
        with st.container(border=True, gap="xsmall"):
            with st.container(horizontal=True, vertical_alignment="center"):
                against = f" against {text.plain(first)}" if first and first != name else ""
                st.markdown(f"**{text.plain(name)}**{against}", width="stretch")
                if name in work.pins:
                    button = partial(st.button, type="tertiary")
                    if button("Open in the planner", f"restore {number}", icon=":material/edit:"):
                        _open(work, name)
                        work.next_page = "planner"
                    remove = partial(work.pins.remove, name)
                    button("Remove", f"remove {number}", icon=":material/delete:", on_click=remove)
            if name != first and name in planned:
                places[name] = st.empty()
    return places


def _open(work: Workspace, name: str) -> None:
    """Go back to a pin. One of another scenario starts work of its own."""
    pin = work.pins[name]
    if work.now.instance is None or work.now.has_jobs_of(pin.draft):
        work.go_back_to(pin, f"Opened the pin {name}")
    else:
        work.open(pin)


def _differences(place: DeltaGenerator, before: Schedule, after: Schedule, how: str) -> None:
    """List the changes of inputs, figures and late jobs. `how` says how the plans were made."""
    found = compare.compare(before, after)
    moved = [
        _figure_change(before, after, label, change)
        for label, change in found.figures.items()
        if change
    ]
    verbs = {"Now late": found.became_late, "Now on time": found.became_on_time}
    jobs = [f"{verb}: {listed(names, 12)}" for verb, names in verbs.items() if names]
    parts = {"Inputs": found.changes, f"Figures{how}": moved, f"Jobs{how}": jobs}
    for column, (title, lines) in zip(place.columns(3), parts.items(), strict=True):
        column.caption(title)
        column.markdown(text.bullets(lines or ["No change"], 13))


def _figure_change(before: Schedule, after: Schedule, label: str, change: Fraction) -> str:
    """Word by how much one figure of a comparison has changed, such as "Late orders −2"."""
    amount = shown(abs(change))
    if before.instance.is_shop or after.instance.is_shop:
        if label in _LENGTHS:
            amount = display.brief_length(before.instance.calendar, abs(change))
        value = compare.value_name(after.objective, before.instance, after.instance)
        names = {after.objective.label: "Job costs", value: "Score", "Tardy jobs": "Late orders"}
        label = (names | _LENGTHS).get(label, label)
    return f"{label} {'+' if change > 0 else '−'}{amount}"
