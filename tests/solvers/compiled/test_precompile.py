"""Compiling in a child process."""

import subprocess
import sys
import threading

import pytest

from pbsched import solve
from pbsched.solvers import precompile
from tests.instances import ROOT, crowded
from tests.solvers.compiled.test_cache import NOWHERE_TO_WRITE

# After the warm-up, it prints the loops that other solves still had to compile.
COVERS = """
from dataclasses import replace
from benchmarks.large_shop import shop
from pbsched import random_instance, solve
from pbsched.solvers import warm_up
from tests.instances import crowded
def compiled():
    return {(loop.__name__, types) for loop in warm_up.loops() for types in loop.signatures}
for work in warm_up.WORK.values():
    work()
before = compiled()
others = [crowded(12), crowded(40), crowded(30, 1, "max_tardiness"), shop(25)]
others += [random_instance(300, 9, rate=0), random_instance(200, objective="tardy_jobs")]
for instance in others:
    near = solve(instance, effort=0.02, seed=1).schedule
    solve(replace(instance, jobs=instance.jobs[1:]), effort=0.02, near=near)
print(len(before) > 10, compiled() - before)
"""
# The real child, with these in place of its solves.
QUICK = "lambda: front.undominated(np.arange(2.0), np.arange(2.0))"
ENDLESS = "lambda: (print('begun', flush=True), time.sleep(100))"


def child_doing(work):
    return f"""
import time, numpy as np
from pbsched.solvers import warm_up
from pbsched.solvers.exact.unbounded import front
warm_up.WORK = dict.fromkeys(warm_up.WORK, {work})
warm_up.main()
"""


@pytest.fixture
def start(monkeypatch, tmp_path):
    """Start as a new server would, and wait for its child. Gives the parts that it set out on."""
    monkeypatch.delenv(precompile.SWITCH)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))

    def run(code):
        monkeypatch.setattr(precompile, "_once", threading.Lock())
        monkeypatch.setattr(precompile, "_CHILD", ("-c", code))
        precompile.start()
        parts = precompile.pending()
        for thread in threading.enumerate():
            if thread.name == "precompile":
                thread.join()
        assert not precompile.pending()
        return parts

    return run


def test_the_warm_up_leaves_nothing_to_compile():
    assert (
        subprocess.check_output([sys.executable, "-c", COVERS], cwd=ROOT).strip() == b"True set()"
    )


def test_a_child_is_started_only_while_the_cache_is_not_full(start, tmp_path, monkeypatch):
    assert start(child_doing(QUICK)) == {"ovens", "routes", "unbounded"}
    assert not start(child_doing(QUICK))
    with monkeypatch.context() as patch:
        patch.setattr(precompile, "version", lambda _: "the next")
        assert not precompile.is_cached()
    next(tmp_path.rglob("*.nbc")).unlink()
    assert not precompile.is_cached()


@pytest.mark.parametrize(
    "code", ["1 / 0", NOWHERE_TO_WRITE + child_doing(ENDLESS)], ids=["fails", "unwritable"]
)
def test_a_child_that_cannot_help_holds_nothing_up_and_is_not_tried_again(code, start):
    assert start(code)
    assert not precompile.is_cached()
    precompile.start()
    assert not precompile.pending()


def test_the_child_ends_when_its_parent_is_gone():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", child_doing(ENDLESS)], cwd=ROOT, **pipes) as child:
        assert child.stdout.readline().strip() == b"begun"
        child.stdin.close()
        assert child.stdout.read() == b""


def test_a_solve_waits_for_its_own_part_only(monkeypatch):
    monkeypatch.setattr(precompile, "_pending", frozenset(precompile.PARTS))
    waits = []

    def follow(progress):
        if progress.phase == "compiling" and "ovens" in precompile.pending():
            waits.append(progress.schedule)
            if len(waits) == 3:
                monkeypatch.setattr(precompile, "_pending", frozenset({"unbounded"}))

    result = solve(crowded(20), effort=0.02, progress=follow)
    assert len(waits) == 3
    assert result.value <= waits[0].value
