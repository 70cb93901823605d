"""Begins a session: asks the browser who it is, and for work that an earlier release kept in it.

handshake.js is the other half. Each answer starts a new run, so a large record takes several.
"""

import json
import re
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from pbsched.store.workspaces import new_key
from pbsched.ui import scripts
from pbsched.ui.storage import arrival
from pbsched.ui.workspace.state import Workspace

KEY = "browser"
_SCRIPT = scripts.beside(__file__, "records", "leaving", "watching", "handshake")
# What the browser sends. "found" has its id and the ids of its old records, and "piece" a part of
# one record's JSON. "leaving" asks to change page, which `keeping.keep` answers. "refresh" only
# starts a run.
_EVENTS = ("found", "piece", "leaving", "refresh")


@dataclass
class _Handshake:
    """The work while it is not yet open, and the old records that are still to come."""

    work: Workspace
    waiting: list[str]  # Their ids.
    pieces: list[str] = field(default_factory=list)  # The text so far of the first that is waiting.
    imported: arrival.Imported = field(default_factory=arrival.Imported)


def connect() -> bool:
    """Return whether the session has its work. If not, the browser has been asked something."""
    state, data = st.session_state, dict[str, Any]()
    if "workspace" not in state:
        answer = state.get(KEY, {})
        if st.context.url is None:  # There is no browser.
            answer = {"found": {"browser": state.get("browser id", new_key()), "records": []}}
        data = _go_on(answer)
    events: dict[str, Any] = {f"on_{name}_change": lambda: None for name in _EVENTS}
    with st.container(key="unseen-handshake"):
        st.components.v2.component("pbsched_handshake", js=_SCRIPT)(key=KEY, data=data, **events)
    if "wanted" in data:
        st.info("Moving the work that this browser has kept to the server…")
    return "workspace" in state


def _go_on(answer: dict[str, Any]) -> dict[str, Any]:
    """Take the browser's answer. Return the next question, or open the work and return nothing.

    A question that names a `wanted` record asks for the piece with this `number`, and any other
    asks who the browser is. Each has a new random key, since the browser answers a key only once.
    """
    state, question = st.session_state, {"question": new_key()}
    if "handshake" not in state:
        if not (found := answer.get("found")):
            return question
        is_id = re.fullmatch("[0-9a-f]{24,32}", str(found["browser"]))
        work = arrival.for_browser(f"browser {found['browser'] if is_id else new_key()}")
        waiting = [each for each in found["records"] if each not in work.browser.imported]
        state["handshake"] = _Handshake(work, waiting)
    shake: _Handshake = state["handshake"]
    piece, waiting, pieces = answer.get("piece"), shake.waiting, shake.pieces
    if piece and waiting and (piece["id"], piece["number"]) == (waiting[0], len(pieces)):
        pieces.append(piece["text"])
        if piece["isLast"]:
            # JavaScript cuts text by UTF-16 units, so a piece may end halfway through a character.
            whole = "".join(pieces).encode("utf-16", "surrogatepass")
            shake.imported.take(shake.work, waiting.pop(0), json.loads(whole))
            pieces.clear()
    if waiting:
        return question | {"wanted": waiting[0], "number": len(pieces)}
    arrival.open_address(shake.work, shake.imported)
    state["workspace"] = shake.work
    del state["handshake"]
    return {}
