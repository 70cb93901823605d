"""Mark plain Python functions that compiled code may call, without loading the compiler.

A marked function is unchanged, so it can run at once, on Python's exact whole numbers. `jit` hands
the marked functions to Numba, which compiles the same source for arrays of floats.
"""

from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])
# The functions that Numba has not been told of yet, each with whether its callers inline it.
unregistered: list[tuple[Callable[..., Any], bool]] = []


def jitable(function: Function) -> Function:
    """Let compiled code use this small function, which becomes a part of each caller."""
    unregistered.append((function, True))
    return function


def jitable_apart(function: Function) -> Function:
    """Let compiled code call this large function, which is compiled once for all callers."""
    unregistered.append((function, False))
    return function
