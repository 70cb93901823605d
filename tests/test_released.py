"""What releases have promised to programs. Add to these lists, and take nothing from them."""

import inspect
from dataclasses import replace
from fractions import Fraction

import click
import pytest

import pbsched
from pbsched.cli.commands import pbsched as command
from pbsched.lessons import TEXTS
from pbsched.ui.navigation import PAGES
from tests.instances import OBJECTIVES, PAPER

# Each call as a lambda with its released arguments and defaults.
CALLS = {
    "Job": lambda name, base_time, due=None, weight=1, firm=False, size=1, release=0,
        family=None, *, max_time=None, ovens=None, details={}: 0,
    "Interval": lambda start, end, label="", every=None, times=1, kind="closed", oven=None: 0,
    "Shift": lambda days, from_, to, oven=None: 0,
    "Oven": lambda name, capacity=None, running_cost=None, start=0, family=None: 0,
    "Setup": lambda to, time=0, cost=0, from_=None: 0,
    "Lock": lambda jobs, start, oven=None: 0,
    "Calendar": lambda origin=None, unit="hour", zone=None: 0,
    "Instance": lambda jobs, forbidden=(), rate=0, start=0, *, capacity=None, objective=None,
        cost_curve=(), calendar=pbsched.Calendar(), name="", description="",  # noqa: B008
        rate_from="origin", hours=(), outside_hours="closed", horizon=None, ovens=(), setups=(),
        running_cost=0, locked=(): 0,
    "read_instance": lambda source, *, forbidden=None, objective=None, rate=None, start=None,
        capacity=None, origin=None, unit=None, sheet=None, columns=None, decimal=None,
        day_first=None, encoding=None, hours=None, outside_hours=None, rate_from=None,
        horizon=None, zone=None, ovens=None, setups=None, running_cost=None, only=None,
        column_unit=None, accept=(), year_first=False, match_case=False, locked=None: 0,
    "write_instance": lambda instance, path: 0,
    "random_instance": lambda jobs=12, intervals=2, *, seed=0, rate="0.05", kind="uniform",
        objective="total_weighted_tardiness": 0,
    "solve": lambda instance, objective=None, method="auto", *, epsilon=None, time_limit=None,
        seed=0, progress=None, effort=None, near=None: 0,
    "evaluate": lambda instance, plan, objective=None: 0,
    "MaxCost": lambda f: 0,
    "TotalCost": lambda f: 0,
    "Progress": lambda phase, fraction, seconds: 0,
    "explain": lambda result, name, *, time_limit=None, progress=None: 0,
    "explain_batch": lambda schedule, number: 0,
    "conflict": lambda instance, *, time_limit=None, progress=None: 0,
    "compare": lambda before, after: 0,
    "sweep": lambda instance, vary, values, objective=None, *, executor=None, progress=None: 0,
    "tradeoff": lambda instance, objective=None, *, time_limit=None, progress=None: 0,
}  # fmt: skip
READING = """file --forbidden --objective --rate --start --capacity --origin --unit --sheet
    --columns --decimal --day-first --month-first --encoding --hours --outside-hours --ovens
    --setups --locked --rate-from --horizon --running-cost --zone --only --column-unit --accept
    --match-case --year-first"""
SOLVING = "--method --epsilon --time-limit --seed"
WRITING = "--format --output --csv-separator --csv-decimal"
COMMANDS = {
    "app": f"{READING} --port --no-browser --host",
    "solve": f"{READING} {SOLVING} {WRITING} --near",
    "evaluate": f"{READING} {WRITING} --plan",
    "tradeoff": f"{READING} {WRITING} --time-limit",
    "sweep": f"{READING} {SOLVING} {WRITING} --vary --from --to --steps",
    "trace": f"{READING} {WRITING}",
    "generate": "--jobs --intervals --kind --rate --seed --output",
}
CHOICES = {
    "--format": "table json csv xlsx html",
    "--method": "auto paper",
    "--decimal": ". ,",
    "--csv-separator": "comma semicolon tab",
    "--csv-decimal": ". ,",
    "--kind": "uniform spread",
    "--outside-hours": "closed unattended",
    "--rate-from": "origin release",
}
MORE_FORMATS = {"trace": "markdown latex", "solve": "loads", "evaluate": "loads"}


