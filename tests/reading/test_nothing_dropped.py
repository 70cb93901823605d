"""Every column is used, plainly a remark or asked about, and an unlikely result is doubted."""

import csv
import io
from dataclasses import replace
from random import Random

import pytest

from pbsched import InputError, Job
from tests.instances import seeds
from tests.reading.books import xlsx
from tests.reading.loading import PLANNERS, questions, read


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


def rules(tables):
    """Return the scenario without what cannot bear on its plan, and what was said of it."""
    files = {kind: as_csv(columns) for kind, columns in tables.items()}
    instance, said = read(files.pop("jobs"), **files)
    jobs = [replace(job, details={}) for job in instance.jobs]
    return replace(instance, jobs=jobs, recipes=()), said


@pytest.mark.parametrize("seed", seeds(2, 16))
def test_a_header_that_means_nothing_changes_no_plan_in_silence(seed):
    random = Random(seed)
    tables = good_tables(random)
    right, said = rules(tables)
    assert not questions(said)
    silent = []
    for kind, columns in tables.items():
        for header in columns.keys() - {"job"}:
            nonsense = random.choice(["Zqx", "Kenttä 7", "Feld_B", "欄位", "XVBAP-ZZ01"])
            changed = {nonsense if name == header else name: v for name, v in columns.items()}
            try:
                found, said = rules(tables | {kind: changed})
                spoken = questions(said)
            except InputError as error:
                found, spoken = None, error.problems
            named = any(f"'{nonsense}'" in line for line in spoken)
            silent += [(kind, header, spoken)] * (found != right and not named)
    assert silent == []


@pytest.mark.parametrize(
    "cells",
    [("yes", "no", "no"), ("ja", "ja", "ja"), ("a", "b", "a"), ("kg", "m", "kg"), (3, 7, 12)],
    ids=str,
)
@pytest.mark.parametrize("header", ["Sarake", "Bemerkung 2", "Code"])
def test_marks_repeated_words_units_and_numbers_are_asked_about(header, cells):
    if (header, cells[0]) in [("Bemerkung 2", "a"), ("Code", 3)]:
        header = "Gruppe 2"  # Remarks may repeat, and codes may be numbers.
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
        "Qty": [1] * 14,
        "Zeichen": [f"K-{k}x" for k in range(14)],
        "Remarks": ["", "call first"] * 7,
        "Huomautus": [f"pack in {k} wooden boxes" if k < 3 else "" for k in range(14)],
    }
    assert questions(read(as_csv(columns))[1]) == []
    shop = read((PLANNERS / "orders.xlsx").read_bytes(), origin="2026-12-21", capacity=1200)
    assert questions(shop[1]) == []


def test_many_unknown_columns_make_three_questions_that_name_them_all():
    more = {f"Z{k}": [k, k, k] for k in range(2, 9)} | {"Art": "aba"}
    table = as_csv({"job": "ABC", "p": [0, 0, 0]} | more)
    doubt, likeliest, _, rest = questions(read(table)[1])
    assert "time of 0" in doubt
    assert "'Art'" in likeliest
    assert all(f"--accept Z{k}" in rest for k in range(3, 9))
    assert questions(read(table, accept=["p", *more])[1]) == []


@pytest.mark.parametrize(
    ("table", "given", "words"),
    [
        ("job,Duration,Vorgabe\nA,0,2\nB,0,3", {}, "time of 0. Perhaps 'Vorgabe'"),
        (
            "job,p,Due,Confirmed date\nA,1,2027-02-01,2027-03-05\nB,1,2027-02-02,2027-03-06",
            {},
            "overdue at the start, if the origin is right. Perhaps 'Confirmed date'",
        ),
        ("job,Time,Due\nA,10,2\nB,20,3\nC,5,9", {}, "--column-unit Due=days"),
        ("job,p,kg\nA,1,700", {"ovens": "Oven,Capacity\nN,800\nS,"}, "any load fits 'S'"),
        ("Item,On hand,Time\nPin,300,2", {}, "list of stock"),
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
    assert ([job.name for job in instance.jobs], questions(said)) == (["A"], [])


def test_a_second_sheet_of_jobs_is_asked_about():
    book = xlsx(One=[["job", "p"], ["A", 1]], Two=[["job", "p"], ["B", 1]])
    (question,) = questions(read(book)[1])
    assert "Rows in 'Two' could count too" in question
    assert questions(read(book, sheet="Two")[1]) == questions(read(book, accept=["Two"])[1]) == []


def test_whether_a_job_may_stay_in_longer_is_asked_once():
    table = "job,Soak,family\nA,2,x\nB,8,x\nC,1,y\nD,9,y"
    (question,) = questions(read(table)[1])
    assert "2 h and 8 h" in question
    for header, longest in ((None, [None] * 4), ("Soak", [2, 8, 1, 9])):
        instance, said = read(table, columns={"max_time": header})
        assert ([job.max_time for job in instance.jobs], questions(said)) == (longest, [])
        assert [job.base_time for job in instance.jobs] == [2, 8, 1, 9]


STOP, HOURS = "Date,Reason\n2027-03-02,Repair\n", "name,Day,From,To\nMonday early,Mon,8:00,12:00\n"


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"forbidden": "Date,Start Time,Duration\n2027-03-01,07:50,47"}, "47 was read as hours"),
        ({"setups": "to,time\nx,45"}, "far longer than any job"),
        ({"forbidden": STOP + "2027-03-03,Running"}, "'Running' close the oven"),
        ({"forbidden": STOP + "2027-03-03,CANCELLED - service"}, "--only Reason=Repair"),
        ({"forbidden": "Date,Holiday\n2027-03-02,\n2027-03-03,Feast"}, "is empty close the oven"),
        ({"hours": "Day,Open,Close\nMon-Fri,9,5"}, "means the afternoon"),
        ({"hours": HOURS + "Monday lunch,Mon,12:00,13:00"}, "'Monday lunch', but the oven is open"),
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
