"""A fault of pbsched surfaces as one, and only a damaged file is called damaged."""

import json

import pytest

from pbsched import InputError, cli
from pbsched.reading.files import grids
from pbsched.ui.storage import browser_records
from tests.instances import DATA, PAPER_FILE
from tests.reading.books import ods, xlsx, zipped
from tests.reading.loading import load, read
from tests.reading.test_icalendar import BERLIN, calendar

ROWS = [["job", "p"], ["A", 1]]
KEPT = json.loads((DATA / "format3" / "kept.json").read_text())


def break_at(monkeypatch, target, kind):
    def broken(*_, **__):
        raise kind("A slip of ours.")

    monkeypatch.setattr(target, broken)


@pytest.mark.parametrize(
    ("right", "wrong", "named"),
    [
        ("load_merged_cells=in_ods is None", "load_merged_cells=True", "MergedCellsNotSupported"),
        (", load_merged_cells=in_ods is None", "", "DeprecationWarning"),
        ("import python_calamine as", "import no_calamine as", "ModuleNotFoundError"),
        ("skip_empty_area=", "skip_memory=", "TypeError"),
        ("return cell\n", "return float(cell)\n", "ValueError"),
    ],
)
def test_a_slip_in_the_workbooks_process_is_a_fault(right, wrong, named, tmp_path, monkeypatch):
    script = tmp_path / "process.py"
    script.write_text(grids._PROCESS.read_text().replace(right, wrong))
    monkeypatch.setattr(grids, "_PROCESS", script)
    with pytest.raises(RuntimeError, match=rf"(?s)pbsched's reader .*{named}"):
        load(ods(ROWS) if named != "DeprecationWarning" else xlsx(Jobs=ROWS))


@pytest.mark.parametrize(
    "content",
    [
        xlsx(Jobs=ROWS)[:-40],
        ods(ROWS)[:60] + bytes(9) + ods(ROWS)[69:],
        ods([[b'<table:table-cell table:number-rows-spanned="x"/>']]),
        ods([[b'<table:table-cell table:number-rows-spanned="2"/><']]),
        zipped({"word/document.xml": "<a/>"}),
        (DATA / "inputs" / "old_excel.xls").read_bytes()[:700],
    ],
    ids=["cut short", "overwritten", "bad span", "bad XML", "no workbook", "xls cut short"],
)
def test_a_damaged_workbook_is_called_damaged(content):
    with pytest.raises(InputError, match="The file is damaged"):
        load(content)


@pytest.mark.parametrize("kind", [ValueError, TypeError, AttributeError, KeyError])
@pytest.mark.parametrize("function", ["events._runs", "occurrences._span", "occurrences._check"])
def test_a_slip_in_reading_a_calendar_is_a_fault(function, kind, monkeypatch):
    break_at(monkeypatch, f"pbsched.reading.shapes.{function}", kind)
    with pytest.raises(kind) as raised:
        read(forbidden=calendar(BERLIN))
    assert raised.type is kind


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("DURATION:PT1H", "no DURATION that"),
        ("UID:a UID:b", "no UID that"),
        ("DTEND:20270305T080000Z/PT1H", "no DTEND that"),
        ("EXDATE;VALUE=TEXT:soon", "no EXDATE that"),
        ("RRULE:COUNT=2", "no RRULE that"),
        ("RRULE;VALUE=TEXT:FREQ=WEEKLY", "no RRULE that"),
        ("RRULE:FREQ=DAILY;UNTIL=PT1H", "no RRULE that"),
        ("END:VEVENT X-WR-TIMEZONE:Europe BEGIN:VEVENT DTSTART:20270305", "cannot be read"),
        ("TZID:Here END:VTIMEZONE", "cannot be read"),
    ],
)
def test_a_damaged_calendar_is_refused(lines, words):
    with pytest.raises(InputError, match=words):
        read(forbidden=calendar(f"{BERLIN} {lines}"))


@pytest.mark.parametrize("kind", [ValueError, TypeError])
def test_a_slip_in_reading_kept_work_is_a_fault(kind, monkeypatch):
    break_at(monkeypatch, "pbsched.ui.workspace.draft_data.unpacked", kind)
    with pytest.raises(kind, match="A slip of ours"):
        browser_records.read(KEPT)


def test_the_command_owns_its_fault_with_an_exit_code_of_its_own(monkeypatch, capsys):
    break_at(monkeypatch, "pbsched.reading.documents._content", ValueError)
    monkeypatch.setattr("sys.argv", ["pbsched", "solve", str(PAPER_FILE)])
    with pytest.raises(SystemExit, match="70"):
        cli.main()
    said = capsys.readouterr().err
    assert said.endswith("A slip of ours.\nThis is a fault of pbsched, not of your input.\n")
