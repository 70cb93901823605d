"""Every column is used, plainly a remark or asked about, and an unlikely result is doubted."""

import csv
import io
import warnings
from contextlib import suppress
from dataclasses import replace
from random import Random

import pytest

from pbsched import InputError, InputWarning, Job, read_instance
from tests.instances import seeds
from tests.reading.books import xlsx
from tests.reading.loading import MONDAY, PLANNERS, questions, read


def good_tables(random):
    """Return each table's columns by header. All of them but a job's name bear on the plan."""
    count, ovens = random.choice([2, 3, 6, 20]), ["North", "South", "Yard"]
    families = random.choice([["Harden"], ["Harden", "Temper"], [f"R{k}" for k in range(9)]])
    names = [f"WO-{k}" for k in range(count)]

    def some(values, rows=count):
        return [random.choice(values) for _ in range(rows)]

    def moments(first, last, rows=count):
        days = some(range(first, last), rows)
        return [f"2027-03-{day:02} 06:00" if dated else 24 * day for day in days]

    dated, own = random.random() < 0.5, some(families)
    return {
        "jobs": {
            "job": names,
            "base_time": some([2, 3, 2.5]),
            "due": moments(10, 20),
            "weight": some([2, 5]),
            "size": some([100, 250, 400]),
            "release": moments(2, 5),
            "family": own,
            "firm": ["yes", *some(["no", ""], count - 1)],
            "max_time": some([4, 5]),
            "ovens": some([*ovens, "North, South"]),
            "after": ["", *names[:-1]],
        },
        "ovens": {
            "oven": ovens,
            "capacity": some([500, 800], 3),
            "running_cost": some([1, 3], 3),
            "start": moments(2, 4, 3),
            "family": some(own, 3),
            "recipes": [", ".join(families)] * 3,
        },
        "forbidden": {
            "start": moments(2, 5, 2),
            "end": moments(5, 7, 2),
            "kind": some(["service", "unattended"], 2),
            "every": [240, 240],
            "times": some([2, 3], 2),
            "oven": some(ovens, 2),
            "enabled": ["yes", "no"],
        },
        "hours": {
            "days": ["Mon-Fri", "Sat", "Sun"],
            "from": some(["06:00", "07:00"], 3),
            "to": some(["14:00", "22:00"], 3),
            "oven": some(ovens[:1], 3),
            "active": [1, 1, 0],
        },
        "setups": {
            "from": families[:2],
            "to": families[:2][::-1],
            "time": some([0.5, 1], len(families[:2])),
            "cost": some([10, 20], len(families[:2])),
            "oven": some(ovens, len(families[:2])),
        },
    }


def as_csv(columns):
    text = io.StringIO()
    csv.writer(text).writerows([columns, *zip(*columns.values(), strict=True)])
    return text.getvalue()


def outcome(tables):
    """The scenario without what cannot bear on its plan, or None if the reading stops."""
    files = {kind: as_csv(columns).encode() for kind, columns in tables.items()}
    with suppress(InputError), warnings.catch_warnings(action="ignore", category=InputWarning):
        instance = read_instance(files.pop("jobs"), origin=MONDAY, unit="hour", **files)
        jobs = [replace(job, details={}) for job in instance.jobs]
        return replace(instance, jobs=jobs, recipes=(), objective="makespan")
    return None


MEANINGLESS = ["Zqx", "Kenttä 7", "Feld_B", "欄位", "XVBAP-ZZ01"]
MISLEADING = [
    "Description",
    "Notes",
    "Operation",
    "Qty",
    "Code",
    "Type",
    "Status",
    "Text 2",
    "Days",
]


@pytest.mark.parametrize("headers", [MEANINGLESS, MISLEADING], ids=["meaningless", "misleading"])
@pytest.mark.parametrize("seed", seeds(3, 24))
def test_another_header_over_a_deciding_column_gives_the_same_plan_or_a_stop(seed, headers):
    random = Random(seed)
    tables = good_tables(random)
    right = outcome(tables)
    assert right
    silent = []
    for kind, columns in tables.items():
        for header in sorted(columns.keys() - {"job"}):
            # Of a stop, a description is its label, whatever that says.
            other = random.choice(headers[2:] if kind == "forbidden" else headers)
            changed = {other if name == header else name: v for name, v in columns.items()}
            if outcome(tables | {kind: changed}) not in (None, right):
                silent.append((kind, header, other))
    assert silent == []


@pytest.mark.parametrize(
    "cells",
    [("yes", "no", "no"), ("ja", "ja", "ja"), ("a", "b", "a"), ("kg", "m", "kg"), (3, 7, 12)],
    ids=str,
)
@pytest.mark.parametrize("header", ["Sarake", "Bemerkung 2", "Code"])
def test_marks_repeated_words_units_and_numbers_are_asked_about(header, cells):
    if header == "Bemerkung 2" and cells[0] in ("a", "kg"):
        header = "Gruppe 2"  # Of three remarks, two may well be the same.
    table = as_csv({"job": "ABC", "p": [1, 2, 3], "Customer": "XYZ", header: cells})
    (question,) = questions(read(table)[1])
    assert f"'{header}'" in question


@pytest.mark.parametrize("header", ["Product group", "Part class", "Type", "Zone no."])
@pytest.mark.parametrize("cells", ["abc", "123"])
def test_a_header_that_only_has_a_remarks_word_is_asked_about(header, cells):
    (question,) = questions(read(as_csv({"job": "ABC", "p": "123", header: cells}))[1])
    assert f"'{header}'" in question


