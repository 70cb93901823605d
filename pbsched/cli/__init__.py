"""The command line. docs/cli.md lists its exit codes."""

import codecs
import io
import os
import sys

_INTERRUPTED = 130  # The exit code after Ctrl+C.
_FAULT = 70  # Python would exit with 1, which means that there is no plan.

# Our own signs, for an encoding that lacks them. A name's missing letters are escaped.
_PLAIN = {"─": "-", "−": "-", "←": "<-", "→": "->", "…": "...", "∞": "inf", "★": "*", "·": "*"}


def _in_ascii(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    missing = error.object[error.start : error.end]
    return "".join(_PLAIN.get(sign, ascii(sign)[1:-1]) for sign in missing), error.end


def main() -> None:
    try:
        _run()
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except Exception:
        sys.excepthook(*sys.exc_info())
        print("This is a fault of pbsched, not of your input.", file=sys.stderr)
        sys.exit(_FAULT)


def _run() -> None:
    import signal

    # Python can swallow a KeyboardInterrupt during an import, or turn it into another error.
    # Nothing needs tidying yet, so Ctrl+C ends the process at once, unless it is to be ignored.
    if raises := signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, lambda *_: os._exit(_INTERRUPTED))
    from pbsched.cli.commands import pbsched

    if raises:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    codecs.register_error("pbsched", _in_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="pbsched")
    pbsched(prog_name="pbsched")
