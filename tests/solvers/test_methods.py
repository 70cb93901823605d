"""A method runs only on rules that it declares, and a false bound never becomes a claim."""

from dataclasses import replace
from fractions import Fraction

import pytest

from pbsched import InputError, Instance, Job, Oven, Setup, evaluate, solve, tradeoff
from pbsched.model import fields
from pbsched.solvers import methods, rules
from pbsched.solvers.exact import area_bound
from pbsched.solvers.exact.proof.prover import Prover
from pbsched.solvers.result import FalseBoundWarning, Found
from tests.instances import PAPER, crowded


@pytest.fixture
def new_field(monkeypatch):
    """Jobs get a field that no solver has heard of. It returns a scenario that uses it."""
    monkeypatch.setitem(
        fields.TABLES, "jobs", ("Jobs", fields.JOB | {"colour": fields.JOB["release"]})
    )
    monkeypatch.setattr(Job, "colour", 0, raising=False)
    job = Job("Bulky", 1)
    vars(job)["colour"] = 2
    return replace(PAPER, jobs=[*PAPER.jobs, job])


def test_every_method_declines_a_new_field_until_it_declares_it(new_field):
    for attempt in (solve, tradeoff, lambda instance: solve(instance, method="paper")):
        with pytest.raises(InputError, match=r"the field jobs\.colour"):
            attempt(new_field)
    assert solve(replace(new_field, jobs=PAPER.jobs)).value == 2


def test_every_field_is_the_papers_or_belongs_to_a_rule_that_some_method_supports():
    named = {f"{key}.{name}" for key, (_, table) in fields.TABLES.items() for name in table}
    named = {name for name in named if not name.startswith("cost_curve")} | {*fields.SETTING}
    claimed = {*rules._NO_RULES.split(), *(f for rule in rules.RULES for f in rule.fields.split())}
    assert claimed == named
    assert {*rules.RULES} == methods.KERNEL_RULES


def test_a_rule_that_the_prover_does_not_declare_gets_a_plan_without_it(monkeypatch):
    monkeypatch.setattr(methods, "PROOF_RULES", methods.PROOF_RULES - {rules.RELEASES})
    monkeypatch.setattr(Prover, "__init__", None)
    assert solve(crowded(20), effort=0.02).status == "feasible"


@pytest.mark.parametrize(
    "change",
    [{"capacity": 4}, {"ovens": [Oven("Kiln", family="A")]}, {"setups": [Setup("Other", 1)]}],
)
def test_a_field_that_cannot_bind_is_no_rule(change):
    assert solve(replace(PAPER, **change), method="paper").value == 2


def test_a_bound_above_a_plan_fails_any_test_that_does_not_expect_it(monkeypatch):
    monkeypatch.setattr(area_bound, "bound", lambda *_: Fraction(10**9))
    with pytest.raises(FalseBoundWarning):
        solve(crowded(20), effort=0.02)


@pytest.mark.parametrize("fault", ["bound", "infeasible"])
def test_a_prover_that_claims_too_much_leaves_the_plan_and_a_true_bound(fault, monkeypatch):
    instance = crowded(20)
    best = solve(instance)

    def overclaim(prover):
        setattr(prover, fault, True if fault == "infeasible" else best.value * 5)
        yield

    monkeypatch.setattr(Prover, "work", overclaim)
    with pytest.warns(FalseBoundWarning, match="weaker bound"):
        result = solve(instance, effort=0.02)
    assert (best.status, result.status) == ("optimal", "feasible")
    assert result.lower_bound <= best.value <= result.value


@pytest.mark.parametrize("plan", [None, [[job] for job in PAPER.jobs]])
def test_an_exact_method_that_an_earlier_plan_refutes_makes_no_claim(plan, monkeypatch):
    found = Found("wrong", plan and evaluate(PAPER, plan), proven=True, tidy=True)
    wrong = methods.Method(lambda *_: found, frozenset())
    monkeypatch.setattr(methods, "AUTO", [wrong])
    with pytest.warns(FalseBoundWarning):
        result = solve(PAPER, near=[["J1"], ["J2", "J3", "J4"]])
    assert (result.status, result.value) == ("feasible", 2)
    assert result.lower_bound <= 2


@pytest.mark.parametrize("heavy", [10**9, 10**12])
def test_whole_values_are_proven_to_the_step_however_large(heavy):
    """One job is late in any plan, and so adds its weight to the optimum of the others."""
    base = crowded(18, objective="weighted_tardy_jobs")
    light, result = (
        solve(replace(base, jobs=[*base.jobs, Job("Late", 1, 0, weight)])) for weight in (0, heavy)
    )
    assert light.status == "optimal"
    assert result.lower_bound <= light.value + heavy <= result.value
    assert result.status == "feasible" or result.value == light.value + heavy


def test_the_papers_model_with_many_ties_is_exact_from_a_start_in_unix_seconds():
    jobs = [Job(f"J{k}", 1 + k, weight=1 + k % 3) for k in range(400)]
    early, late = (
        solve(Instance(jobs, start=start), "total_weighted_completion") for start in (0, 18 * 10**8)
    )
    assert late.status == "optimal"
    assert late.value == early.value + 18 * 10**8 * sum(job.weight for job in jobs)
