"""One oven's loads, for a phone beside it, with a tap for "in" and a tap for "out".

A load is in one of four states, which days/floor.py works out.

    PLANNED   It has yet to go in.
    ASSUMED   By the plan it has gone in, but nobody has said so.
    IN        It is known to be in the oven.
    OUT       It has come out.
"""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from html import escape
from typing import Any

import streamlit as st

from pbsched.days import floor
from pbsched.days.floor import ASSUMED, IN, OUT, PLANNED, Load
from pbsched.days.updating import Settled
from pbsched.errors import InputError, counted
from pbsched.model import Batch, Calendar, Instance, Schedule
from pbsched.model.numbers import shown
from pbsched.model.times.calendar import SECONDS
from pbsched.store.workspaces import Access
from pbsched.ui.pages.planner.day.now import on_clock
from pbsched.ui.storage import keeping
from pbsched.ui.widgets import dating, sharing, standing, text
from pbsched.ui.widgets.layout import stack, tight_line
from pbsched.ui.workspace.state import Workspace, put_in_address
from pbsched.writing import load_list

# What a tap does: from the plan, the load and the present time, it gives the updated scenario.
_Record = Callable[[Schedule, Load, Fraction], Settled]
_MOST_LATER, _MOST_JOBS, _TRIES = 8, 40, 5
_EARLIEST = 12 * 3600  # Seconds before the plan begins, from which loads can be recorded.
_UNDO = {OUT: "Undo: not out yet", IN: "Undo: not in yet", ASSUMED: "Not in yet"}
_SAID: dict[_Record, str] = {
    floor.went_in: "went in",
    floor.came_out: "came out",
    floor.came_out_as_planned: "came out as planned",
    floor.ran_as_planned: "ran as planned",
    floor.taken_back: "was taken back",
}


def show(work: Workspace) -> None:
    """Draw the chosen oven's loads."""
    if (planned := standing.last_planned(work)) is None:
        return
    _, schedule = planned
    instance = schedule.instance
    if not instance.calendar.origin:
        st.info("The floor goes by the clock, so it needs a plan with dates. Give one under Hours.")
        return
    with stack(key="floor"):
        oven, now = _oven(work, instance), on_clock(instance.calendar)
        if work.desk.refusal:
            text.problems([work.desk.refusal])
            work.desk.refusal = ""
        may_record = work.saved.access >= Access.FLOOR
        if now < instance.start - Fraction(_EARLIEST, SECONDS[instance.calendar.unit]):
            start, may_record = instance.calendar.moment(instance.start), False
            st.info(f"This plan begins on {start}. Loads can be recorded from that day on.")
        card = partial(_card, work, schedule, now, may_record=may_record)
        _loads(floor.loads(schedule, oven, now), card)
        if work.saved.access == Access.EDIT:
            with st.expander("Put this on the operators' phones"):
                st.markdown("This address shows only this page, and can only record loads.")
                sharing.warn_if_local()
                sharing.of_floor(work)


def _oven(work: Workspace, instance: Instance) -> str | None:
    """Ask which oven, if there are several. The address keeps the choice."""
    names = [oven.name for oven in instance.shop]
    if len(names) == 1:
        st.markdown(f"#### {text.plain(names[0] or work.draft.name or 'The oven')}")
        return names[0]
    asked = st.query_params.get("oven")
    if st.session_state.get("floor oven") not in names:
        st.session_state["floor oven"] = asked if asked in names else names[0]
    oven = st.pills(
        "Oven",
        names,
        format_func=lambda name: text.plain(name or ""),
        required=True,
        key="floor oven",
        persist_state="session",
        label_visibility="collapsed",
        wrap=True,
    )
    put_in_address(oven=oven)
    return oven


def _loads(loads: list[Load], card: Callable[..., None]) -> None:
    """Draw what is in the oven or has just left it, what goes in next, and the rest folded away."""
    assumed = [load for load in loads if load.state == ASSUMED]
    waiting = [load for load in loads if load.state == PLANNED]
    known = [load for load in loads if load.state in (IN, OUT)]
    if assumed[:-1]:
        with st.expander(f"{counted(len(assumed) - 1, 'earlier load')} that nobody confirmed"):
            for load in assumed[:-1]:
                card(load)
    current = assumed[-1:] or known
    for load in current:
        card(load, is_due=load.state != OUT)
    if not waiting:
        st.markdown("Nothing more is planned for this oven.")
        return
    card(waiting[0], is_due=all(load.state == OUT for load in current), is_next=True)
    if later := waiting[1:]:
        with st.expander(counted(len(later), "later load")):
            for load in later[:_MOST_LATER]:
                card(load)


def _card(
    work: Workspace,
    schedule: Schedule,
    now: Fraction,
    load: Load,
    *,
    may_record: bool,
    is_due: bool = False,
    is_next: bool = False,
) -> None:
    """Draw a load with its buttons. Those of the one that `is_due` stand out."""

    def button(label: str, record: _Record, kind: Any = "tertiary") -> None:
        key, tap = f"tap {label} {load.number}", partial(_tap, work, load, record)
        width: Any = "content" if kind == "tertiary" else "stretch"
        st.button(label, key, type=kind, width=width, on_click=tap)

    state, main = load.state, "primary" if is_due else "secondary"
    with stack(border=True, key=f"load-{state}-{load.number}"):
        st.html(_words(schedule, now, load, is_next=is_next))
        if not may_record:
            return
        with tight_line():
            if state in (PLANNED, ASSUMED):
                button("It goes in now", floor.went_in, main if state == PLANNED else "secondary")
            if state in (IN, ASSUMED):
                button("It comes out now", floor.came_out, main)
            if state == IN and load.batch.end < now:
                planned = _time(schedule.instance.calendar, load.batch.end)
                button(f"It came out at about {planned}", floor.came_out_as_planned)
            if state in _UNDO:
                button(_UNDO[state], floor.taken_back)
            elif is_next and floor.times_as_planned(schedule, load, now):
                button("It has run already", floor.ran_as_planned)


