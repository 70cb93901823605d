"""Scenarios with every field, and with awkward text and numbers."""

from datetime import datetime
from fractions import Fraction

from hypothesis import strategies as st

from pbsched import (
    Calendar,
    Instance,
    Interval,
    Job,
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


@st.composite
def instances(draw):
    jobs = []
    for name in draw(st.lists(texts.filter(bool), min_size=1, max_size=4, unique=True)):
        due = draw(st.none() | times)
        firm = due is not None and draw(st.booleans())
        more = draw(st.just(()) | st.tuples(amounts, times, texts))
        jobs.append(Job(name, draw(amounts), due, draw(amounts), firm, *more))
    forbidden = [
        Interval(start, start + 1 + length, label, *repeat)
        for start, length, label, repeat in draw(
            st.lists(
                st.tuples(
                    times,
                    amounts,
                    texts,
                    st.just(()) | st.tuples(st.just("7/3"), st.integers(1, 3)),
                ),
                max_size=2,
            )
        )
    ]
    origins = st.none() | st.datetimes(datetime(1990, 1, 1), datetime(2090, 1, 1))
    return Instance(
        jobs,
        forbidden,
        draw(amounts),
        draw(amounts),
        capacity=draw(st.none() | st.just(2000)),
        objective=draw(st.sampled_from([name for name in OBJECTIVES if name != "max_lateness"])),
        cost_curve=[(0, 0), (draw(amounts), draw(amounts))],
        calendar=Calendar(draw(origins), draw(st.sampled_from(["minute", "hour", "day"]))),
        name=draw(texts),
        description=draw(texts),
    )


def read(content):
    return loading.load(content, loading.Options())[0]
