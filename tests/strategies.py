"""Scenarios with every field, and with awkward text and numbers."""

from datetime import datetime
from fractions import Fraction

from hypothesis import strategies as st

from pbsched import (
    Calendar,
    InputError,
    Instance,
    Interval,
    Job,
    Shift,
    evaluate,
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
headers = st.sampled_from(LOOKALIKES) | texts.filter(bool)
clocks = st.sampled_from(["00:00", "06:00", "14:30", "22:00", "24:00"])
shifts = st.builds(Shift, st.sampled_from(["Mon", "Mon-Fri", "Sat,Sun", "Fri-Mon"]), clocks, clocks)
repeats = st.just((None, 1)) | st.tuples(st.just("7/3"), st.integers(1, 3))
repeats |= st.tuples(st.just(10**6), st.just("always"))
kinds = st.sampled_from(["closed", "service", "unattended"])
zones = st.sampled_from([None, "Europe/Berlin", "America/New_York", "Australia/Lord_Howe"])
# The second is two hours before Berlin's clocks go back.
origins = st.none() | st.just(datetime(2026, 10, 25, 1))
origins |= st.datetimes(datetime(1990, 1, 1), datetime(2090, 1, 1)).map(lambda d: d.replace(fold=0))


@st.composite
def instances(draw):
    jobs = []
    for name in draw(st.lists(texts.filter(bool), min_size=1, max_size=4, unique=True)):
        due = draw(st.none() | times)
        firm = due is not None and draw(st.booleans())
        more = draw(st.just(()) | st.tuples(amounts, times, texts))
        details = draw(st.dictionaries(headers, texts, max_size=3))
        jobs.append(Job(name, draw(amounts), due, draw(amounts), firm, *more, details=details))
    forbidden = [
        Interval(start, start + 1 + length, label, *repeat, kind)
        for start, length, label, repeat, kind in draw(
            st.lists(st.tuples(times, amounts, texts, repeats, kinds), max_size=2)
        )
    ]
    origin = draw(origins)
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
    )


def one_by_one(instance):
    """A schedule of the instance, with a batch for each job."""
    return evaluate(instance, [[job] for job in instance.jobs])


def _can_run(instance):
    try:
        return bool(one_by_one(instance))
    except InputError:
        return False


def schedules():
    return instances().filter(_can_run).map(one_by_one)


def read(content):
    return loading.load(content, loading.Options())[0]
