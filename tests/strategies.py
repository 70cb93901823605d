"""Scenarios with every field, and with awkward text and numbers."""

from dataclasses import replace
from datetime import datetime
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pbsched import (
    Calendar,
    InputError,
    Instance,
    Interval,
    Job,
    Lock,
    Oven,
    Setup,
    Shift,
    evaluate,
    opening,
)
from pbsched.reading import loading
from tests.instances import OBJECTIVES

NASTY = [
    "=1+1",
    "<b>",
    "![x](y)",
    "'=x",
    "@a",
    "-1",
    "+",
    "001",
    "NA",
    "Total",
    'a"b',
    "a;b,c",
    "a\nb",
    "job",
    "# x",
    "1,5",
    "<r>x</r>",
    "_x0041_",
    "工件",
]
letters = st.characters(exclude_categories=["Cc", "Cs", "Cn"])
texts = st.sampled_from(NASTY) | st.text(letters, max_size=6).map(str.strip)
amounts = (
    st.integers(0, 2000).map(Fraction)
    | st.fractions(0, 100, max_denominator=60)
    | st.decimals(0, 100, places=3).map(Fraction)
    | st.decimals(0, 9, places=22).map(Fraction)
    | st.just(Fraction("0.3333333333333333"))
)
times = amounts | amounts.map(lambda x: -x)
# Headers that name a field, or a column of an export.
LOOKALIKES = ["Priority", "Weight", "size", "batch", "Name", "Recipe", "due_at", "start", "End"]
LOOKALIKES += ["size (detail)", "load", "Load at", "late", "Days", "From", "To", "Time (min)"]
LOOKALIKES += ["oven", "ovens", "Machine", "max_time", "Capacity", "setup", "Set-up"]
headers = st.sampled_from(LOOKALIKES) | texts.filter(bool)
clocks = st.sampled_from(["00:00", "06:00", "14:30", "22:00", "24:00"])
days = st.sampled_from(["Mon", "Mon-Fri", "Sat,Sun", "Fri-Mon", "2026-10-25"])
names = texts.filter(bool) | st.sampled_from(['"a", b', "any", "a/b", "A/B"])
capacities = st.sampled_from([None, 2000, 2500])
ovens = st.builds(Oven, names, capacities, st.none() | amounts, amounts, texts, capacities)
repeats = st.just((None, 1)) | st.tuples(st.just("7/3"), st.integers(1, 3))
repeats |= st.tuples(st.just(10**6), st.just("always"))
kinds = st.sampled_from(["closed", "service", "unattended"])
zones = st.sampled_from([None, "Europe/Berlin", "America/New_York", "Australia/Lord_Howe"])
# The second is two hours before Berlin's clocks go back.
origins = st.none() | st.just(datetime(2026, 10, 25, 1))
origins |= st.datetimes(datetime(1990, 1, 1), datetime(2090, 1, 1)).map(lambda d: d.replace(fold=0))


@st.composite
def instances(draw):
    jobs, shop = [], draw(st.lists(ovens, max_size=3, unique_by=lambda oven: oven.name))
    listed = [oven.name for oven in shop]
    one_oven = st.sampled_from([None, *listed])
    allowed = st.lists(one_oven.filter(bool), min_size=1, max_size=3) if shop else st.nothing()
    for name in draw(st.lists(texts.filter(bool), min_size=1, max_size=4, unique=True)):
        due = draw(st.none() | times)
        firm = due is not None and draw(st.booleans())
        more = draw(st.just(()) | st.tuples(amounts, times, texts))
        details = draw(st.dictionaries(headers, texts, max_size=3))
        base, slack = draw(amounts), draw(st.none() | st.integers(0, 9))
        rules = {"max_time": None if slack is None else base + slack}
        rules["space"] = draw(st.just(0) | amounts)
        rules["ovens"] = draw(st.none() | allowed)
        jobs.append(Job(name, base, due, draw(amounts), firm, *more, details=details, **rules))
    forbidden = [
        Interval(start, start + 1 + length, label, *repeat, kind, draw(one_oven))
        for start, length, label, repeat, kind in draw(
            st.lists(st.tuples(times, amounts, texts, repeats, kinds), max_size=2)
        )
    ]
    forbidden += [Interval(10**7, "never")] * draw(st.booleans())
    origin, shifts = draw(origins), st.builds(Shift, days, clocks, clocks, one_oven)
    families = st.sampled_from([job.family or "any" for job in jobs]) | names
    setups = st.builds(Setup, families, amounts, amounts, st.none() | families)
    locks = [
        Lock([job], draw(times), job.ovens[0] if job.ovens else listed[-1] if shop else None)
        for job in jobs[: draw(st.sampled_from([0, 0, 1, 2]))]
    ]
    if locks and draw(st.booleans()):
        locks[0] = replace(locks[0], end=locks[0].start + Fraction(5, 2))
    return Instance(
        jobs,
        forbidden,
        draw(amounts),
        draw(amounts),
        capacity=draw(st.none() | st.just(2000)),
        objective=draw(st.sampled_from([name for name in OBJECTIVES if name != "max_lateness"])),
        cost_curve=[(0, 0), (draw(amounts), draw(amounts))],
        calendar=Calendar(origin, draw(st.sampled_from(["minute", "hour", "day"])), draw(zones)),
        name=draw(texts),
        description=draw(texts),
        rate_from=draw(st.sampled_from(["origin", "release"])),
        hours=draw(st.lists(shifts, max_size=2)) if origin else (),
        outside_hours=draw(st.sampled_from(["closed", "unattended"])),
        horizon=draw(st.none() | amounts | st.just(10**15)),
        ovens=shop,
        setups=draw(st.lists(setups, max_size=3, unique_by=lambda row: (row.from_, row.to))),
        running_cost=draw(st.just(0) | amounts),
        allowance=draw(st.sampled_from([0, 0, "0.25", "1/3"])),
        margin=draw(st.sampled_from([0, 1])),
        locked=locks,
        space_capacity=draw(capacities),
    )


def one_by_one(instance):
    """A schedule of the instance, with a batch for each job."""
    plan = {}
    for lock in instance.locked:
        plan.setdefault(lock.oven, []).append(lock.jobs)
    for k, job in enumerate(instance.unlocked_jobs):
        able = [oven.name for oven in instance.shop if oven.takes(job)]
        plan.setdefault(able[k % len(able)], []).append([job])
    return evaluate(instance, plan if instance.ovens else plan[None])


def _can_run(instance):
    try:
        return bool(one_by_one(instance))
    except InputError:
        return False


def schedules():
    return instances().filter(_can_run).map(one_by_one)


def read(content):
    return opening.load(content, loading.Options())[0]


def sampled(quick, total, *strategies):
    """Run a test on `quick` examples, as `given` does, and as a long test on `total` of them."""

    def decorate(check):
        @pytest.mark.parametrize("examples", [quick, pytest.param(total, marks=pytest.mark.long)])
        def test(examples):
            settings(max_examples=examples)(given(*strategies)(check))()

        return test

    return decorate
