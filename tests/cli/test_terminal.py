"""Pipes, encodings and interrupts."""

import os
import subprocess
import sys

import pytest

from tests.cli.running import INPUTS, run
from tests.instances import PAPER_FILE, ROOT


def test_ctrl_c_exits_with_130(monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("pbsched.solve", interrupt)
    assert run("solve", PAPER_FILE, code=130).stdout == ""


def test_a_closed_pipe_is_not_taken_for_no_plan():
    command = [sys.executable, "-m", "pbsched", "generate", "--jobs=9000"]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as process:
        process.stdout.close()
    assert process.returncode == 141


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
@pytest.mark.parametrize(
    ("words", "line"),
    [
        (["solve", INPUTS / "extra_columns.csv"], "-" * 40),
        (["trace", PAPER_FILE, "--format=table"], "| z = 0 | 1 | inf | inf | inf |"),
    ],
)
def test_piped_output_in_a_narrow_encoding_shows_no_escapes(words, line, encoding):
    done = subprocess.run(
        [sys.executable, "-m", "pbsched", *words],
        cwd=ROOT,
        env=os.environ | {"PYTHONIOENCODING": encoding},
        capture_output=True,
        check=True,
    )
    assert line in done.stdout.decode(encoding)
    assert b"\\u" not in done.stdout + done.stderr
