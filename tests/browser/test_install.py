"""A copy installed outside the checkout has all that it needs."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from pbsched.samples import samples
from tests.browser.driver import App, serving
from tests.instances import PAPER_FILE, ROOT

pytestmark = pytest.mark.long


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_solves_and_serves(source, page, tmp_path):
    def pip(command, *words):
        flags = ["--quiet", "--no-deps", "--no-build-isolation"]
        lenient = os.environ | {"PYTHONWARNINGS": ""}  # An old pip uses what it has deprecated.
        run = [sys.executable, "-m", "pip", command, *flags, *words]
        subprocess.run(run, env=lenient, check=True)

    if source == "wheel":
        pip("wheel", ROOT, "--wheel-dir", tmp_path)
    elif not (ROOT / ".git").exists():
        pytest.skip("This is not a git checkout.")
    site = tmp_path / "site"
    pip("install", "--target", site, next(tmp_path.glob("*.whl"), f"git+{ROOT.as_uri()}"))
    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    where = subprocess.check_output(
        [sys.executable, "-c", "from pbsched.samples import HOME; print(HOME)"],
        text=True,
        **outside,
    )
    assert where.startswith(str(site))
    shipped, own = (Path(home, "sample_instances").glob("*.json") for home in (where.strip(), ROOT))
    assert {path.name for path in shipped} == {path.name for path in own}

    if source == "wheel":  # Scripts, styles and texts go in with no list that could miss one.
        files = (
            path for path in (ROOT / "pbsched").rglob("*.*") if "__pycache__" not in path.parts
        )
        assert [path for path in files if not (site / path.relative_to(ROOT)).exists()] == []

    script = next(site.glob("*/pbsched*" if os.name == "nt" else "bin/pbsched"))
    assert (
        json.loads(
            subprocess.check_output([script, "solve", PAPER_FILE, "--format=json"], **outside)
        )["value"]
        == 2
    )
    with serving(
        [script, "app", PAPER_FILE, "--rate=0", "--no-browser", "--port"], **outside
    ) as address:
        app = App(page, address).open()
        expect(app.page.get_by_role("textbox", name="Rate")).to_have_value("0")
        for sample in [*samples().values()][source == "git" :: 2]:  # Between them, every one.
            app.menu("Samples", sample.name)
            orders = {job.order or job.name for job in sample.jobs}
            app.sees(re.compile(rf"of {len(orders)}\b|\b{len(orders)} orders"))
            expect(page.get_by_test_id("stException")).to_have_count(0)
