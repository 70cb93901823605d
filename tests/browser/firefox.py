"""Drives an installed Firefox through WebDriver BiDi. Playwright needs a build of its own."""

import json
import subprocess
import time
from contextlib import contextmanager

from websockets.sync.client import connect

CONTROL, ENTER, RIGHT, SHIFT, DOWN = "\ue009", "\ue007", "\ue014", "\ue008", "\ue015"
# With no proxy and no look-up of names, it reaches only the app.
_OFFLINE = 'user_pref("network.proxy.type", 0);\nuser_pref("network.dns.disabled", true);\n'


@contextmanager
def running(program, profile):
    """Run Firefox with a new profile in this folder until the block ends. Gives its tab."""
    (profile / "user.js").write_text(_OFFLINE)
    command = [program, "--headless", "--no-remote", "--remote-debugging-port=0", "--profile"]
    with subprocess.Popen([*command, profile], stderr=subprocess.PIPE, text=True) as firefox:
        try:
            address = next(line.split()[-1] for line in firefox.stderr if "ws://" in line)
            with connect(f"{address}/session", proxy=None, max_size=None) as socket:
                yield Tab(socket)
        finally:
            firefox.kill()


class Tab:
    def __init__(self, socket):
        self.socket, self.errors = socket, []
        self.send("session.new", capabilities={})
        self.send("session.subscribe", events=["log.entryAdded"])
        self.context = self.send("browsingContext.getTree")["contexts"][0]["context"]
        self.do("browsingContext.setViewport", viewport={"width": 1366, "height": 768})

    def send(self, method, **params):
        self.socket.send(json.dumps({"id": 0, "method": method, "params": params}))
        while (reply := json.loads(self.socket.recv(timeout=60)))["type"] == "event":
            if reply["params"]["type"] == "javascript":
                self.errors.append(reply["params"]["text"])
        assert reply["type"] == "success", reply
        return reply["result"]

    def do(self, method, **params):
        return self.send(method, context=self.context, **params)

    def evaluate(self, script):
        """Return the script's value, or None if it has none or fails."""
        expression, target = f"JSON.stringify({script})", {"context": self.context}
        reply = self.send(
            "script.evaluate", expression=expression, target=target, awaitPromise=False
        )
        return json.loads(reply.get("result", {}).get("value", "null"))

    def wait_for(self, script):
        """Return the script's value once it is true."""
        deadline = time.monotonic() + 60
        while not (value := self.evaluate(script)):
            assert time.monotonic() < deadline, script
            time.sleep(0.1)
        return value

    def sees(self, text):
        self.wait_for(f"document.body.innerText.includes({json.dumps(text)})")

    def click(self, x, y):
        move = {"type": "pointerMove", "x": round(x), "y": round(y)}
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        self._act("pointer", [move, down, up])

    def press(self, *chords):
        """Press each of these in turn, with no pause. The keys of one chord are held together."""
        kinds = "keyDown", "keyUp"
        self._act("key", [{"type": t, "value": key} for c in chords for t in kinds for key in c])

    def _act(self, device, actions):
        self.do(
            "input.performActions", actions=[{"type": device, "id": device, "actions": actions}]
        )
