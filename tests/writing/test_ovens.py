"""The exports of a shop with several ovens."""

import io
import re

import openpyxl
import pytest

from pbsched import Instance, Interval, Job, Oven, Result, Setup, evaluate
from pbsched.writing import csv_files, display, load_list, report, workbook

SHOP = Instance(
    [Job("A", 2, size=3, family="H"), Job("B", 4, size=2, family="T"), Job("C", 3, family="T")],
    [Interval(4, 6, oven="<S>")],
    ovens=[Oven("N", 5, 2), Oven("<S>", 2)],
    setups=[Setup("T", 1, 7, "H")],
)
# A ends at 2, B at 4, and C at 6 after its set-up. N runs for 5.
SCHEDULE = evaluate(SHOP, {"N": [["A"], ["C"]], "<S>": [["B"]]})


def test_each_oven_has_its_own_load_list():
    assert csv_files.to_csv(load_list.rows(SCHEDULE)).decode("utf-8-sig").split() == [
        "load_at,unload_at,oven,batch,family,setup_at,setup,load,capacity,job,size",
        "0,2,N,1,H,,,3,5,A,3",
        "3,6,N,3,T,2,1,1,5,C,1",
        "0,4,<S>,2,T,,,2,2,B,2",
    ]


def test_the_batch_table():
    rows = [(r["oven"], r["setup"], r["running_cost"]) for r in display.batch_rows(SCHEDULE)]
    assert rows == [("N", 0, 4), ("<S>", 0, 0), ("N", 1, 6)]


def test_the_workbook_has_a_list_and_a_lane_for_each_oven():
    book = openpyxl.load_workbook(io.BytesIO(workbook.to_xlsx(Result.of(SCHEDULE))))
    assert [cell.value for cell in book["Load list N"]["J"]] == ["Job", "A", "C"]
    assert [cell.value for cell in book["Load list S"]["J"]] == ["Job", "B"]
    lanes = {
        row[1].value: {cell.fill.fgColor.rgb[2:] for cell in row[2:]}
        for row in book["Gantt"].iter_rows()
        if row[0].value == "Oven"
    }
    batch, setup, closed = "2F6FB5", "9B7FD4", "DDE1E7"
    assert lanes == {"N": {batch, setup}, "<S>": {batch, closed}}


@pytest.mark.parametrize(
    "names",
    [
        [f"Vacuum furnace in the north hall, number {k}" for k in range(101)],
        [f"Vacuum furnace no. {k} in the north hall" for k in range(101)],
        ["a/b", "a:b", "A?B", "a b (2)", "[*]", "'", "\\"],
        ["𠮷" * 40 + "1", "𠮷" * 41 + "1"],
    ],
    ids=["ends differ", "middles differ", "signs", "wide letters"],
)
def test_any_ovens_get_sheets_whose_names_excel_takes(names):
    jobs = [Job(f"J{k}", 1) for k in range(len(names))]
    plan = {name: [[job]] for name, job in zip(names, jobs, strict=True)}
    schedule = evaluate(Instance(jobs, ovens=map(Oven, names)), plan)
    book = openpyxl.load_workbook(io.BytesIO(workbook.to_xlsx(Result.of(schedule))))
    sheets = [sheet for sheet in book if sheet.title.startswith("Load list")]
    assert [sheet["C2"].value for sheet in sheets] == names
    assert len({sheet.title.lower() for sheet in sheets}) == len(names)
    assert max(len(sheet.title.encode("utf-16-le")) for sheet in sheets) <= 2 * 31
    if names[-1].endswith("number 100"):
        assert sheets[-1].title == "Load list Vacuu…all, number 100"


def test_the_report():
    page = report.to_html(Result.of(SCHEDULE)).decode()
    text = " ".join(re.sub(r"(?s)<script.*?</script>|<.*?>", " ", page).split())
    for words in [
        "29. Job costs 12 + set-up costs 7 + running costs 10.",
        "N 2 5 1 100% 40% 7 10 &lt;S&gt; 1 4 0 100% 100% 0 0",
        "Set up at 2, for 1 Batch 3 · T Load at 3 Unload at 6 Load 1 of 5 "
        "Went in Came out Initials C",
        "Load list &lt;S&gt; Job Size Batch 2 · T Load at 0 Unload at 4 Load 2 of 2",
    ]:
        assert words in text
