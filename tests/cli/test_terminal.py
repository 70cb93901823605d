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


# Presses Ctrl+C as a module is looked for. "*" is the first that the entry point's own code needs.
CTRL_C = """
import runpy, sys

class Pressing:
    def find_spec(self, name, *_):
        if name not in ("pbsched", "pbsched.cli", "pbsched.__main__") and wanted in (name, "*"):
            sys.meta_path.remove(self)
            press(SIGINT)

from signal import SIGINT, raise_signal as press, default_int_handler, signal
signal(SIGINT, default_int_handler)
del sys.modules["signal"]
wanted = sys.argv.pop(1)
sys.meta_path.insert(0, Pressing())
"""
STARTS = {
    "script": "from pbsched.cli import main; main()",
    "module": "runpy.run_module('pbsched', run_name='__main__')",
}


def interrupted(code, module, *words):
    command = [sys.executable, "-c", CTRL_C + code, module, *words]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    return done.returncode, done.stdout, done.stderr


@pytest.mark.parametrize("start", STARTS)
@pytest.mark.parametrize("module", ["*", "click", "pbsched.model", "importlib.metadata"])
def test_ctrl_c_during_start_up_exits_quietly_with_130(start, module):
    assert interrupted(STARTS[start], module, "--version") == (130, "", "")


def test_ctrl_c_during_a_librarys_import_is_a_keyboard_interrupt():
    code = "try: from pbsched import solve\nexcept KeyboardInterrupt: print('caught')"
    assert interrupted(code, "pbsched.model") == (0, "caught\n", "")


def test_ctrl_c_after_start_up_is_raised_so_that_a_command_can_tidy_up():
    code = (
        "import pbsched\n"
        "def solve(*_, **__):\n"
        "    try: press(SIGINT)\n"
        "    finally: print('tidied')\n"
        "pbsched.solve = solve\n"
    )
    assert interrupted(code + STARTS["script"], "", "solve", PAPER_FILE) == (130, "tidied\n", "")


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
