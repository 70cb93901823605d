"""The load list, as rows, as a CSV, in the workbook and in the report."""

import io
import re
from dataclasses import replace
from datetime import date, datetime
from zipfile import ZipFile

import openpyxl
import pytest

from pbsched import Calendar, InputError, Instance, Interval, Job, Result, Shift, evaluate
from pbsched.writing import csv_files, load_list, report, workbook
from tests.cli.running import run
from tests.instances import PAPER, PAPER_FILE
from tests.strategies import read

WEEK = Instance(
    [
        Job("A", 2, 18, size=400, family="Harden", details={"Customer": "<b>", "Load": "=1+1"}),
        Job("B", 3, 2, size=500, family="Harden"),
        Job("C", 8, size=100, family="Temper"),
    ],
    [Interval(3, 5, "Burner", 168, "always", "service")],
    capacity=1200,
    calendar=Calendar("2027-03-01T06:00", "hour", "Europe/Berlin"),
    hours=[Shift("Mon-Fri", "06:00", "16:00")],
    horizon=48,
    name="R&D",
)
SCHEDULE = evaluate(WEEK, [["A", "B"], ["C"]])


def test_the_rows():
    first, second, third = load_list.rows(SCHEDULE)
    assert list(first.items()) == [
        ("load_at", datetime(2027, 3, 1, 6)),
        ("unload_at", datetime(2027, 3, 1, 9)),
        ("batch", 1),
        ("family", "Harden"),
        ("load", 900),
        ("capacity", 1200),
        ("job", "A"),
        ("size", 400),
        ("due", date(2027, 3, 1)),
        ("late", None),
        ("Customer", "<b>"),
        ("Load (detail)", "=1+1"),
    ]
    assert (second["due"], second["late"]) == (datetime(2027, 3, 1, 8), 1)
    assert (third["load_at"], third["due"]) == (datetime(2027, 3, 2, 6), None)


def test_the_command_leaves_out_what_the_scenario_does_not_use():
    lines = run("solve", PAPER_FILE, "--format", "loads").stdout.splitlines()
    assert lines[:3] == [
        "\ufeffload_at,unload_at,batch,job,due,late",
        "0,1,1,J1,1,",
        "3,14,2,J2,7,7",
    ]


def test_a_load_list_is_not_taken_for_jobs():
    schedule = evaluate(Instance([Job("A", 1, details={"Duration": "9"})]), [["A"]])
    with pytest.raises(InputError, match="This is a load list"):
        read(csv_files.to_csv(load_list.rows(schedule)))


def test_the_workbooks_load_list_and_chart():
    book = openpyxl.load_workbook(io.BytesIO(workbook.to_xlsx(Result.of(SCHEDULE))))
    loads, chart = book["Load list"], book["Gantt"]
    assert [cell.value for cell in loads["A"]][:2] == ["Load at", datetime(2027, 3, 1, 6)]
    assert (loads["M2"].value, loads["M2"].data_type) == ("=1+1", "s")
    assert (loads.print_title_rows, loads.sheet_properties.pageSetUpPr.fitToPage) == ("$1:$1", True)
    widths = {k: d.width for d in chart.column_dimensions.values() for k in range(d.min, d.max + 1)}

    def hours(row, colour):
        """How many of the 32 hours have this colour."""
        cells = chart[row][2:]
        painted = sum(widths[c.column] for c in cells if c.fill.fgColor.rgb == "FF" + colour)
        return round(32 * painted / sum(widths[c.column] for c in cells))

    tardy, on_time, closed, service = "E0524D", "2F6FB5", "DDE1E7", "BFE5D2"
    assert [hours(2, colour) for colour in (tardy, on_time, closed, service)] == [3, 0, 14, 2]
    assert hours(3, on_time) == 8


def report_text(schedule):
    page = report.to_html(Result.of(schedule)).decode()
    return " ".join(re.sub(r"(?s)<(script|style).*?</\1>|<.*?>", " ", page).split())


def test_the_report_groups_it_by_batch_and_tells_the_rules():
    text = report_text(SCHEDULE)
    for words in [
        "Batch 1 · Harden Load at Mon 1 Mar 06:00 Unload at Mon 1 Mar 09:00 Load 900 of 1,200 "
        "Went in Came out Initials "
        "A 400 Mon 1 Mar &lt;b&gt; =1+1 B 500 Mon 1 Mar 08:00 1 h Batch 2 · Temper",
        "It is open Mon-Fri 06:00–16:00. Outside these hours it is closed.",
        "Every batch ends by Wed 3 Mar 06:00.",
        "Europe/Berlin",
        "Burner service Mon 1 Mar 09:00 Mon 1 Mar 11:00 168 h always",
    ]:
        assert words in text


def test_a_shops_report_speaks_as_the_planner_does():
    """B is due at 08:00 and ends at 09:00. C waits for Tuesday, and runs from 06:00 for 8 h."""
    text = report_text(SCHEDULE)
    assert "1 of 3 orders late, by 1 h Fewest late orders: score 1." in text
    assert "All done Batches Tue 2 Mar 14:00 2" in text
    assert not re.search("Tardy|tardiness|Makespan|Rate|Deterioration", text)


def test_the_report_of_the_papers_model_speaks_as_the_paper_does():
    """The second batch runs from 3 to 14, which is 7 too late for J2 and 4 for J3."""
    text = report_text(evaluate(PAPER, [["J1"], ["J2", "J3", "J4"]]))
    assert "Tardy jobs: 2." in text
    assert (
        "Tardy jobs Makespan Batches Lost to deterioration Lost to waiting Total tardiness "
        "2 of 4 14 2 3 2 11 Rate 1. The oven is free from 0."
    ) in text


def test_the_report_tells_each_capacity():
    shop = Instance([Job("A", 1, size=2, space=3)], capacity=5, space_capacity=4)
    text = report_text(evaluate(shop, [["A"]]))
    assert "Its capacity is 5. Its space capacity is 4." in text
    assert "Load 2 of 5 Batch space: 3" in text


def test_details_too_many_to_print_share_a_column():
    job = Job("A", 1, details={f"Header {k}": str(k) for k in range(12)})
    page = report.to_html(Result.of(evaluate(Instance([job]), [[job]]))).decode()
    assert "Header 10: 10 · Header 11: 11</td>" in page


@pytest.mark.parametrize("name", ["R&D", "R&G", "R&&G", "&[Picture]"])
def test_an_ampersand_stays_text_in_the_printed_header(name):
    content = workbook.to_xlsx(Result.of(evaluate(replace(WEEK, name=name), SCHEDULE.plan)))
    sheet = ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet2.xml").decode()
    header = re.search("<oddHeader>(.*)</oddHeader>", sheet)[1].replace("&amp;", "&")
    assert header == "&L&A&R" + name.replace("&", "&&")


def test_people_are_told_the_unit_of_sizes_and_the_csv_keeps_numbers():
    schedule = evaluate(replace(WEEK, size_unit="kg"), SCHEDULE.plan)
    assert "Load 900 kg of 1,200 kg Went in Came out Initials A 400 kg" in report_text(schedule)
    loads = openpyxl.load_workbook(io.BytesIO(workbook.to_xlsx(Result.of(schedule))))["Load list"]
    sizes = [cell.value for cell in loads[2] if cell.number_format == '#,##0" kg"']
    assert sizes == [900, 1200, 400]
    assert load_list.rows(schedule)[0]["size"] == 400
