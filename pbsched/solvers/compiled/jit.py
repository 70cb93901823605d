"""Compiling: cached where a cache can be written, announced, and kept off the clock."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from pbsched.solvers.budget import Budget

_Function = TypeVar("_Function", bound=Callable[..., Any])
SLICE = 1_000_000  # Steps before a loop returns to Python, which can then stop it: some 20 ms.
# Takes a rehearsal's name once its loops are loaded in this process.
loaded: set[str] = set()


def jit(function: _Function, **options: bool) -> _Function:
    """Compile on first call. The cache is beside the source, or else in the user's own folder."""
    njit = partial(numba.njit, function, nogil=True, error_model="numpy", **options)
    try:
        return cast(_Function, njit(cache=True))
    except RuntimeError:  # Neither can be written.
        return cast(_Function, njit())


def jit_no_arrays(function: _Function) -> _Function:
    """As `jit`, for code that makes no arrays and so can skip counting references to them."""
    return jit(function, _nrt=False)


def inline(function: _Function) -> _Function:
    """As `jit_no_arrays`, for a small function that becomes a part of each compiled caller."""
    options = {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True}
    return cast(_Function, numba.njit(function, error_model="numpy", **options))


def load(rehearsal: Callable[[], object], budget: Budget) -> None:
    """Run `rehearsal`, a tiny solve that calls each loop, once in this process."""
    if rehearsal.__module__ not in loaded:
        with budget.paused(), _announcing(budget):
            rehearsal()
        loaded.add(rehearsal.__module__)


@contextmanager
def _announcing(budget: Budget) -> Iterator[None]:
    thread = threading.get_ident()

    class Listener(event.Listener):  # type: ignore[misc]
        announced = False

        def on_start(self, _: object) -> None:
            # Listeners are shared by all threads, and each session of the app is one.
            if threading.get_ident() == thread and not self.announced:
                self.announced = True
                budget.report("compiling")

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
