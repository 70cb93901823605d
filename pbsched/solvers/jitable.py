"""Mark plain Python functions that compiled code may call, without loading the compiler.

A marked function is unchanged, so it can run at once, on Python's exact whole numbers. `jit` hands
the marked functions to Numba, which compiles the same source for arrays of floats.
"""

from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])
inlined: dict[Callable[..., Any], bool] = {}  # For each marked function, whether callers inline it.


def jitable(function: Function) -> Function:
    """Let compiled code use this small function, which becomes a part of each caller."""
    inlined[function] = True
    return function


def jitable_apart(function: Function) -> Function:
    """Let compiled code call this large function, which is compiled once for all callers."""
    inlined[function] = False
    return function
