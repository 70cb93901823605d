"""The Makefile's first steps, in a folder of their own and with stand-ins for Python."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.instances import ROOT

pytestmark = pytest.mark.skipif(os.name == "nt" or not shutil.which("make"), reason="Needs make.")

# It runs `-c` as if it had this version, and stands in for venv and pip, which would be slow.
PYTHON = """#!/bin/sh
case "$1 $2" in
  "--version ") echo Python {0}.{1}.0 ;;
  "-m venv") [ "$3" = --clear ] && rm -rf .venv; mkdir -p .venv/bin; cp "$0" .venv/bin/python ;;
  "-m pip") [ {1} -ge 11 ] && ln -sf "$(which echo)" .venv/bin/pbsched ;;
  *) exec "{2}" -c "import sys; sys.version_info = ({0}, {1}, 0); {3}$2" ;;
esac
"""


def python(path, minor, *, has_pip=True):
    pip = f"sys.modules['pip'] = {'sys' if has_pip else None}; "
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(PYTHON.format(3, minor, sys.executable, pip))
    path.chmod(0o755)
    return path


def make_run(folder, interpreter):
    for name in "Makefile", "pyproject.toml", "constraints.txt":
        shutil.copy2(ROOT / name, folder)
    command, env = ["make", "-s", "run", f"PYTHON={interpreter}"], {"PATH": os.environ["PATH"]}
    return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)


def test_an_old_or_missing_python_is_named_before_anything_is_made(tmp_path):
    for given, found in (python(tmp_path / "old", 9), "Python 3.9.0"), ("./no", "not installed"):
        done = make_run(tmp_path, given)
        assert done.returncode
        assert f"needs Python 3.11 or later, but {given} is {found}." in done.stderr
        assert "make run PYTHON=python3.11" in done.stderr
        assert not (tmp_path / ".venv").exists()


@pytest.mark.parametrize("fault", ["old", "no pip", "gone"])
def test_a_stale_environment_is_made_anew_and_a_good_one_is_kept(fault, tmp_path):
    venv = tmp_path / ".venv"
    stale = python(venv / "bin/python", 9 if fault == "old" else 11, has_pip=fault != "no pip")
    for name in "pyvenv.cfg", "app.stamp", "left over":
        (venv / name).touch()
    if fault == "gone":
        stale.unlink()
    assert make_run(tmp_path, python(tmp_path / "new", 12)).stdout == "app\n"
    assert not (venv / "left over").exists()
    (venv / "pyvenv.cfg").touch()
    assert make_run(tmp_path, python(tmp_path / "old", 9)).stdout == "app\n"