def _words(schedule: Schedule, now: Fraction, load: Load, *, is_next: bool) -> str:
    """Return in HTML what a load is, when it goes in and out, and what is in it."""
    batch, calendar = load.batch, schedule.instance.calendar
    at = partial(_time, calendar)
    if load.state == PLANNED:
        title = "Next" if is_next else "Later"
        times = f"In at <b>{at(batch.start)}</b>, out at <b>{at(batch.unload)}</b>"
        # It is overdue if its start has passed, or if an update has already pushed it back from its
        # planned time to the plan's own now.
        if batch.start < now or (load.planned_in < batch.start <= schedule.instance.start):
            times = f"<span class=late>Was due in at <b>{at(load.planned_in)}</b></span>"
            times += f", for {calendar.length(batch.unload - batch.start)}"
        if batch.setup:
            times += f". Set up first, for {calendar.length(batch.setup)}"
        if limits := [by for job in batch.jobs if (by := schedule.must_start_by(job)) is not None]:
            times += f". Must go in by <b>{at(min(limits))}</b>"
    elif load.state == OUT:
        title, times = "Out", f"Came out at <b>{at(batch.end)}</b>"
    else:
        title = "In the oven" if load.state == IN else "In by the plan, not confirmed"
        out = f"due out at <b>{at(batch.end)}</b>"
        times = f"In since {at(batch.start)}, " + (
            f"<span class=late>{out}</span>" if batch.end < now else out
        )
    family = f" · {escape(batch.family)}" if batch.family else ""
    return (
        f"<div class=pb-load><small>{title}</small><h3>Batch {load.number}{family}</h3>"
        f"<p>{times}.</p>{_jobs(schedule, batch)}</div>"
    )


def _jobs(schedule: Schedule, batch: Batch) -> str:
    """Return in HTML a load's jobs, grouped by where they go afterwards."""
    instance = schedule.instance
    groups = defaultdict[str, list[str]](list)
    for job in batch.jobs[:_MOST_JOBS]:
        place, by = load_list.next_step(schedule, job)
        then = f"Then to <b>{escape(place)}</b>" if place else ""
        then += f", by <b>{_time(instance.calendar, by)}</b>" if by is not None else ""
        size = [f"{shown(job.size)} {instance.size_unit or ''}"] if instance.uses("size") else []
        about = escape(" · ".join([*size, *job.details.values()])[:120])
        groups[then].append(f"<li><b>{escape(job.name)}</b> <span>{about}</span></li>")
    lists = "".join(f"<ul>{''.join(jobs)}</ul><p>{then}</p>" for then, jobs in groups.items())
    if more := len(batch.jobs[_MOST_JOBS:]):
        lists += f"<p>And {more:,} more.</p>"
    return lists


def _time(calendar: Calendar, when: Fraction) -> str:
    """Word a time, with its day unless that is today."""
    date = calendar.date_of(when)
    is_today = date and date.date() == dating.clock(calendar.zone).date()
    return f"{date:%H:%M}" if is_today else calendar.moment(when)


def _tap(work: Workspace, load: Load, record: _Record) -> None:
    """Record a tap on the latest plan. If someone else is quicker, record it again on theirs."""
    saved = work.saved
    for _ in range(_TRIES):
        keeping.sync(work)
        # If nothing was saved since this session's tap on this load, Undo takes it back exactly.
        is_last_tap = work.desk.tapped == (saved.number, load.number) and work.past
        if record is floor.taken_back and is_last_tap:
            work.undo()
            return
        try:
            if _record(work, load, record):
                return
        except InputError as error:
            work.desk.refusal = str(error)
            return
    work.desk.refusal = "The plan keeps changing, so that was not recorded. Tap again."


def _record(work: Workspace, load: Load, record: _Record) -> bool:
    """Save a tap, and return whether it went through with no clash."""
    saved, base = work.saved, work.last_planned()
    assert base is not None
    schedule = standing.schedule_of(work, base)
    now, oven = on_clock(schedule.instance.calendar), load.batch.oven
    listed = floor.loads(schedule, oven, now) if oven in schedule.by_oven else []
    # A planned load may have become an assumed one meanwhile, which changes nothing for a tap.
    states = (PLANNED, ASSUMED) if record is floor.went_in else (load.state,)
    same = (x for x in listed if {*x.batch.names} == {*load.batch.names} and x.state in states)
    if (current := next(same, None)) is None:
        raise InputError(
            f"Batch {load.number} has just changed, so nothing was recorded. Look again."
        )
    state, clashes = record(schedule, current, now), len(saved.clashes)
    mine = base.changed_to(state.instance, state.kept or state.before, base.planned_by)
    work.take(saved.merge(base, mine, work.now), f"Batch {load.number} {_SAID[record]}")
    # `_tap` tries again after a clash, so the operator is not asked to choose a side.
    if saved.clashes[clashes:]:
        del saved.clashes[clashes:]
        return False
    work.desk.tapped = (0, 0) if record is floor.taken_back else (saved.number, load.number)
    return True
