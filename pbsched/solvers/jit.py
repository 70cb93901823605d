"""Compiling: cached where a cache can be written, announced, and kept off the clock."""

import re
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import caching, event

from pbsched.solvers.budget import Budget

_Function = TypeVar("_Function", bound=Callable[..., Any])
SLICE = 1_000_000  # Steps before a loop returns to Python, which can then stop it: some 20 ms.
_SOURCES = (path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
_COMPILED = (text for text in _SOURCES if re.search(rb"(?m)^(@inline|@jit|import numba)", text))
_VERSION = sha256(b"".join(_COMPILED)).hexdigest()[:16]


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    """Numba's own is keyed on a function's file alone, though code from others is compiled in."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        name = f"{self._impl.filename_base}.{_VERSION}"
        self._cache_file = caching.IndexDataCacheFile(self.cache_path, name, _VERSION)

    def load_overload(self, *what: object) -> object:
        try:
            return super().load_overload(*what)
        except Exception:  # A damaged file can fail in any way. It is compiled and written again.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *what: object) -> None:
        with suppress(Exception):  # A full disk, say, is no reason to stop a solve.
            for old in Path(self.cache_path).glob("*.nb[ic]"):
                if _VERSION not in old.name:
                    old.unlink(missing_ok=True)
            super().save_overload(*what)


def jit(function: _Function, **options: bool) -> _Function:
    """Compile on first call. The cache is beside the source, or else in the user's own folder."""
    compiled = numba.njit(function, nogil=True, error_model="numpy", **options)
    with suppress(RuntimeError):  # Neither can be written.
        compiled._cache = _Cache(function)
    return cast(_Function, compiled)


def jit_no_arrays(function: _Function) -> _Function:
    """As `jit`, for code that makes no arrays and so can skip counting references to them."""
    return jit(function, _nrt=False)


def inline(function: _Function) -> _Function:
    """As `jit_no_arrays`, for a small function that becomes a part of each compiled caller."""
    options = {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True}
    return cast(_Function, numba.njit(function, error_model="numpy", **options))


def fields(**kinds: str) -> np.dtype[Any]:
    """The type of a record, from the names of its fields by kind: `floats="end cost"`."""
    types = {"floats": np.float64, "ints": np.int64, "unsigned": np.uint64}
    named = [(name, types[kind]) for kind, names in kinds.items() for name in names.split()]
    return np.dtype(named, align=True)


def record(kind: np.dtype[Any]) -> Any:
    """Named numbers that compiled code can change in place."""
    return np.zeros(1, kind).view(np.recarray)[0]


@contextmanager
def off_the_clock(budget: Budget) -> Iterator[None]:
    """Announce any compiling in the block, and charge neither it nor loading it to the budget."""
    thread, pauses, announced = threading.get_ident(), [], False

    class Listener(event.Listener):  # type: ignore[misc]
        # Listeners are shared by all threads, and each session of the app is one.
        def on_start(self, started: Any) -> None:
            nonlocal announced
            if threading.get_ident() == thread and started.kind == "numba:compiler_lock":
                pauses.append(budget.seconds)
            elif threading.get_ident() == thread and not announced:
                announced = True
                budget.report("compiling")

        def on_end(self, ended: Any) -> None:
            if threading.get_ident() == thread and ended.kind == "numba:compiler_lock":
                budget.rewind(pauses.pop())

    with (
        event.install_listener("numba:compile", Listener()),
        event.install_listener("numba:compiler_lock", Listener()),
    ):
        yield
