"""Scenarios that invite a false claim, each with a plan that such a claim would deny."""

import json
from fractions import Fraction

import pytest

from pbsched import evaluate, read_instance, solve
from tests.instances import DATA

NAMES = ["closed from 0", "unattended past the horizon", "start in Unix seconds", "a huge weight"]
CASES = [*map(json.loads, (DATA / "cases" / "claims.jsonl").read_text().splitlines())]


@pytest.mark.parametrize("effort", [0.001, 0.3])
@pytest.mark.parametrize("case", CASES, ids=NAMES)
def test_no_claim_is_beaten_by_a_known_plan(case, effort):
    instance = read_instance(json.dumps(case["scenario"]).encode())
    known = evaluate(instance, case["plan"])
    assert known.value == Fraction(case["value"]) and not known.missed
    result = solve(instance, effort=effort)
    assert result.status != "infeasible"
    assert result.lower_bound <= known.value
    assert result.status != "optimal" or result.value <= known.value


@pytest.mark.parametrize("case", CASES, ids=NAMES)
def test_each_case_is_proven_exactly(case):
    result = solve(read_instance(json.dumps(case["scenario"]).encode()), effort=3)
    assert result.status == "optimal"
    assert result.lower_bound == result.value <= Fraction(case["value"])