@pytest.mark.parametrize("name", CALLS)
def test_a_call_keeps_its_arguments_and_new_ones_are_optional(name):
    then, now = (inspect.signature(f).parameters for f in (CALLS[name], getattr(pbsched, name)))
    for position, old in enumerate(then.values()):
        assert old.default in (now[old.name].default, old.empty)  # A required one may gain one.
        assert now[old.name].kind in (old.kind, old.POSITIONAL_OR_KEYWORD)
        assert old.kind == old.KEYWORD_ONLY or list(now)[position] == old.name
    added = [new for new in now.values() if new.name not in then and new.kind != new.VAR_KEYWORD]
    assert [new.name for new in added if new.default is new.empty] == []


def test_what_the_calls_give_keeps_its_attributes():
    result = pbsched.solve(PAPER)
    schedule = result.schedule
    firm = replace(PAPER, jobs=[replace(job, firm=True) for job in PAPER.jobs])
    for given, kind, names in [
        (result, "Result", "status objective value lower_bound makespan schedule method"),
        (result, "Result", "seconds warnings to_dict"),
        (schedule, "Schedule", "batches plan value makespan tardy waiting deterioration"),
        (schedule, "Schedule", "warnings rows job_cost setup_cost running_cost"),
        (schedule.batches[0], "Batch", "oven setup locked"),
        (pbsched.Progress("solving", 0, 0), "Progress", "phase fraction seconds"),
        (pbsched.Progress("solving", 0, 0), "Progress", "value bound schedule"),
        (schedule.batches[0], "Batch", "jobs names start end base_time wait deterioration load"),
        (pbsched.explain(result, "J2"), "Explanation", "kind text earliest_end jobs cost"),
        (pbsched.explain(result, "J2"), "Explanation", "alternative proven"),
        (pbsched.conflict(firm), "Conflict", "jobs minimal text"),
        (pbsched.compare(schedule, schedule), "Comparison", "changes figures"),
        (pbsched.compare(schedule, schedule), "Comparison", "became_late became_on_time"),
        (pbsched.sweep(PAPER, "rate", [0])[0], "SweepPoint", "x result"),
        (pbsched.InputError("x"), "InputError", "problems"),
    ]:
        assert isinstance(given, getattr(pbsched, kind))
        assert [name for name in names.split() if not hasattr(given, name)] == []
    assert type(result.value) is Fraction
    assert issubclass(pbsched.InputError, ValueError)
    assert issubclass(pbsched.InputWarning, UserWarning)


@pytest.mark.parametrize(
    "made",
    [
        PAPER,
        PAPER.jobs[0],
        PAPER.forbidden[0],
        PAPER.calendar,
        pbsched.Shift("Mon", "06:00", "14:00"),
        pbsched.Oven("North"),
        pbsched.Setup("Harden"),
        pbsched.Lock(["A"], 0),
    ],
    ids=lambda x: type(x).__name__,
)
def test_the_model_has_its_arguments_as_attributes(made):
    names = inspect.signature(CALLS[type(made).__name__]).parameters
    assert replace(made, **{name: getattr(made, name) for name in names}) == made


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_keeps_its_options(name):
    options = {
        word: option
        for option in command.commands[name].params
        for word in option.opts + option.secondary_opts
    }
    released = set(COMMANDS[name].split())
    assert released <= set(options)
    assert {word for word, option in options.items() if option.required} <= released
    for word in released & set(CHOICES):
        assert isinstance(options[word].type, click.Choice)
        assert set(CHOICES[word].split()) <= set(options[word].type.choices)
    if name in MORE_FORMATS:
        assert set(MORE_FORMATS[name].split()) <= set(options["--format"].type.choices)


def test_the_routes_the_lessons_and_the_objectives():
    routes = "planner compare own_plan sweep tradeoff learn"
    lessons = """batching deterioration intervals order rules dp2 dp1 practice labels capacity bound
        exercise"""
    objectives = """makespan total_completion max_weighted_completion total_weighted_completion
        max_lateness max_tardiness total_tardiness max_weighted_tardiness total_weighted_tardiness
        tardy_jobs weighted_tardy_jobs max_cost total_cost"""
    assert set(routes.split()) <= {name for name, *_ in PAGES}
    assert set(lessons.split()) <= set(TEXTS)
    assert set(objectives.split()) <= set(OBJECTIVES)
