"""What if loads run late? Each order's chance of being late, and a plan that stands up better.

The plan is played through many times with random *mishaps*: each load goes in late by up to a
delay, and runs longer by up to an overrun. A `Played` is a schedule with the risk that this shows.
*Slack* is what a plan keeps in reserve: an allowance on each load, and a margin on each longest
wait between steps.
"""

from functools import partial

import streamlit as st

from pbsched.analysis.risk import USUAL_OVERRUN, risk, usual_delay
from pbsched.analysis.safer import Played, safer_plan
from pbsched.charts.gantt import gantt
from pbsched.errors import listed
from pbsched.model import Instance
from pbsched.model.jobs import order_of
from pbsched.model.numbers import percent, shown
from pbsched.solvers.heuristics.repair import restored
from pbsched.ui.widgets import chart, picking, results, solving, text
from pbsched.ui.workspace.snapshot import SOLVER, USER
from pbsched.ui.workspace.state import Workspace, put_in_address
from pbsched.writing import chances, display

_NOW, _SAFER = "This plan", "Safer plan"
_MOST_LISTED, _MOST_OFFERED, _MOST_UNFOLDED = 5, 30, 500
_CLEAR_RISE = 0.05  # A smaller rise in a chance is not mentioned.


def show(work: Workspace) -> None:
    instance = solving.current()
    delay, overrun = _mishaps(instance)
    if work.now.planned_by:
        schedule = restored(instance, work.now.plan)
    elif (best := solving.solved(instance, near=work.now.plan)).schedule:
        schedule = best.schedule
    else:
        results.no_plan(instance, best)
        return
    question = "risk", instance, schedule.kept_plan, delay, overrun
    now = Played(
        schedule, solving.remembered(work, question, partial(risk, schedule, delay, overrun))
    )
    left, right = st.columns([6, 7], gap="medium")
    with left, st.container(gap="xsmall"):
        verdict, reasons = chances.verdict(*now)
        st.subheader(text.plain(verdict), anchor=False)
        st.markdown(text.plain(reasons))
        offer, lists = st.container(gap="xsmall"), st.container(gap="xsmall")
    with offer:
        order, safer = _safer(work, now, question)
    with lists:
        _shakiest(now, safer)
    with right, st.container(gap="xsmall"):
        plans = {_NOW: now} | ({_SAFER: safer} if safer else {})
        chosen = safer and st.segmented_control(
            "Chart", [*plans], default=_NOW, required=True, label_visibility="collapsed"
        )
        _chart(plans[chosen or _NOW], order or next(iter(chances.shakiest_orders(*now)), None))


def _mishaps(instance: Instance) -> tuple[str, str]:
    """Ask how late loads may be, and return the delay and the overrun as typed."""
    usual = display.brief_length(instance.calendar, usual_delay(instance))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.markdown("#### What if loads run late?", width="content")
        box = partial(st.text_input, width=170, persist_state="session")
        for key, first in (("delay", usual), ("overrun", f"{float(USUAL_OVERRUN):.0%}")):
            st.session_state.setdefault(f"{key} {usual}", st.query_params.get(key, first))
        delay = box("Each goes in late by up to", key=f"delay {usual}")
        overrun = box("and runs longer by up to", key=f"overrun {usual}")
    put_in_address(delay=delay, overrun=overrun)  # So that they outlast a reload.
    return delay.strip() or "0", overrun.strip() or "0"


def _safer(work: Workspace, now: Played, question: object) -> tuple[str | None, Played | None]:
    """Offer a plan with more slack, or one for a chosen order. Return that order and the plan."""
    if not (now.mishaps() and now.schedule.instance.unlocked_jobs):
        return None, None
    shaky = chances.shakiest_orders(*now)[:_MOST_OFFERED]
    row = st.container(horizontal=True, vertical_alignment="bottom")
    order = row.selectbox(
        "Make safer",
        [None, *shaky],
        format_func=lambda name: f"Only {name}" if name else "The whole plan, with more slack",
        width=280,
    )
    safer = solving.cached(
        (question, order),
        "Looking for a safer plan…",
        lambda progress: safer_plan(now, order, progress=progress, **solving.limits()),
    )
    if safer is None:
        what = f"ends {text.plain(order)} sooner" if order else "does better with more slack"
        more = " Try making one order safer." if shaky and not order else ""
        st.markdown(f"No plan was found that {what}.{more}")
        return order, None
    if picking.adopt(work, row, "Use the safer plan"):
        work.go_on(safer.schedule.instance, safer.schedule, USER if order else SOLVER)
        work.desk.news = f"{order} now ends sooner." if order else "The plan now has more slack."
    if worse := _worse(now, safer):
        st.markdown(f":orange[In return, the risk rises for {text.plain(listed(worse, 4))}.]")
    rows, after = [["", _NOW, _SAFER]], _figures(safer)
    for label, before in _figures(now).items():
        if before != after[label] or label.startswith("Late"):
            rows.append([label, before, after[label]])
    text.grid(rows)
    return order, safer


def _worse(now: Played, safer: Played) -> list[str]:
    """Name the orders and waits that are more at risk in the safer plan, the worst first."""
    pairs = (now.risk.late, safer.risk.late), (now.risk.overwait, safer.risk.overwait)
    rises = [(new[name] - old[name], name, new[name]) for old, new in pairs for name in old]
    return [
        f"{name} (to {percent(chance)})"
        for rise, name, chance in sorted(rises, reverse=True)
        if rise >= _CLEAR_RISE
    ]


def _figures(played: Played) -> dict[str, str]:
    """Return the figures by which two plans' safety is compared, worded, by their labels."""
    instance, found = played.schedule.instance, played.risk
    span = partial(display.brief_length, instance.calendar)
    return {
        "Allowance for each load": span(instance.allowance),
        "Margin on longest waits": span(instance.margin),
        "Late by the plan": f"{len(played.schedule.tardy):,}",
        "Late in an average run": shown(round(sum(found.late.values()), 1)),
        "Waits passed in an average run": shown(round(sum(found.overwait.values()), 1)),
    }


def _shakiest(now: Played, safer: Played | None) -> None:
    """List the orders and waits that are most at risk, with their chances in both plans."""
    for rows, in_safer in (
        (chances.order_rows(*now), safer and safer.risk.late),
        (chances.wait_rows(*now), safer and safer.risk.overwait),
    ):
        if listed_rows := rows[:_MOST_LISTED]:
            headings, lines = [*map(display.heading, rows[0])], [[*r.values()] for r in listed_rows]
            if in_safer:
                headings.append(_SAFER)
                lines = [[name, *cells, percent(in_safer[name])] for name, *cells in lines]
            text.grid([headings, *lines], kind="chances")
        if len(rows) > _MOST_LISTED:
            st.caption(f"{len(rows) - _MOST_LISTED:,} more are at risk.")


def _chart(played: Played, order: str | None) -> None:
    """Draw a plan with each order's chance of being late, and this order marked."""
    schedule = played.schedule
    instance, picked = schedule.instance, None
    for job in instance.jobs:
        if order == order_of(job):
            picked = ["job", job.name, schedule.batch_of(job.name)]
    fold = False if len(instance.orders.groups) <= _MOST_UNFOLDED else None
    figure = gantt(schedule, fold=fold, squeeze=True, chances=played.risk.late)
    chart.show(figure, "chances", view=schedule.makespan, picked=picked, room_below=16)
