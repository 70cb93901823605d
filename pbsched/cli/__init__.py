"""The command line. docs/cli.md lists its exit codes."""

import codecs
import io
import sys

from pbsched.cli.commands import pbsched

# Our own signs, for an encoding that lacks them. A name's missing letters are escaped.
_PLAIN = {"─": "-", "−": "-", "←": "<-", "→": "->", "…": "...", "∞": "inf", "★": "*", "·": "*"}


def _in_ascii(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    missing = error.object[error.start : error.end]
    return "".join(_PLAIN.get(sign, ascii(sign)[1:-1]) for sign in missing), error.end


def main() -> None:
    codecs.register_error("pbsched", _in_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="pbsched")
    pbsched(prog_name="pbsched")
