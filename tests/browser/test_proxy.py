import re
import socket
import socketserver
import threading
from contextlib import suppress

import pytest
from playwright.sync_api import expect

from tests.browser.driver import App

pytestmark = pytest.mark.long


def relay(source, target, change):
    with suppress(OSError):
        while data := source.recv(1 << 16):
            target.sendall(change(data))
    with suppress(OSError):
        target.shutdown(socket.SHUT_RDWR)


def without_prefix(data):
    """What is asked for outside /oven/ is sent to an address that serves no file."""
    if request := re.match(rb"(GET|POST|PUT) /(oven/)?", data):
        return request[1] + (b" /" if request[2] else b" /static/absent/") + data[request.end() :]
    return data


@pytest.fixture
def proxy(address):
    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            with socket.create_connection(("127.0.0.1", int(address.rpartition(":")[2]))) as app:
                threading.Thread(target=relay, args=(app, self.request, bytes), daemon=True).start()
                relay(self.request, app, without_prefix)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_address[1]}/oven"
        server.shutdown()


@pytest.mark.parametrize("path", ["", "own_plan"])
def test_the_chart_loads_behind_a_proxy_that_strips_a_prefix(path, page, proxy):
    App(page, proxy).open(path)
    expect(page.locator(".js-plotly-plot .ytick").first).to_have_text("Oven")
