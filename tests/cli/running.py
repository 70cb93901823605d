"""Runs the command line in this process."""

import json

from click.testing import CliRunner

from pbsched.cli.commands import pbsched
from tests.instances import DATA

INPUTS, PLANNERS = DATA / "inputs", DATA / "planners"


def run(*words, code=0):
    result = CliRunner().invoke(pbsched, list(map(str, words)), catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def answer(*words, code=0):
    return json.loads(run(*words, "--format", "json", code=code).stdout)
