"""The CSV, the workbook and the report."""

import csv
import io
from datetime import datetime, time
from math import inf

import openpyxl
import pytest
from hypothesis import strategies as st

from pbsched import (
    Calendar,
    InputWarning,
    Instance,
    Interval,
    Job,
    Result,
    Shift,
    evaluate,
    opening,
    read_instance,
    solve,
)
from pbsched.reading import loading
from pbsched.writing import csv_files, load_list, report, workbook
from tests.instances import PAPER
from tests.strategies import LOOKALIKES, read, sampled, schedules


def plan_of(schedule):
    """A table has no row for an idle oven."""
    plan = schedule.plan
    return {name: own for name, own in plan.items() if own} if schedule.instance.ovens else plan


@sampled(25, 100, schedules(), st.sampled_from(",;\t"), st.sampled_from(".,"))
def test_the_csv_reads_back_as_jobs_and_as_a_plan(schedule, separator, mark):
    content = csv_files.to_csv(schedule.rows(), separator, mark)
    again, notes, _ = opening.load(content, loading.Options())
    assert again.jobs == tuple(job for batch in schedule.batches for job in batch.jobs)
    assert "disagree" not in str(notes)
    assert loading.load_plan(content, loading.Options())[0] == plan_of(schedule)
    loads = csv_files.to_csv(load_list.rows(schedule, load_list.Period(-inf)), separator, mark)
    assert loading.load_plan(loads, loading.Options())[0] == plan_of(schedule)
    head, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig")), delimiter=separator)
    assert not [text for text in head + [row[0] for row in rows] if text[0] in "=+-@"]


@sampled(15, 40, schedules())
def test_the_workbook_reads_back_as_the_scenario_and_as_a_plan(schedule):
    instance = schedule.instance
    content = workbook.to_xlsx(Result.of(schedule))
    again, notes, _ = opening.load(content, loading.Options())
    assert again == instance
    assert all(note.startswith("Kept as details") for note in notes)
    assert evaluate(again, again.plan).plan == schedule.plan
    assert loading.load_plan(content, loading.Options())[0] == plan_of(schedule)


def test_the_csv_of_the_papers_example():
    lines = csv_files.to_csv(solve(PAPER).schedule.rows()).decode().splitlines()
    assert lines[:3] == [
        "\ufeffjob,batch,start,completion,processing_time,base_time,due,weight,lateness,tardiness,tardy,cost",
        "J1,1,0,1,1,1,1,1,0,0,false,0",
        "J2,2,3,14,11,2,7,1,7,7,true,1",
    ]


def test_names_stay_text_and_dates_are_dates_in_the_workbook_and_the_report():
    jobs = [Job(name, 1, 5) for name in ["=1+1", "<script>alert(1)</script>"]]
    result = solve(Instance(jobs, calendar=Calendar("2027-01-04T06:00"), name="<i>"))
    book = openpyxl.load_workbook(io.BytesIO(workbook.to_xlsx(result)))
    assert not [c for sheet in book for row in sheet.iter_rows() for c in row if c.data_type == "f"]
    assert (book["Schedule"]["A2"].value, book["Schedule"]["N2"].value) == (
        "=1+1",
        datetime(2027, 1, 4, 7),
    )
    page = report.to_html(result).decode()
    assert "<script>alert" not in page
    assert "<h1>&lt;i&gt;</h1>" in page


def test_a_filled_template_reads():
    book, file = openpyxl.load_workbook(io.BytesIO(workbook.template_xlsx())), io.BytesIO()
    book["Jobs"].append(["A", 1, 2, 3])
    book["Forbidden"].append([4, 5])
    book.save(file)
    assert read(file.getvalue()) == Instance([Job("A", 1, 2, 3)], [Interval(4, 5)])
    book["Forbidden"].append([6, 7, "Clean", 24, None, "service"])
    book["Opening hours"].append(["Mon-Fri", time(6), time(16)])
    book.save(file := io.BytesIO())
    week = read_instance(file.getvalue(), origin="2027-03-01")
    assert week.forbidden[1] == Interval(6, 7, "Clean", 24, "always", "service")
    assert week.hours == (Shift("Mon-Fri", "06:00", "16:00"),)


@pytest.mark.parametrize("header", [*LOOKALIKES, "=1+1", "<r>x</r>", "'=x", "a;p;d;w;r;s;job"])
def test_a_detail_comes_last_and_back_whatever_its_header(header):
    note = "Ask first\nJob: 7\n  Due: 3"
    instance = Instance([Job("A", 1, details={header: "7"}), Job("B", 2, details={header: note})])
    result = solve(instance, "makespan")
    content = csv_files.to_csv(result.schedule.rows())
    assert content.decode().splitlines()[1].endswith(",7")
    assert read(content).jobs == instance.jobs
    assert read(workbook.to_xlsx(result)) == instance


def test_the_repeated_hour_of_autumn_reads_back():
    calendar = Calendar("2026-10-25T00:00", "hour", "Europe/Berlin")
    jobs = [Job("A", 1, due=2.5), Job("B", 1, due=3.5, release=3.25)]
    assert calendar.date_of(jobs[0].due) == calendar.date_of(jobs[1].due)
    instance = Instance(jobs, [Interval(3, 3.1)], start=3.2, horizon=9, calendar=calendar)
    result = solve(instance)
    assert read(workbook.to_xlsx(result)) == instance
    content = csv_files.to_csv(result.schedule.rows())
    again = read_instance(content, origin=calendar.origin, zone=calendar.zone)
    assert set(again.jobs) == set(jobs)


def test_a_schedule_csv_says_that_it_has_lost_its_capacity():
    shop = Instance([Job("A", 1, size=3), Job("B", 2, size=4)], capacity=5)
    content = csv_files.to_csv(solve(shop).schedule.rows())
    with pytest.warns(InputWarning, match="any load fits the oven. A schedule holds no capacities"):
        read_instance(content)
    assert len(solve(read_instance(content, capacity=5)).schedule.batches) == 2
