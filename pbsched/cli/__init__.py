"""The command line. Exit codes: 0 done, 1 no feasible plan, 2 bad input."""

import io
import sys

from pbsched.cli.commands import pbsched


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # A console may lack a name's letters.
    pbsched(prog_name="pbsched")