def test_an_ordinary_export_opens_with_no_question():
    columns = {
        "Order no.": [f"WO-{k}" for k in range(14)],
        "Customer": ["Example Gears", "Example Axles"] * 7,
        "Customer no.": [17, 23] * 7,
        "Part": [100200 + k % 3 for k in range(14)],
        "Time (h)": [2, 3] * 7,
        "Status": ["Released"] * 14,
        "Zeichen": [f"K-{k}x" for k in range(14)],
        "Remarks": ["", "call first"] * 7,
        "Werk": ["Nord"] * 14,
        "Huomautus": [""] * 14,
    }
    assert questions(read(as_csv(columns))[1]) == []
    shop = read((PLANNERS / "orders.xlsx").read_bytes(), origin="2026-12-21", capacity=1200)
    assert questions(shop[1]) == []


def test_the_proposal_is_shown_once_with_the_doubts_first():
    more = {f"Z{k}": [k, k, k] for k in range(2, 9)}
    table = as_csv({"job": "ABC", "p": [0, 0, 0]} | more)
    with pytest.raises(InputError) as caught:
        read_instance(table.encode())
    first, *columns, proposal, last = str(caught.value).splitlines()
    assert "time of 0" in first
    assert [f"--accept Z{k}" in line for k, line in enumerate(columns, 2)] == [True] * 7
    assert (proposal, "--accept-all" in last) == ("Jobs: name ← 'job', base time ← 'p'.", True)
    assert questions(read(table, accept=["p", *more])[1]) == []


@pytest.mark.parametrize(
    ("table", "given", "words"),
    [
        ("job,Duration,Vorgabe\nA,0,2\nB,0,3", {}, "time of 0"),
        (
            "job,p,Due,Confirmed date\nA,1,2027-02-01,2027-03-05\nB,1,2027-02-02,2027-03-06",
            {},
            "overdue at the start",
        ),
        ("job,Time,Due\nA,10,2\nB,20,3\nC,5,9", {}, "--column-unit Due=days"),
        ("job,p,kg\nA,1,700", {"ovens": "Oven,Capacity\nN,800\nS,"}, "any load fits 'S'"),
        ("job,p\nA,1", {"setups": "to,time\nx,1"}, "no column of the jobs is read as the family"),
    ],
)
def test_an_unlikely_result_is_the_first_question(table, given, words):
    assert words in questions(read(table, **given)[1])[0]


def test_a_sheet_of_stock_is_not_preferred_to_the_jobs():
    book = xlsx(
        Lager=[["Item", "Time", "Weight", "Bestand"], ["Pin", 2, 3, 300]],
        Week=[["job", "p"], ["A", 1]],
    )
    instance, said = read(book)
    assert ([job.name for job in instance.jobs], len(questions(said))) == (["A"], 1)


def test_a_second_sheet_of_jobs_is_asked_about():
    book = xlsx(One=[["job", "p"], ["A", 1]], Two=[["job", "p"], ["B", 1]])
    (question,) = questions(read(book)[1])
    assert "The sheet 'Two' is not read" in question
    assert questions(read(book, sheet="Two")[1]) == questions(read(book, accept=["Two"])[1]) == []


def test_jobs_that_may_stay_in_far_longer_get_a_word():
    table = "job,Soak,family\nA,2,x\nB,8,x\nC,1,y\nD,9,y"
    (note,) = read(table)[1]
    assert "2 h and 8 h" in note
    for header, longest in ((None, [None] * 4), ("Soak", [2, 8, 1, 9])):
        instance, said = read(table, columns={"max_time": header})
        assert ([job.max_time for job in instance.jobs], questions(said)) == (longest, [])
        assert [job.base_time for job in instance.jobs] == [2, 8, 1, 9]


STOP, HOURS = "Date,Reason\n2027-03-02,Repair\n", "name,Day,From,To\nMonday early,Mon,8:00,12:00\n"


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"forbidden": "Date,Start Time,Duration\n2027-03-01,07:50,47"}, "so it is read as hours"),
        ({"setups": "to,time\nx,45"}, "outlast any job"),
        ({"forbidden": STOP + "2027-03-03,Running"}, "'Running', which may be no stops"),
        ({"forbidden": STOP + "2027-03-03,CANCELLED - service"}, "--only Reason=Repair"),
        ({"forbidden": "Date,Holiday\n2027-03-02,\n2027-03-03,Feast"}, "may be no stops"),
        ({"hours": "Day,Open,Close\nMon-Fri,9,5"}, "means the afternoon"),
        ({"hours": HOURS + "Monday lunch,Mon,12:00,13:00"}, "'Monday lunch') is not used"),
        ({"hours": "Day,From (UTC),To\nMon,6:00,14:00"}, "not as UTC"),
        ({"jobs": "job,p,On hold\nA,1,x\nB,1,"}, "--only 'On hold='"),
    ],
)
def test_what_may_mean_something_else(given, words):
    (question,) = questions(read(**{"jobs": "job,p,family\nA,2,x"} | given)[1])
    assert words in question


def test_the_unit_that_is_offered_for_one_column_leaves_the_other_as_it_is():
    table = "job,Time,Due\nA,24,2\nB,18,1"
    (question,) = questions(read(table, unit=None)[1])
    assert "--column-unit Time=hours --column-unit Due=days" in question
    instance, said = read(table, unit=None, column_unit={"Time": "hours", "Due": "days"})
    assert (instance.jobs[0], questions(said)) == (Job("A", 24, 48), [])


def test_stops_in_minutes_do_not_turn_a_workbooks_jobs_into_minutes():
    book = xlsx(Jobs=[["job", "p"], ["A", 2]], Stops=[["Start", "Downtime (min)"], [5, 30]])
    instance, _ = read(book, unit=None)
    assert (instance.calendar.unit, instance.forbidden[0].end) == ("hour", 5.5)
