"""The command line. docs/cli.md lists its exit codes."""

import io
import sys

from pbsched.cli.commands import pbsched


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # A console may lack a name's letters.
    pbsched(prog_name="pbsched")
