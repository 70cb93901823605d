"""Fill the compiler's cache from a child process, so that a server stays quick meanwhile.

The child is `warm_up`. It writes a line for each part that is cached, and ends when its input is
closed, as that is however this process ends. Nothing here imports Numba.
"""

import os
import subprocess
import sys
import threading
from contextlib import suppress
from hashlib import sha256
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Literal, get_args

from pbsched.model.fields import CAPACITIES

# The compiled code for the paper's model, for the search of real ovens, and for that search with
# steps or times by oven. They are compiled in this order, and the first takes only seconds.
Part = Literal["unbounded", "ovens", "routes"]
PARTS: tuple[Part, ...] = get_args(Part)
SWITCH = "PBSCHED_PRECOMPILE"  # If this environment variable is 0, no child is started.
_SOLVERS = Path(__file__).parent
_CHILD = ("-m", "pbsched.solvers.warm_up")
_once = threading.Lock()  # The first call of `start` takes it for good.
_pending: frozenset[str] = frozenset()


def pending() -> frozenset[str]:
    """Return the parts that the child has yet to compile. If it has failed, there are none."""
    return _pending


def start() -> None:
    """Begin compiling, unless that was tried before or the cache is known to be full."""
    global _pending
    if not _once.acquire(blocking=False) or os.environ.get(SWITCH) == "0":
        return
    with suppress(OSError, PackageNotFoundError):
        if not is_cached():
            child, _pending = _spawn(), frozenset(PARTS)
            threading.Thread(target=_listen, args=(child,), name="precompile", daemon=True).start()


def _spawn() -> "subprocess.Popen[bytes]":
    """Start the child. It imports this copy of the package, whatever the working folder holds."""
    path = filter(None, [str(_SOLVERS.parent.parent), os.environ.get("PYTHONPATH")])
    return subprocess.Popen(
        [sys.executable, "-P", *_CHILD],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(path)},
        creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
    )


def _listen(child: "subprocess.Popen[bytes]") -> None:
    """Note each part that the child reports as compiled, until the child ends."""
    global _pending
    try:
        with child:
            for line in child.stdout or ():
                _pending -= {line.decode(errors="replace").strip()}
    finally:
        _pending = frozenset()


def is_cached() -> bool:
    """Return whether a child has compiled these sources, and its files are still there."""
    for receipt in _receipts():
        with suppress(OSError, ValueError):
            first, *files = receipt.read_text(encoding="utf-8").splitlines()
            if first == stamp() and files and all(map(os.path.exists, files)):
                return True
    return False


def note_cached(files: list[Path]) -> None:
    """Write down that these files hold the compiled form of the present sources."""
    for receipt in _receipts():
        with suppress(OSError):
            receipt.parent.mkdir(parents=True, exist_ok=True)
            receipt.write_text("\n".join([stamp(), *map(str, files)]), encoding="utf-8")
            return


def stamp() -> str:
    """Return the hash that names what is compiled from these sources.

    Plain Python and the number of capacities count too, as they decide the types that a loop takes.
    """
    sources = b"".join(path.read_bytes() for path in sorted(_SOLVERS.rglob("*.py")))
    return sha256(
        f"{sys.version} {version('numba')} {len(CAPACITIES)}".encode() + sources
    ).hexdigest()[:16]


def _receipts() -> list[Path]:
    """Return the places for the list of cached files. The first writable one is used."""
    name = f"compiled-{sha256(bytes(_SOLVERS)).hexdigest()[:16]}.{sys.implementation.cache_tag}.txt"
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, name)]
    own = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_CACHE_HOME")
    home = os.path.expanduser("~/.cache")  # noqa: PTH111, as Path fails for a user with no home.
    return [_SOLVERS / "__pycache__" / name, Path(own or home, "pbsched", name)]
