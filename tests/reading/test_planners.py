"""Files of planners and of ERP systems. Each line of expected.jsonl has a result, or words."""

import json
import shlex

import pytest
from click.testing import CliRunner

from pbsched.cli.commands import pbsched
from tests.instances import DATA

CASES = [
    json.loads(line) | {"folder": DATA / folder}
    for folder in ("planners", "erp", "exports")
    for line in (DATA / folder / "expected.jsonl").read_text(encoding="utf-8").splitlines()
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["why"])
def test_a_planners_file(case, monkeypatch):
    monkeypatch.chdir(case["folder"])
    words = ["solve", *shlex.split(case["args"]), "--format", "json"]
    result = CliRunner().invoke(pbsched, words, catch_exceptions=False)
    if "value" in case:
        if result.exit_code == 2 and not case.get("at_once"):
            assert "--accept-all" in result.stderr
            result = CliRunner().invoke(pbsched, [*words, "--accept-all"], catch_exceptions=False)
        assert result.exit_code == 0, result.stderr
        assert json.loads(result.stdout)["value"] == case["value"]
    elif "stops" in case:
        assert result.exit_code == 2
        assert all(word in result.stderr for word in case["stops"])
    else:
        is_scenario = case["args"].partition(" ")[0].endswith(".json")
        assert result.exit_code == case.get("exit", 0 if is_scenario else 2)
        lines = result.stderr.splitlines()
        assert [line for line in lines if all(word in line for word in case["names"])]
