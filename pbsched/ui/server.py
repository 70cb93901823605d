"""What the server does beside drawing pages: it says where it is, and tells browsers of news."""

import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from threading import Thread

import streamlit as st
from starlette.requests import Request
from starlette.responses import JSONResponse
from starlette.routing import Route

from pbsched.store import workspaces
from pbsched.store.database import StoreError, database
from pbsched.ui.workspace import startup


def _base_path() -> str:
    """Return the path under which the app is served, with a slash at either end."""
    prefix = st.get_option("server.baseUrlPath").strip("/")
    return f"/{prefix}/" if prefix else "/"


@asynccontextmanager
async def announcing(_app: object) -> AsyncIterator[None]:
    """Print where the work is saved and the owner's address, and perhaps open that."""
    host = st.get_option("server.address") or st.get_option("browser.serverAddress")
    if host in ("0.0.0.0", "::"):
        host = "localhost"
    elif ":" in host:
        host = f"[{host}]"
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    port = st.get_option("server.port")
    address = f"{scheme}://{host}:{port}{_base_path()}?owner={startup.OWNER_KEY}"
    print(
        f"\n  Work is saved in {database().path}\n"
        f"  This address lists all of it, so keep it to yourself:\n  {address}\n",
        flush=True,
    )
    if startup.opens_browser or not st.get_option("server.headless"):
        Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    yield


def routes() -> list[Route]:
    """Return the address at which storage/watching.js asks for news.

    It does not ask through a fragment. Streamlit would send a click of the same moment as part of
    that fragment's run, and the click would be lost.
    """
    return [Route(f"{_base_path()}revision", _revision)]


def _revision(request: Request) -> JSONResponse:
    """Answer with the revision of the workspace that a key opens, or null if that is unknown."""
    try:
        entry = workspaces.find(request.headers.get("Workspace", ""))
    except StoreError:
        entry = None
    return JSONResponse(entry and entry.revision, headers={"Cache-Control": "no-store"})
