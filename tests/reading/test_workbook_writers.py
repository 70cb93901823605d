"""Workbooks as less usual programs write them: formulas with no result, and days from 1904."""

import io
import zipfile
from datetime import date

import pytest
import xlsxwriter

from pbsched import InputError, Job
from tests.reading.books import xlsx, zipped
from tests.reading.loading import INPUTS, read

BOOKS = INPUTS / "workbooks"


def with_due_cell(xml, *, asks_to_calculate=False):
    with zipfile.ZipFile(io.BytesIO(xlsx(S=[["p", "due"], [1, 77]]))) as book:
        parts = {name: book.read(name).decode() for name in book.namelist()}
    sheet = parts["xl/worksheets/sheet1.xml"]
    cell = sheet[sheet.index('<c r="B2"') : sheet.rindex("</row>")]
    parts["xl/worksheets/sheet1.xml"] = sheet.replace(cell, xml)
    if not asks_to_calculate:
        parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace('fullCalcOnLoad="1"', "")
    return zipped(parts)


def from_1904(rows, code):
    """A workbook whose floats are in the format with this code."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"date_1904": True}) as book:
        sheet, style = book.add_worksheet(), book.add_format({"num_format": code})
        for k, row in enumerate(rows):
            sheet.write_row(k, 0, row, style)
    return file.getvalue()


@pytest.mark.parametrize("name", ["formula_prefixed.xlsx", "formula_as_text.xlsx"])
def test_the_files_with_a_formula_that_has_no_result(name):
    with pytest.raises(InputError, match="row 3, due: '#NOT CALCULATED'"):
        read(BOOKS / name)


@pytest.mark.parametrize(
    "cell",
    [
        "<c><f>A2+1</f></c>",
        "<c t='n' s='0' r='B2'>\n  <f>A2+1</f>\n  <v></v>\n</c>",
        '<c r="B2"><f t="shared" si="0"/></c>',
        '<c r="B2" t="inlineStr"><f>A2+1</f></c>',
    ],
)
def test_other_spellings_of_a_formula_with_no_result(cell):
    with pytest.raises(InputError, match="row 2, due: '#NOT CALCULATED'"):
        read(with_due_cell(cell))


def test_an_empty_text_is_a_result_unless_nothing_was_calculated():
    cell = '<c r="B2" t="str"><f>IF(A2=1,"",5)</f><v></v></c>'
    assert read(with_due_cell(cell))[0].jobs == (Job("J1", 1),)
    with pytest.raises(InputError, match="NOT CALCULATED"):
        read(with_due_cell(cell, asks_to_calculate=True))


def test_the_file_with_lengths_from_1904():
    assert [job.base_time for job in read(BOOKS / "1904_30h.xlsx")[0].jobs] == [30, 12]


@pytest.mark.parametrize("code", ["h:mm", "[h]:mm:ss", "d hh:mm"])
def test_lengths_from_1904(code):
    book = from_1904([["p"], [0.25], [1.0], [62.5]], code)
    assert [job.base_time for job in read(book)[0].jobs] == [6, 24, 1500]


@pytest.mark.parametrize("code", ["h:mm", "[h]:mm"])
def test_opening_hours_until_midnight_from_1904(code):
    book = from_1904([["days", "from", "to"], ["Mon-Fri", 16 / 24, 1.0]], code)
    assert read(hours=book)[0].hours == read(hours="days,from,to\nMon-Fri,16:00,24:00")[0].hours


def test_dates_from_1904_stay_dates():
    book = from_1904([["p", "due"], ["2", date(2027, 3, 2)]], "yyyy-mm-dd")
    assert read(book)[0].jobs == (Job("J1", 2, 48),)
