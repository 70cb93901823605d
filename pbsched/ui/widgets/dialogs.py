"""Dialogs that stay open across reruns.

Leaving a table's cell to press a button starts two runs, and the second would close a dialog that
only the button had opened. It would also leave a download that was built from the old value.
"""

import streamlit as st

from pbsched.ui.workspace.state import workspace


def button(name: str, icon: str, *, disabled: bool = False) -> None:
    st.button(name, icon=icon, disabled=disabled, on_click=_open, args=(name,))


def _open(name: str) -> None:
    workspace().dialog = name


def close() -> None:
    _open("")
