"""From `pbsched app FILE` to its first chart with an empty compile cache: a 60-job oven against
the paper's example.

python -m benchmarks.first_chart [STARTS]
"""

import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

from playwright.sync_api import Browser, sync_playwright

from pbsched import Instance, Interval, Job
from pbsched.samples import HOME, PAPER
from pbsched.scenarios import scenario
from pbsched.solvers.precompile import SWITCH
from tests.browser.driver import launch, serving

STARTS = 5
MOST = 1.5


def oven(count: int = 60) -> Instance:
    rng, jobs = random.Random(1), []
    for k in range(1, count + 1):
        base, release = rng.randint(1, 8), rng.randint(0, 40)
        rules = {"size": rng.randint(1, 10), "release": release, "family": rng.choice("ABC")}
        due = release + base + rng.randint(0, 50)
        jobs.append(Job(f"J{k}", base, due, rng.randint(1, 5), **rules))
    return Instance(
        jobs, [Interval(30, 34)], "0.002", capacity=25, objective="total_weighted_tardiness"
    )


def one_start(browser: Browser, file: Path) -> tuple[float, float]:
    """The seconds to the chart's bars: from the command, and from opening the page."""
    command = [sys.executable, "-m", "pbsched", "app", file, "--no-browser", "--port"]
    quiet = {"cwd": HOME, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache,
        browser.new_context(viewport={"width": 1366, "height": 768}) as context,
    ):
        page, began = context.new_page(), perf_counter()
        environment = os.environ | {"NUMBA_CACHE_DIR": cache, SWITCH: "1"}
        with serving(command, env=environment, **quiet) as address:
            opened = perf_counter()
            page.goto(address)
            drawn = "document.querySelector('.js-plotly-plot .bars path') !== null"
            page.wait_for_function(drawn, timeout=180_000)
            return perf_counter() - began, perf_counter() - opened


def main() -> None:
    starts = int(sys.argv[1]) if sys.argv[1:] else STARTS
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        files = HOME / "sample_instances" / f"{PAPER}.json", Path(folder, "oven.json")
        files[1].write_text(scenario.dumps(oven()), encoding="utf-8")
        browser = launch(playwright)
        one_start(browser, files[1])  # Python's own bytecode, and the disk's cache.
        times = [[one_start(browser, file) for file in files] for _ in range(starts)]
    ratios = []
    for k, since in enumerate(("the command", "opening the page")):
        paper, real = (median(pair[which][k] for pair in times) for which in (0, 1))
        ratios.append(real / paper)
        print(f"From {since}: 60 jobs {real:.2f} s, example {paper:.2f} s: {ratios[k]:.2f} times.")
    if max(ratios) > MOST:
        sys.exit(f"That is more than {MOST} times.")


if __name__ == "__main__":
    main()
