"""Compare pinned scenarios, or the objectives on one scenario."""

from dataclasses import replace
from functools import partial

import streamlit as st

from pbsched.analysis.compare import compare, figures, objectives_for, value_name
from pbsched.charts.comparison import comparison
from pbsched.errors import InputError, listed, within
from pbsched.model import NAMED, NO_CALENDAR, Instance, Schedule
from pbsched.model.numbers import shown
from pbsched.reading.files import decoding
from pbsched.scenarios import pins
from pbsched.solvers.result import Result
from pbsched.ui.widgets import chart, exporting, pinning, solving, text, twins
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.pages import NamedPlan
from pbsched.ui.workspace.state import Workspace

_PINS, _OBJECTIVES = "Pinned scenarios", "Objectives"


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
        instance = solving.current()
        st.caption("The planner's jobs, with the best plan for each objective.")
        names = objectives_for(instance)
        _side_by_side({NAMED[n].label: replace(instance, objective=n) for n in names}, {})
        return
    if not work.pins:
        st.info(
            "Pin the current scenario, change it in the planner, "
            "and come back to see both side by side."
        )
    scenarios = dict(work.pins)
    current = work.draft.parsed.instance
    if current and pinning.name_of(work, current) is None:
        scenarios[pinning.CURRENT] = current
    if scenarios:
        known = work.pinned_plans | {pinning.CURRENT: work.desk.last_plan}
        verdict, results = st.container(), _side_by_side(scenarios, known)
        first = _differences(work, scenarios, results)
        last = pinning.name_of(work, current) or pinning.CURRENT if current else None
        if first != last and first in results and last in results:
            verdict.markdown(_verdict(first, last, results))


def _verdict(first: str, last: str, results: dict[str, Result]) -> str:
    """What the current scenario gains. It is empty if the two values do not compare."""
    before, after = results[first].schedule, results[last].schedule
    if not before or not after or before.objective.name != after.objective.name:
        return ""
    if before.instance.calendar.unit != after.instance.calendar.unit:
        return ""
    gain = before.value - after.value
    change = f":green[**{shown(gain)} less**]" if gain > 0 else f":orange[**{shown(-gain)} more**]"
    change = change if gain else "the same"
    proven = results[first].status == results[last].status == "optimal"
    name = value_name(after.objective, before.instance, after.instance)
    return (
        f"{name}: **{shown(before.value)}** for {text.plain(first)} and "
        f"**{shown(after.value)}** for {text.plain(last)}, which is {change}."
        + " These are the best plans found, so a small difference may be luck."
        * (not proven)
    )


def _toolbar(work: Workspace) -> None:
    with st.popover(
        "Pin the current scenario", icon=":material/keep:", disabled=not work.draft.parsed.instance
    ):
        pinning.form(work)
    with st.popover("Open pins", icon=":material/folder_open:"):
        file = st.file_uploader("A file of pins, or a scenario")
        if file and work.uploads.pins_id != file.file_id:
            try:
                with within(file.name):
                    for pin in pins.load_pins(decoding.decode(file.getvalue(), None, [])):
                        if work.pins.get(pin.name) != pin:
                            pinning.add(work, pin, pin.name)
                work.uploads.pins_id = file.file_id
            except InputError as error:
                text.problems(error.problems)
    kept = list(work.pins.values())
    exporting.download(
        "Save pins",
        lambda: pins.dump_pins(kept),
        "pins.json",
        disabled=not kept,
        help="This browser keeps your pins. A file takes them elsewhere.",
    )
    twins.offer(work)


def _side_by_side(
    scenarios: dict[str, Instance], known: dict[str, NamedPlan | None]
) -> dict[str, Result]:
    """Among equally good plans, each keeps to the one that the user has `known` for it."""
    results: dict[str, Result] = {}
    with st.container(gap=None):
        for name, instance in scenarios.items():
            with within(name):
                doing = f"Solving {text.plain(name)}…"
                results[name] = solving.solved(instance, doing, near=known.get(name))
    text.warnings(
        [f"{name}: {note}" for name, result in results.items() for note in result.warnings]
    )
    if schedules := _schedules(results):
        priced = any(schedule.instance.has_oven_costs for schedule in schedules.values())
        chart.show(comparison(schedules), "comparison", view=list(schedules))
        calendars = [schedule.instance.calendar for schedule in schedules.values()]
        named = any(name != schedule.objective.label for name, schedule in schedules.items())
        rows = [
            {
                **({"scenario": name} if named else {}),
                "objective": value_name(schedule.objective, schedule.instance),
                "value": schedule.value,
                "proof": "Optimal" if results[name].status == "optimal" else "Not proven",
                **figures(schedule, calendars[0].unit, priced),
            }
            for name, schedule in schedules.items()
        ]
        text.table(text.frame_of(rows))
        if any(calendar != NO_CALENDAR for calendar in calendars):
            st.caption(f"Times are in {calendars[0].unit}s. A value is in its own scenario's unit.")
    return results


def _schedules(results: dict[str, Result]) -> dict[str, Schedule]:
    return {name: result.schedule for name, result in results.items() if result.schedule}


def _differences(
    work: Workspace, scenarios: dict[str, Instance], results: dict[str, Result]
) -> str | None:
    """Returns the name of the scenario that the others are compared with."""
    schedules = _schedules(results)
    names = list(schedules)
    first = work.desk.baseline if work.desk.baseline in names else next(iter(names), None)
    if first and len(names) > 2:
        first = st.selectbox("Compare with", names, names.index(first), width=320)
    for number, name in enumerate(sorted(scenarios, key=lambda name: name == first)):
        if name not in work.pins and first in (None, name):  # There is nothing to say or to do.
            continue
        with st.container(border=True, gap="xsmall"):
            with st.container(horizontal=True, vertical_alignment="center"):
                against = f" against {text.plain(first)}" if first and first != name else ""
                st.markdown(f"**{text.plain(name)}**{against}", width="stretch")
                if name in work.pins:
                    button = partial(st.button, type="tertiary")
                    if button("Open in the planner", f"restore {number}", icon=":material/edit:"):
                        work.open(work.pins_as_typed.get(name) or Draft.of(scenarios[name]))
                        work.next_page = "planner"
                    remove = partial(work.unpin, name)
                    button("Remove", f"remove {number}", icon=":material/delete:", on_click=remove)
            if first is None or name == first or name not in schedules:
                continue
            found = compare(schedules[first], schedules[name])
            moved = [
                f"{label} {'+' if change > 0 else '−'}{shown(abs(change))}"
                for label, change in found.figures.items()
                if change
            ]
            verbs = {"Now late": found.became_late, "Now on time": found.became_on_time}
            jobs = [f"{verb}: {listed(names, 12)}" for verb, names in verbs.items() if names]
            parts = {"Inputs": found.changes, "Figures": moved, "Jobs": jobs}
            for column, (title, lines) in zip(st.columns(3), parts.items(), strict=True):
                column.caption(title)
                column.markdown(text.bullets(lines or ["No change"], 13))
    return first
