"""Compile with Numba: cached where a cache can be written, announced, and kept off the clock.

The cache, `get_call_template` and the option `_nrt` are private to Numba. So pyproject.toml caps
its version, and tests/solvers/compiled/test_cache.py fails if they change.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import FunctionType
from typing import Any, cast

import numba
import numpy as np
from numba.core import caching, event
from numba.extending import typeof_impl
from numba.types import unliteral

from pbsched.solvers import jitable, precompile
from pbsched.solvers.budget import Budget
from pbsched.solvers.jitable import Function
from pbsched.solvers.records import Row, Table, field_types

SLICE = 1_000_000  # Steps before a loop returns to Python, which can then stop it: some 20 ms.
_VERSION = precompile.stamp()
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_forms: dict[Callable[..., Any], Any] = {}  # By plain function, what compiled code calls for it.
_other_type = typeof_impl.dispatch(FunctionType)  # Numba's own way to type a function.


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    """This cache of compiled code is keyed on all the sources of the solvers.

    Numba's own is keyed on a function's file alone, though code from others is compiled in.
    """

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


def jit(function: Function, **options: bool) -> Function:
    """Compile on first call. The cache is beside the source, or else in the user's own folder."""
    compiled = numba.njit(function, nogil=True, **_OPTIONS, **options)
    with suppress(RuntimeError):  # Neither can be written.
        compiled._cache = _Cache(function)
    return cast(Function, compiled)


def jit_no_arrays(function: Function) -> Function:
    """Compile code that makes no arrays, and so can skip counting references to them."""
    return jit(function, _nrt=False)


def inline(function: Function, *, always: bool = True) -> Function:
    """Compile a function that makes no arrays, as a part of each compiled caller.

    Without `always`, the compiler is free to leave it as a call.
    """
    options = {"_nrt": False, "no_cpython_wrapper": True, "forceinline": always}
    compiled = numba.njit(function, **_OPTIONS, **options)
    # Numba would compile another copy for each constant that the function is called with.
    typed = compiled.get_call_template
    compiled.get_call_template = lambda types, named: typed([*map(unliteral, types)], named)
    return cast(Function, compiled)


def compiled_form_of(plain: Callable[..., Any]) -> Callable[[Function], Function]:
    """Return a decorator for the function that compiled code runs where it calls `plain`."""

    def register(form: Function) -> Function:
        _forms[plain] = inline(form)
        return form

    return register


@typeof_impl.register(FunctionType)  # type: ignore[untyped-decorator]
def _type_of_function(function: FunctionType, context: object) -> object:
    """Where compiled code names a `jitable` function, have it call the compiled form.

    Numba's own `register_jitable` would compile it again for each kind of caller.
    """
    if function in jitable.inlined and function not in _forms:
        _forms[function] = inline(function, always=jitable.inlined[function])
    return numba.typeof(_forms[function]) if function in _forms else _other_type(function, context)


def record_array(kind: type[Row], *shape: int) -> Table[Row]:
    """Return an array of records that are all zero, which compiled code can change in place."""
    types = field_types(kind)
    # The floats come first. Otherwise a record would begin with all the fields of its base class,
    # and Numba would warn that it can convert the one to the other.
    names = sorted(types, key=lambda name: types[name] is not float)
    # A field may name a narrower type for NumPy, as in Annotated[int, "i2"].
    formats = [(name, getattr(types[name], "__metadata__", [types[name]])[0]) for name in names]
    return cast(Table[Row], np.zeros(shape, (np.record, np.dtype(formats, align=True))))


def record(kind: type[Row]) -> Row:
    """Return one such record."""
    return record_array(kind, 1)[0]


@contextmanager
def off_the_clock(budget: Budget) -> Iterator[None]:
    """Announce any compiling in the block, and charge neither it nor loading it to the budget."""
    thread, pauses, announced = threading.get_ident(), [], False

    class Listener(event.Listener):  # type: ignore[misc]
        # Listeners are shared by all threads, and each session of the app is one. Numba holds its
        # lock while it compiles or loads, and may take it again meanwhile, so `pauses` is a stack.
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
