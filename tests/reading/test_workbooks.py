"""What only workbooks hold."""

import io
from datetime import date, datetime, time, timedelta
from fractions import Fraction

import openpyxl
import pytest
import xlsxwriter

from pbsched import InputError, Interval, Job
from tests.reading.books import ods, xlsx
from tests.reading.loading import INPUTS, ORIGIN, load


def test_one_workbook_holds_both_tables():
    book = xlsx(
        Stops=[["From", "Duration", "Reason"], [datetime(2027, 1, 13, 22), "8 h", "Night"]],
        Orders=[["Order", "Cure time (min)", "Deadline"], [7, 90, date(2027, 1, 14)]],
    )
    instance, notes = load(book, origin=ORIGIN, unit="hour")
    assert (instance.jobs, instance.forbidden) == (
        (Job("7", 1.5, 30),),
        (Interval(4, 12, "Night"),),
    )
    assert "the end of that day" in notes


def test_the_sheet_and_the_columns_can_be_chosen():
    book = xlsx(A=[["job", "p"], ["X", 1]], B=[["What", "Soak", "p"], ["Y", 2, 9]])
    instance, notes = load(book, sheet="b", columns={"base_time": "Soak", "name": "A"})
    assert instance.jobs == (Job("Y", 2, details={"p": "9"}),)
    assert "'p'" in notes


def test_durations_in_a_workbook():
    book = xlsx(S=[["p"], [time(1, 30)], [timedelta(hours=30)], [1 / 3], [0.1 + 0.2]])
    assert [job.base_time for job in load(book)[0].jobs] == [
        1.5,
        30,
        Fraction(1, 3),
        Fraction(3, 10),
    ]


@pytest.mark.parametrize(("cell", "words"), [("#N/A", "#N/A"), ("=1+1", "#NOT CALCULATED")])
def test_an_error_cell_is_not_taken_for_an_empty_one(cell, words):
    with pytest.raises(InputError, match=f"row 2, due: '{words}'"):
        load(xlsx(S=[["p", "due"], [1, cell]]))


def test_hidden_rows_get_a_word():
    book, file = openpyxl.load_workbook(io.BytesIO(xlsx(S=[["p"], [1], [2]]))), io.BytesIO()
    book["S"].row_dimensions[3].hidden = True
    book.save(file)
    assert "hidden" in load(file.getvalue())[1]


def test_an_error_cell_in_an_xls_file_is_refused():
    with pytest.raises(InputError, match=r"row 7, due .*'#N/A'"):
        load(INPUTS / "old_excel_with_error.xls")


def test_a_merged_cell_holds_for_each_of_its_rows():
    top = (
        b'<table:table-cell table:number-rows-spanned="3" office:value-type="string">'
        b"<text:p>Harden</text:p></table:table-cell>"
    )
    under = b"<table:covered-table-cell/>"
    book = ods([["p", "Recipe"], [1, top], [2, under], [b"<table:table-cell/>", under], [3]])
    assert [job.family for job in load(book)[0].jobs] == ["Harden", "Harden", None]


@pytest.mark.parametrize(
    "cell",
    [
        b'<table:table-cell table:formula="of:=1+1"/>',
        b'<table:table-cell table:formula="of:=1/0" office:value-type="float" office:value="0">'
        b"<text:p>#DIV/0!</text:p></table:table-cell>",
    ],
    ids=["never calculated", "an error stored as 0"],
)
def test_a_formula_with_no_result_is_no_family(cell):
    with pytest.raises(InputError, match=r"row 2, family: .* formula with no result"):
        load(ods([["p", "family"], [1, cell]]))


def test_a_stored_0_is_a_result_where_other_formulas_have_theirs():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["p", "due"])
        sheet.write_formula(1, 0, "=1+1", value=2)
        sheet.write_formula(1, 1, "=1-1", value=0)
    assert load(file.getvalue())[0].jobs == (Job("J1", 2, 0),)
