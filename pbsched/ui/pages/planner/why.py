"""The explanation of the job or batch that the user clicked."""

import streamlit as st

from pbsched.analysis.explain import explain
from pbsched.analysis.timing import explain_batch
from pbsched.charts.comparison import comparison
from pbsched.solvers.result import Result
from pbsched.ui.widgets import chart, solving, text
from pbsched.ui.workspace.state import Workspace

_MOST_LISTED = 2000


def show(work: Workspace, result: Result) -> None:
    schedule = result.schedule
    assert schedule is not None
    tardy = dict.fromkeys(schedule.tardy)
    names = list(tardy | schedule.instance.by_name)[:_MOST_LISTED]
    choices: list[tuple[str, str | int]] = [("job", name) for name in names]
    choices += [("batch", number) for number in range(1, len(schedule.batches) + 1)]
    st.session_state["why"] = picked = work.desk.picked if work.desk.picked in choices else None
    st.selectbox(
        "Why?",
        choices,
        None,
        format_func=lambda c: (
            f"Batch {c[1]}" if c[0] == "batch" else f"{c[1]}{' (tardy)' * (c[1] in tardy)}"
        ),
        key="why",
        placeholder="Why? Click a job or a batch, or choose one here",
        label_visibility="collapsed",
        on_change=lambda: work.desk.pick(st.session_state["why"]),
    )
    if picked is None:
        return
    with st.container(border=True, key="explanation"):
        if isinstance(name := picked[1], int):
            st.markdown(text.plain(explain_batch(schedule, name)))
            return
        found = solving.cached(
            ("why", schedule.instance, result.status, result.value, name),
            "Trying to save this job…",
            lambda progress: explain(result, name, progress=progress, **solving.limits()),
        )
        st.markdown(text.plain(found.text))
        st.caption(text.plain(explain_batch(schedule, schedule.batch_of(name))))
        if found.alternative is not None:
            st.button(
                "Use the plan that saves it",
                help="Marks the job as one that must be on time. Undo takes that back.",
                on_click=lambda: work.change(schedule.instance.with_firm(name)),
            )
            chart.show(
                comparison({"Now": schedule, f"Saving {name}": found.alternative}),
                "alternative",
                view=name,
            )
