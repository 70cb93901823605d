"""A plain plan at once, and the solver's when it is compiled."""

import os
import sys

import pytest
from playwright.sync_api import expect

from pbsched.scenarios import scenario
from pbsched.solvers.precompile import SWITCH
from tests.browser.driver import App, serving
from tests.instances import ROOT, crowded

pytestmark = pytest.mark.long


# The child compiles nothing, and lasts as long as a file does.
CHILD = "import os, time\nwhile os.path.exists(os.environ['BUSY']): time.sleep(0.1)"
SERVER = f"""
from pbsched.cli import main
from pbsched.solvers import precompile
precompile._CHILD, precompile.is_cached = ("-c", {CHILD!r}), lambda: False
main()
"""


def test_the_solvers_plan_replaces_a_provisional_one_by_itself(page, tmp_path):
    (file := tmp_path / "oven.json").write_text(scenario.dumps(crowded(60)))
    (busy := tmp_path / "busy").touch()
    command = [sys.executable, "-c", SERVER, "app", file, "--no-browser", "--port"]
    try:
        with serving(command, cwd=ROOT, env=os.environ | {SWITCH: "1", "BUSY": str(busy)}) as at:
            app = App(page, at).open()
            app.edit("jobs", 1, 2, "77")
            app.open()
            app.sees("Provisional")
            app.press("Export")
            assert b"J59" in app.download("Schedule (CSV)")
            page.get_by_role("button", name="Close").click()
            expect(page.get_by_role("dialog")).to_have_count(0)
            app.settle()
            app.edit("jobs", 2, 2, "66", finish=False)
            busy.unlink()
            expect(page.get_by_text("Provisional")).to_have_count(0, timeout=300_000)
            app.settle()
            app.sees("Best found")
            page.keyboard.press("Enter")  # What was being typed is still there.
            app.settle()
            for row, time in enumerate(("77", "66"), 1):
                expect(app.cell("jobs", row, 2)).to_have_text(time)
    finally:
        busy.unlink(missing_ok=True)
