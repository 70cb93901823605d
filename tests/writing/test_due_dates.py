"""A deadline at midnight shows as the day that ends then, wherever people read it."""

from dataclasses import replace

from pbsched import Calendar, Instance, Job, Lock, Result, evaluate, solve
from pbsched.analysis.differences import differences
from pbsched.charts.rows import job_rows
from pbsched.cli.output import result_as
from pbsched.writing import csv_files, report

# Time 0 is Monday 21 December at 06:00, so Wednesday ends at 66.
WEEK = Instance([Job("A", 2, 66)], horizon=114, calendar=Calendar("2026-12-21 06:00"))
SCHEDULE = evaluate(WEEK, [["A"]])


def test_the_chart_the_terminal_and_the_report():
    assert "Due Wed 23 Dec: on time" in str(job_rows(SCHEDULE))
    assert " 2026-12-23  " in result_as(Result.of(SCHEDULE), "table", {}, "solver")
    page = report.to_html(Result.of(SCHEDULE)).decode()
    assert "Every batch ends by Fri 25 Dec." in page
    assert "Thu 24 Dec" not in page


def test_the_list_of_changed_inputs():
    other = replace(WEEK, jobs=[Job("A", 2, 42, release=18)], horizon=100)
    assert differences(WEEK, other) == [
        "Horizon: 2026-12-25 → 2026-12-25 10:00",
        "A, due: 2026-12-23 → 2026-12-22",
        "A, release: 2026-12-21 06:00 → 2026-12-22 00:00",
    ]


def test_the_reasons_why_there_is_no_plan():
    held = replace(WEEK, jobs=[Job("A", 2, 66, firm=True)], locked=[Lock(["A"], 70)])
    assert "on time, by Wed 23 Dec, but" in str(solve(held).warnings)
    assert "the horizon, Fri 25 Dec," in str(solve(replace(WEEK, jobs=[Job("A", 200)])).warnings)


def test_the_schedule_csv_keeps_the_moment():
    assert b"2026-12-24 00:00:00" in csv_files.to_csv(SCHEDULE.rows())
