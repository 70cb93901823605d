"""The server beside its pages: how a browser asks it for news, and how it stops."""

import json
import os
import signal
import subprocess
import sys
import urllib.request

from playwright.sync_api import expect

from tests.browser.driver import App, free_port, serving, stranger
from tests.instances import ROOT

_COUNT_RUNS = """() => {
    window.runs = 0;
    new MutationObserver(() => window.runs++).observe(
        document.querySelector("[data-test-script-state]"),
        {attributeFilter: ["data-test-script-state"]},
    );
}"""


def test_with_no_news_the_asking_starts_no_run(app):
    app.open().page.evaluate(_COUNT_RUNS)
    for _ in range(2):
        app.page.wait_for_event("response", lambda answer: answer.url.endswith("/revision"))
    assert app.page.evaluate("window.runs") == 0


def test_only_a_workspaces_key_learns_its_revision(app):
    def revision(key):
        request = urllib.request.Request(f"{app.address}/revision", headers={"Workspace": key})
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as answer:
            return json.load(answer)

    key = app.open().page.url.partition("w=")[2]
    before = revision(key)
    app.edit("jobs", 1, 3, "9")
    assert revision(key) > before
    assert [revision(key[:-1]), revision("")] == [None, None]


def test_news_arrives_under_a_base_path(page):
    command = [sys.executable, "-m", "streamlit", "run", "app.py", "--server.headless=true"]
    command += ["--server.baseUrlPath=oven", "--server.port"]
    with serving(command, path="/oven", cwd=ROOT) as address:
        app = App(page, address).open()
        with stranger(app) as other:
            other.open("?" + page.url.partition("?")[2]).edit("jobs", 1, 3, "9")
        expect(app.cell("jobs", 1, 3)).to_have_text("9")


def test_ctrl_c_stops_a_server_with_a_page_open(page, tmp_path):
    port = free_port()
    command = [sys.executable, "-m", "pbsched", "app", "--no-browser", f"--port={port}"]
    environment = os.environ | {"PBSCHED_DATA": str(tmp_path), "PBSCHED_PRECOMPILE": "0"}
    with subprocess.Popen(
        command,
        env=environment,
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as server:
        try:
            next(line for line in server.stdout if "?owner=" in line)
            App(page, f"http://127.0.0.1:{port}").open()
            server.send_signal(signal.SIGINT)
            assert server.wait(30) == 0
        finally:
            server.kill()
