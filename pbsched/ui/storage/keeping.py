"""The server's half of keeping the work. keeper.js is the browser's.

A session begins by asking the browser for its record. After that, each `keep` sends the parts that
changed, and the version of every part. The browser does not confirm, since any answer would start
a run. It only speaks up if it lacks a version, because Streamlit dropped a stopped run's message.
"""

import json
import secrets
from dataclasses import dataclass, field
from typing import Any, cast

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pbsched.ui import scripts
from pbsched.ui.storage import parts
from pbsched.ui.workspace import state
from pbsched.ui.workspace.state import Workspace

_SCRIPT = scripts.beside(__file__, "records", "leaving", "keeper")
_COURIER = "export default ({ data }) =>\n  window.pbschedKeep?.(data);"  # One line is a path.
_REFUSED = (
    "This browser cannot keep your work: its storage is full or switched off. "
    "Before you close or reload the page, use Export, and Save pins under Compare."
)


@dataclass
class Keeper:
    """What a session knows of the browser's record."""

    session: str = field(default_factory=lambda: secrets.token_hex(8))
    begun: bool = False
    count: int = 0  # Of messages. A part's version is the count when it was sent, or 0 as read.
    sent: dict[str, tuple[object, int]] = field(default_factory=dict)
    unread: str = ""  # A record that could not all be read, which must stay as it is.
    refused: bool = False
    notice: str = ""
    place: DeltaGenerator | None = None  # For this run's messages.
    couriers: int = 0  # In this run.
    leaving: object = None  # The browser's last request to change the page.

    def dismiss(self) -> None:
        self.notice = ""


def keeper() -> Keeper:
    if "keeper" not in st.session_state:
        st.session_state["keeper"] = Keeper()
    return cast(Keeper, st.session_state["keeper"])


def connect() -> bool:
    """Begin a run. False until the browser has answered, which starts another."""
    if st.context.url is None:  # There is no browser.
        return True
    kept = keeper()
    kept.place, kept.couriers = st.container(key="storage"), 0
    kept.count += 1
    events: dict[str, Any] = {
        f"on_{name}_change": lambda: None
        for name in ("found", "lacking", "refused", "leaving", "reconnected")
    }
    answer = st.session_state.get("browser", {})
    if not kept.begun and (found := answer.get("found")):
        _begin(kept, found)
    if answer.get("lacking"):
        kept.sent = {}
    if answer.get("refused") and not kept.refused:
        kept.refused, kept.notice = True, _REFUSED
    kept.leaving = answer.get("leaving")
    data = {"session": kept.session, "asking": 0 if kept.begun else kept.count}
    with kept.place:
        st.components.v2.component("pbsched_keeper", js=_SCRIPT)(key="browser", data=data, **events)
    return kept.begun


def _begin(kept: Keeper, found: dict[str, Any]) -> None:
    work, record = None, found.get("record")
    if record is not None:
        work, problem = parts.read(record, state.first)
        if problem:
            kept.unread = json.dumps(record)
            kept.notice = f"{problem} It is left as it is, and new work is kept beside it."
        elif work:
            kept.sent = {name: (part, 0) for name, part in parts.of(work).items()}
    before = work.set_aside if work else []
    work = state.begin(work, found.get("arrival", "new"))
    kept.begun = True
    if work.set_aside != before:
        opened = "link" if state.LINK_KEY in st.query_params else "file"
        words = f"The {opened} is open. **Undo** in the Planner brings back your earlier work."
        st.toast(words, duration="long")


def keep(work: Workspace, *, edits_taken: bool = True) -> None:
    """Put the work in the address and in the browser. Call it before anything that takes long.

    Unless the page has yet to take its widgets' edits, the browser may then leave it.
    """
    state.keep_in_address(work)
    kept = keeper()
    if kept.place is None:
        return
    kept.count += 1
    sent, texts = {}, {}
    for name, part in parts.of(work).items():
        old = kept.sent.get(name)
        if old and (old[0] is part or old[0] == part):
            sent[name] = old
        else:
            sent[name], texts[name] = (part, kept.count), parts.text(part)
    data = {
        "session": kept.session,
        "count": kept.count,
        "format": parts.FORMAT,
        "versions": {name: version for name, (_, version) in sent.items()},
        "texts": texts,
        "beside": bool(kept.unread),
        "leaving": kept.leaving if edits_taken else None,
    }
    kept.couriers += 1
    with kept.place:
        courier = st.components.v2.component("pbsched_courier", js=_COURIER)
        courier(key=f"courier {kept.couriers}", data=data)
    kept.sent = sent
