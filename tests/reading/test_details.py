"""Unused columns become details."""

from datetime import date, datetime, time, timedelta

import pytest

from pbsched import Job
from pbsched.reading import own
from pbsched.reading.rows.items import Records
from pbsched.reading.rows.values import Context
from tests.reading.books import xlsx
from tests.reading.loading import PLANNERS, load


def test_a_planners_orders():
    instance, notes = load(PLANNERS / "orders.xlsx", origin="2026-12-21T06:00")
    details = {"Customer": "Nordic Axle", "Part": "Pin 12x80"}
    assert instance.jobs[0] == Job(
        "WO-24101", 2.5, 42, 1, False, 130, -6, "Harden", details=details
    )
    assert len(instance.jobs) == 40
    assert notes.count("do not affect the plan: 'Customer' and 'Part'.") == 1


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        (4711, "4711"),
        (0.1 + 0.2, "0.3"),
        ("007", "007"),
        (True, "TRUE"),
        (time(2, 30), "02:30"),
        (timedelta(hours=30), "30:00"),
        (date(2027, 1, 4), "2027-01-04"),
        (datetime(2027, 1, 4, 6), "2027-01-04 06:00"),
    ],
)
def test_a_detail_is_the_text_that_the_user_sees(cell, text):
    assert load(xlsx(S=[["p", "Info"], [1, cell]]))[0].jobs[0].details == {"Info": text}


def test_no_detail_stops_a_table_or_hides_another():
    instance, notes = load(f"job,p,Note,Note,,Empty\nA,1,a\x0bb,{'x' * 10_001},c,\nB,2")
    assert [job.details for job in instance.jobs] == [
        {"Note": "a b", "Note (column D)": "x" * 10_000, "column E": "c"},
        {},
    ]
    assert "was cut" in notes


def test_typed_details_need_no_word():
    table = own.typed("jobs", "Jobs", ["name", "base_time"], [("A", "1", "high")], ["weight"])
    records = Records(table, Context())
    assert (records.jobs(), records.notes) == ([Job("A", 1, details={"weight": "high"})], [])


def test_a_field_added_after_an_exports_columns_gets_a_word():
    head = "job,batch,start,completion,base_time,weight,"
    assert load(head + "Customer\nA,1,0,1,1,1,x")[1] == ""
    assert "'Recipe'" in load(head + "Recipe\nA,1,0,1,1,1,x")[1]
