"""The chart component. The scripts beside this file are its other half."""

import json
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import plotly
import plotly.graph_objects as go
import streamlit as st
from streamlit.components.v1 import declare_component

from pbsched.charts import style
from pbsched.ui import scripts

_SCRIPT = scripts.beside(__file__, "rows", "dragging", "drawing")
_OBJECTIONS = scripts.beside(__file__, "objections")
_HTML = "<div class='pb-chart'><div class='pb-plot'></div><div class='pb-spacer'></div></div>"


def _plotly_url() -> str:
    """Return the address of Plotly's script, whose folder Streamlit serves as a component's.

    The address is relative to the page, since a proxy may add a prefix that the server never sees.
    """
    folder = declare_component("plotly", path=Path(plotly.__file__).parent / "package_data")
    return f"component/{folder.name}/plotly.min.js"


def show(
    figure: go.Figure,
    key: str,
    *,
    view: object = None,
    stale: bool = False,
    picked: Sequence[object] | None = None,
    room_below: int | None = None,
    on_pick: Callable[[list[Any]], object] | None = None,
    on_drag: Callable[[dict[str, Any]], object] | None = None,
    on_drop: Callable[[dict[str, Any]], object] | None = None,
    objection: Callable[[dict[str, Any]], str] | None = None,
    on_painted: Callable[[bool], object] | None = None,
) -> None:
    """Draw a chart.

    The user's zoom lasts while `key` and `view` stay the same.

    A Gantt chart is never taller than the window: its rows scroll. With `room_below`, it fills the
    window but for that many pixels. `picked` is a job or batch to mark, and then the place of its
    batch, as in ["job", "J1", 3] or ["batch", 3, 3].

    `on_drag` hears of a dragged interval, and `on_drop` of a job or a batch. Before it is let go,
    `objection` says why such a drop is not allowed, if it is not. `on_painted` hears when the chart
    is on the screen.
    """

    handlers = {"pick": on_pick, "drag": on_drag, "drop": on_drop, "painted": on_painted}

    def hear(event: str) -> None:
        if (handle := handlers[event]) and (value := st.session_state[key].get(event)) is not None:
            handle(value)

    callbacks: dict[str, Any] = {f"on_{event}_change": partial(hear, event) for event in handlers}
    spec = figure.to_dict()
    meta = spec["layout"].get("meta", {})
    mount = st.components.v2.component(
        "pbsched_chart", html=_HTML, js=_SCRIPT, isolate_styles=False
    )
    mount(
        key=key,
        data={
            "figure": json.dumps(spec, separators=(",", ":")),
            "height": spec["layout"]["height"],
            "config": style.SHEET["config"],
            **style.SHEET["app"],
            "plotly": _plotly_url(),
            # The zoom is also dropped with another kind of axis. A figure has "knots" if long
            # pauses are squeezed out of its time axis.
            "view": f"{key} {view} {spec['layout']['xaxis'].get('type')} {'knots' in meta}",
            "stale": stale,
            "heard": {event: bool(handle) for event, handle in handlers.items()},
            "picked": picked,
            "roomBelow": room_below,
        },
        **callbacks,
    )
    if objection:
        with st.container(key=f"unseen-{key}"):
            _answer(f"objection-{key}", objection)


@st.fragment
def _answer(key: str, objection: Callable[[dict[str, Any]], str]) -> None:
    """Answer a drag's question about one place. A fragment redraws nothing and stops no solve."""
    question = st.session_state.get(key, {}).get("question")
    data = {"question": question, "objection": question and objection(json.loads(question))}
    mount = st.components.v2.component("pbsched_objections", js=_OBJECTIONS)
    mount(key=key, data=data, on_question_change=lambda: None)
