"""What `pbsched app` hands to the app, which it runs in the same process, and the owner's key."""

import secrets
from functools import cache

import streamlit as st

from pbsched.model import Instance
from pbsched.store.database import database

# The scenario of `pbsched app FILE`, which the command sets before it starts the server.
instance: Instance | None = None
LAUNCH = secrets.token_hex(8)  # Tells this start's FILE from that of an earlier one.
OWNER_KEY = secrets.token_hex(16)  # An address with this may list and back up all the work.


@cache
def announce() -> str:
    """Print, once, where the work is saved and the address that lists all of it. Return that."""
    option = st.get_option
    host = option("server.address") or option("browser.serverAddress")
    host = {"0.0.0.0": "localhost", "::": "localhost"}.get(
        host, f"[{host}]" if ":" in host else host
    )
    scheme, prefix = (
        "https" if option("server.sslCertFile") else "http",
        option("server.baseUrlPath"),
    )
    path = f"{prefix.strip('/')}/".lstrip("/")
    address = f"{scheme}://{host}:{option('server.port')}/{path}?owner={OWNER_KEY}"
    print(
        f"\n  Work is saved in {database().path}\n"
        f"  This address lists all of it, so keep it to yourself:\n  {address}\n",
        flush=True,
    )
    return address
