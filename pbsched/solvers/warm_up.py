"""The child process of `precompile`: it solves small instances that call every compiled loop."""

import os
import sys
import threading
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from pbsched.generate import random_instance
from pbsched.model import Instance
from pbsched.solvers import precompile, solve
from pbsched.solvers.budget import Budget
from pbsched.solvers.exact import unbounded
from pbsched.solvers.kernel.ticks import Ticks

_NICENESS = 5


def _search(shop: Instance) -> None:
    """Call every loop of the local search on this scenario.

    A solve of a maximum near another plan calls all but the one that tidies many jobs.
    """
    from pbsched.solvers.heuristics.local_search import LocalSearch
    from pbsched.solvers.kernel.problem import Problem

    solve(shop, effort=0.02, near=[[job.name] for job in shop.jobs])
    search = LocalSearch(Problem(Ticks(shop, shop.resolve(), depth=2)), seed=0)
    next(search.first_plans())
    search.tidy(Budget())


def _oven() -> Instance:
    return replace(random_instance(30), capacity=Fraction(3), objective="max_lateness")


def _routes() -> None:
    first, second, *others = _oven().jobs
    _search(replace(_oven(), jobs=(first, replace(second, after=(first.name,)), *others)))


def _unbounded() -> None:
    solve(random_instance(2 * unbounded.SMALL, 20, kind="spread"))


WORK: dict[precompile.Part, Callable[[], None]] = {
    "ovens": lambda: _search(_oven()),
    "unbounded": _unbounded,
    "routes": _routes,
}


def loops() -> set[Any]:
    """Return the compiled functions that are imported, and have somewhere to be cached."""
    from numba.core.dispatcher import Dispatcher

    modules = [module for name, module in [*sys.modules.items()] if name.startswith("pbsched.")]
    found = (each for module in modules for each in vars(module).values())
    return {each for each in found if isinstance(each, Dispatcher) and each.stats.cache_path}


def _end_with_parent() -> None:
    """End this process as soon as its standard input is closed.

    On Windows a read that waits on standard input holds up loading a library, so the input is moved
    to another descriptor.
    """
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def watch() -> None:
        os.read(pipe, 1)
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


def main() -> None:
    _end_with_parent()
    if sys.platform != "win32":
        os.nice(_NICENESS)
    # This gives `loops` one compiled function, which shows whether there is a place for a cache.
    from pbsched.solvers.exact.unbounded import front  # noqa: F401

    if not loops():  # Nothing can be written, so the server must compile for itself.
        return
    for part in precompile.PARTS:
        WORK[part]()
        if part == precompile.PARTS[-1]:
            folders = {Path(loop.stats.cache_path).absolute() for loop in loops()}
            precompile.note_cached([file for each in folders for file in each.glob("*.nb[ic]")])
        print(part, flush=True)


if __name__ == "__main__":
    main()
