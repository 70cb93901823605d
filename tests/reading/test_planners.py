"""Files of planners and of ERP systems. Each line of expected.jsonl has a result, or words."""

import json
import shlex

import pytest
from click.testing import CliRunner

from pbsched.cli.commands import pbsched
from tests.instances import DATA

CASES = [
    json.loads(line) | {"folder": DATA / folder}
    for folder in ("planners", "erp")
    for line in (DATA / folder / "expected.jsonl").read_text(encoding="utf-8").splitlines()
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["why"])
def test_a_planners_file(case, monkeypatch):
    monkeypatch.chdir(case["folder"])
    words = ["solve", *shlex.split(case["args"]), "--format", "json"]
    result = CliRunner().invoke(pbsched, words, catch_exceptions=False)
    assert result.exit_code == case.get("exit", 0)
    if "value" in case:
        assert json.loads(result.stdout)["value"] == case["value"]
    else:
        said = [line for line in result.stderr.splitlines() if not line.startswith("Columns:")]
        assert [line for line in said if all(word in line for word in case["names"])]
