"""Time from a page load to the chart for 1,000 jobs, with and without a kept plan.

python -m benchmarks.opening [TREE]

TREE is a checkout of another version, which then opens the inputs too.
"""

import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, sync_playwright

from benchmarks.large_shop import shop
from pbsched import Instance, random_instance, solve, write_instance
from pbsched.samples import HOME
from tests.browser.driver import App, launch, serving

ROUNDS = 7
# Resolves with the seconds from the navigation to the frame that has the chart's bars.
WATCH = """window.painted = new Promise((resolve) => {
    const look = () => document.querySelector(".st-key-gantt .bars path")
        ? resolve(performance.now() / 1000)
        : requestAnimationFrame(look);
    look();
});"""


def one_load(browser: Browser, address: str) -> float:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.add_init_script(WATCH)
    page.goto(address)
    seconds = page.evaluate("window.painted")
    for _ in range(4):  # The solver then looks for a better plan, and must not slow the next load.
        App(page, address).settle()
    page.close()
    return seconds


def measure(title: str, instance: Instance, folder: Path) -> None:
    write_instance(instance, inputs := folder / "inputs.json")
    planned = solve(instance, time_limit=2).schedule.scenario("solver")
    write_instance(planned, kept := folder / "kept.json")
    cases = {"kept plan": (HOME, kept), "inputs": (HOME, inputs)}
    cases |= {f"inputs in {tree}": (tree, inputs) for tree in sys.argv[1:]}
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with ExitStack() as stack:
        addresses = []
        for tree, file in cases.values():
            command = [sys.executable, "-m", "pbsched", "app", file, "--no-browser", "--port"]
            addresses.append(stack.enter_context(serving(command, cwd=tree, **quiet)))
        browser = launch(stack.enter_context(sync_playwright()))
        rounds = [[one_load(browser, at) for at in addresses] for _ in range(ROUNDS + 1)][1:]
    for name, seconds in zip(cases, map(median, zip(*rounds, strict=True)), strict=True):
        print(f"{title}, {name}: {seconds:.2f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        measure("The paper's model", random_instance(1000, 20), Path(folder))
        measure("Five ovens", shop(1000), Path(folder))
