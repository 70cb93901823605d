"""The addresses at which others see this work."""

from ipaddress import ip_address
from urllib.parse import urljoin, urlsplit

import segno
import streamlit as st

from pbsched.ui.workspace.state import WORK_KEY, Workspace

# The Copy button beside an address needs `navigator.clipboard`, which plain http lacks.
_COPYING = """<script>
navigator.clipboard ??= { writeText: async (text) => {
  const shown = [...document.querySelectorAll("[class*=st-key-link] code")];
  getSelection().selectAllChildren(shown.find((code) => code.textContent.trim() === text.trim()));
  document.execCommand("copy");
} };
</script>"""


def address(query: str, name: str) -> None:
    """Draw the app's address with this query, beside a button that copies it."""
    with st.container(key=f"link-{name}", gap=None):
        st.code(_url(query), language=None)
        st.html(_COPYING, unsafe_allow_javascript=True)


def _url(query: str) -> str:
    """Return the Planner's address with this query. Another page adds its name, as in /floor."""
    url = st.context.url or ""
    if st.session_state["workspace"].page != "planner" and urlsplit(url).path.strip("/"):
        url = urljoin(url, ".")
    return f"{url}?{query}"


def of_floor(work: Workspace) -> None:
    """Draw the floor's address, also as a code for a phone's camera."""
    if entry := work.saved.entry:
        query = f"{WORK_KEY}={entry.floor_key}"
        address(query, "floor")
        st.image(segno.make(_url(query)).png_data_uri(scale=4), "Point a phone's camera at this.")


def warn_if_local() -> None:
    """Say how to let others in, if this page's address works only on this computer."""
    host = urlsplit(st.context.url or "").hostname or ""
    try:
        is_local = ip_address(host).is_loopback
    except ValueError:
        is_local = host == "localhost"
    if is_local:
        st.caption(
            "These addresses work only on this computer. For phones and other computers, start the "
            "app with `pbsched app --host` and this computer's name or network address."
        )
