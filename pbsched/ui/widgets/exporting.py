"""The Export dialog."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from pbsched.model import Instance
from pbsched.scenarios import scenario
from pbsched.solvers.result import Result
from pbsched.ui.widgets import dialogs, loads, sharing
from pbsched.ui.workspace.snapshot import SOLVER, Snapshot
from pbsched.ui.workspace.state import LINK_KEY
from pbsched.writing import csv_files, load_list, report, workbook

NAME = "Export"
# A download takes the focus out of the dialog, which then would not hear Escape.
_MENDS = """<script>
document.onkeydown = ({ key, target }) =>
  key === "Escape" && target === document.body &&
  document.querySelector("[role=dialog] [aria-label=Close]")?.click() || undefined;
</script>"""
_TYPES = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html",
    "json": "application/json",
    "md": "text/markdown",
    "tex": "application/x-tex",
}


def download(label: str, content: Callable[[], str | bytes], file_name: str, **more: Any) -> None:
    """Draw a download button. The content is made only when it is pressed."""
    kind = _TYPES[file_name.rpartition(".")[2]]
    st.download_button(
        label, content, file_name, kind, on_click="ignore", icon=":material/download:", **more
    )


def stem(instance: Instance) -> str:
    """Return what the names of a scenario's files begin with."""
    return re.sub(r"\W+", "-", instance.name.lower())[:60].strip("-") or "scenario"


@st.dialog(NAME, width="medium", on_dismiss=dialogs.close)
def dialog(instance: Instance | None, result: Result | None, seen: Snapshot) -> None:
    """Offer the `result`'s exports, and the work that is `seen` as a file and a link."""
    if instance is None:
        st.info("There is nothing current to export. Mend the tables first.")
        return
    name = stem(instance)
    st.html(_MENDS, unsafe_allow_javascript=True)
    if result is not None and (schedule := result.schedule):
        st.markdown("**The schedule**")
        period = loads.period(schedule, "exported")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            separator = st.selectbox(
                "Separator",
                csv_files.SEPARATORS,
                key="separator",
                persist_state="session",
                width=140,
            )
            marks = {"1.5": ".", "1,5": ","}
            mark = marks[
                st.selectbox("Decimal mark", marks, key="mark", persist_state="session", width=120)
            ]
            as_csv = partial(
                csv_files.to_csv, separator=csv_files.SEPARATORS[separator], decimal=mark
            )
            download(
                "Schedule (CSV)",
                lambda: as_csv(schedule.rows()),
                f"{name}-schedule.csv",
                type="secondary" if schedule.instance.is_shop else "primary",
            )
            download(
                "Load list (CSV)",
                lambda: as_csv(load_list.rows(schedule, period)),
                f"{name}-loads.csv",
                type="primary" if schedule.instance.is_shop else "secondary",
            )
        with st.container(horizontal=True):
            book = partial(workbook.to_xlsx, result, seen.planned_by or SOLVER)
            download("Workbook (Excel)", book, f"{name}.xlsx")
            download("Report (HTML)", lambda: report.to_html(result, period), f"{name}.html")
        st.caption("For a PNG or an SVG, point at the chart and use the buttons that appear.")
    st.markdown("**The scenario, to open again or to share**")
    download("Scenario (JSON)", lambda: scenario.dumps(seen.scenario()), f"{name}.json")
    if token := seen.link or seen.link_to_inputs:
        whole = "the scenario and its plan" if seen.planned_by else "the scenario"
        part = "the inputs alone: the plan would make it too long. The file has both"
        st.caption(f"Or copy this link, which holds a copy of {whole if seen.link else part}.")
        sharing.address(f"{LINK_KEY}={token}", "copy")
    else:
        st.caption("This scenario is too large for a link. Share the file.")
    st.caption(
        "For the office and the floor to follow this very plan, see the addresses under Work."
    )
