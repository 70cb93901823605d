"""The CSV, the workbook and the report."""

import csv
import io
from datetime import datetime

import openpyxl
from hypothesis import given, settings
from hypothesis import strategies as st

from pbsched import (
    Calendar,
    Instance,
    Interval,
    Job,
    Result,
    evaluate,
    solve,
)
from pbsched.reading import loading
from pbsched.writing import csv_files, report, workbook
from tests.instances import PAPER
from tests.strategies import instances, read


def one_by_one(instance):
    return evaluate(instance, [[job] for job in instance.jobs])


@given(instances(), st.sampled_from(",;\t"), st.sampled_from(".,"))
def test_the_csv_reads_back_as_jobs_and_as_a_plan(instance, separator, mark):
    schedule = one_by_one(instance)
    content = csv_files.to_csv(schedule.rows(), separator, mark)
    assert read(content).jobs == instance.jobs
    assert loading.load_plan(content, loading.Options())[0] == schedule.plan
    for row in csv.reader(io.StringIO(content.decode("utf-8-sig")), delimiter=separator):
        assert row[0][0] not in "=+-@"


@settings(max_examples=40)
@given(instances())
def test_the_workbook_reads_back_as_the_scenario_and_as_a_plan(instance):
    schedule = one_by_one(instance)
    content = workbook.to_xlsx(Result.of(schedule))
    assert read(content) == instance
    assert loading.load_plan(content, loading.Options())[0] == schedule.plan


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
