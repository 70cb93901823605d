"""Our own exports, edited in a spreadsheet and opened again."""

import io
from datetime import date, datetime, time
from fractions import Fraction

import openpyxl
import pytest

from pbsched import (
    Calendar,
    InputError,
    Instance,
    Interval,
    Job,
    Lock,
    Oven,
    Result,
    evaluate,
    opening,
)
from pbsched.reading import loading
from pbsched.writing import csv_files, workbook
from tests.instances import DATA

# Time 0 is Monday 21 December at 06:00, so 23 December ends at 66.
SHOP = Instance(
    [Job("A", 2, 66), Job("B", 3, 30, release=18), Job("C", 1)],
    [Interval(40, 42)],
    ovens=[Oven("North"), Oven("South", start=1)],
    locked=[Lock(["C"], 2, "South")],
    horizon=114,
    calendar=Calendar("2026-12-21 06:00"),
)
SCHEDULE = evaluate(SHOP, {"North": [["B"], ["A"]], "South": [["C"]]})
BOOK = workbook.to_xlsx(Result.of(SCHEDULE))
# Its time 0 is 1 March 2027 at 06:00. A is due at 9, and is locked at 0.5.
OLD = (DATA / "format2" / "locked_workbook.xlsx").read_bytes()


def edited(content, **cells):
    """Type into cells, named as in Jobs_C2. They keep their formats. None deletes a whole sheet."""
    book = openpyxl.load_workbook(io.BytesIO(content))
    for place, value in cells.items():
        sheet, _, cell = place.partition("_")
        if cell:
            book[sheet][cell] = value
        else:
            del book[sheet]
    book.save(file := io.BytesIO())
    return file.getvalue()


def opened(content, **options):
    return opening.load(content, loading.Options(**options))[:2]


def batches(instance):
    return evaluate(instance, instance.plan).plan


def test_each_input_has_one_cell_and_it_is_a_date():
    book = openpyxl.load_workbook(io.BytesIO(BOOK))
    assert [*book["Jobs"].values][:3] == [
        ("name", "base_time", "due", "weight", "release"),
        ("A", 2, datetime(2026, 12, 23), 1, datetime(2026, 12, 21, 6)),
        ("B", 3, datetime(2026, 12, 22, 12), 1, datetime(2026, 12, 22)),
    ]
    assert book["Jobs"]["C2"].number_format == book["Schedule"]["O4"].number_format == "yyyy-mm-dd"
    assert book["Schedule"]["O4"].value == datetime(2026, 12, 23)
    assert book["Forbidden"]["A2"].value == datetime(2026, 12, 22, 22)
    assert book["Forbidden"]["B2"].value == datetime(2026, 12, 22)
    assert book["Ovens"]["D3"].value == datetime(2026, 12, 21, 7)
    assert [*book["Locked"].values] == [
        ("jobs", "start", "oven", "end"),
        ("C", datetime(2026, 12, 21, 8), "South", None),
    ]
    settings = dict(book["Settings"].values)
    assert (settings["format"], settings["horizon"]) == (4, datetime(2026, 12, 25))
    assert settings["origin"] == settings["start"] == datetime(2026, 12, 21, 6)
    assert opened(BOOK) == (SHOP, [])


@pytest.mark.parametrize(
    "origin", ["2026-10-25", "1850-01-01", "1989-12-31 23:00", "2026-10-25 00:00:00.5"]
)
def test_a_time_that_no_date_cell_holds_comes_back(origin):
    dues = [Fraction(1, 10800), Fraction(-1, 7), 2.5, 3.5, 24, -(10**6), 10**9, "1.001"]
    jobs = [Job(f"J{k}", 1, due) for k, due in enumerate(dues)]
    instance = Instance(jobs, start="1/7", calendar=Calendar(origin, zone="Europe/Berlin"))
    assert opened(workbook.to_xlsx(Result.of(evaluate(instance, [jobs])))) == (instance, [])


@pytest.mark.parametrize(
    ("typed", "due"),
    [
        (date(2026, 12, 22), 42),
        (datetime(2026, 12, 22, 15, 30), 33.5),
        ("22 Dec 2026", 42),
        ("2026-12-22 00:00", 18),
        ("48 h", 48),
        (None, None),
    ],
)
def test_an_edited_due_date_counts(typed, due):
    instance, notes = opened(edited(BOOK, Jobs_C2=typed))
    assert instance.jobs[0].due == due
    assert notes == ["The Schedule sheet differs from Jobs, which is what counts: due of 'A'."]


@pytest.mark.parametrize("typed", [0, 48, 500, 20_000, -3, time(15), "23/12", "23.12", "soon"])
def test_what_is_no_date_is_refused_by_its_cell(typed):
    with pytest.raises(InputError, match="Jobs, row 2, due: "):
        opened(edited(BOOK, Jobs_C2=typed))


@pytest.mark.parametrize(
    ("cells", "place"),
    [
        ({"Jobs_C4": 46_380}, "Jobs, row 4, due: '46380' is not a date"),
        ({"Forbidden_B2": None}, "Forbidden, row 2, end: it is empty"),
        ({"Settings_B5": 8}, "Settings: Start: "),
        ({"Settings_B9": 500}, "Settings: Horizon: "),
        ({"Settings_B16": 500}, "Settings: Origin: "),
        ({"Settings_B16": None}, "no origin"),
    ],
)
def test_the_other_dates_are_guarded_too(cells, place):
    with pytest.raises(InputError, match=place):
        opened(edited(BOOK, **cells))


def test_the_option_moves_all_dates_and_the_origins_cell_moves_none():
    moved, notes = opened(BOOK, origin="2027-02-01 08:00")
    assert (moved.calendar.origin, notes) == (datetime(2027, 2, 1, 8), [])
    assert (moved.jobs, moved.forbidden, moved.horizon) == (SHOP.jobs, SHOP.forbidden, 114)
    earlier, _ = opened(edited(BOOK, Settings_B16=datetime(2026, 12, 21)))
    assert (earlier.start, earlier.jobs[0].due) == (6, 72)


def test_a_sheet_keeps_its_dates_beside_other_jobs():
    options = loading.Options(origin="2026-12-22 06:00")
    book = workbook.to_xlsx(
        Result.of(
            evaluate(Instance([Job("A", 1)], SHOP.forbidden, calendar=SHOP.calendar), [["A"]])
        )
    )
    assert opening.load(b"job,p\nX,1", options, {"forbidden": book})[0].forbidden == (
        Interval(16, 18),
    )


@pytest.mark.parametrize("name", ["format1/workbook.xlsx", "format2/workbook.xlsx"])
def test_an_old_workbook_that_was_not_edited_opens_with_its_plan_and_no_word(name):
    instance, notes = opened(DATA / name)
    assert (notes, instance.planned_by) == ([], "solver")
    assert batches(instance) == loading.load_plan(DATA / name, loading.Options())[0]


NOON = datetime(2027, 3, 1, 12)


@pytest.mark.parametrize(
    ("cells", "due", "said"),
    [
        ({"Jobs_I2": NOON}, 6, "due_at in I2 (2027-03-01 12:00), not C2"),
        ({"Jobs_I2": NOON, "Schedule_O2": NOON}, 6, "due_at in I2"),
        ({"Jobs_I2": date(2027, 3, 2)}, 42, "due_at in I2 (the end of 2027-03-02)"),
        ({"Jobs_I2": None}, None, "due_at in I2 (empty)"),
        ({"Jobs_C2": 4}, 4, "due in C2 (2027-03-01 10:00), not I2"),
        ({"Jobs_C2": 4, "Schedule_G2": 4}, 4, "due in C2"),
        ({"Jobs_C2": 4, "Jobs_I2": NOON}, 4, "due in C2"),
        ({"Jobs_I2": NOON, "Schedule": None}, 9, "due in C2 (2027-03-01 15:00), not I2"),
        ({"Jobs_I2": 48}, 9, "due in C2"),
        ({"Settings_B13": "2027-03-08 06:00"}, 9, "due in C2 (2027-03-08 15:00)"),
    ],
)
def test_in_an_old_workbook_the_edited_one_of_two_cells_counts(cells, due, said):
    instance, notes = opened(edited(OLD, **cells))
    assert instance.jobs[0].due == due
    assert said in " ".join(notes)


def test_the_other_dates_of_an_old_workbook():
    content = edited(OLD, Locked_D2=NOON, Forbidden_I2=NOON, Jobs_I3=NOON)
    instance, notes = opened(content, origin="2028-01-01")
    assert (instance.locked[0].start, instance.forbidden[0].end, instance.jobs[1].due) == (6, 5, 6)
    assert "Forbidden, a time and its date disagree. Used end in B2 (2027-03-01 11:00)" in notes[1]
    assert opened(OLD, origin="2028-01-01")[1] == []


def test_an_edit_to_the_schedule_sheets_copies_gets_one_note():
    instance, notes = opened(edited(BOOK, Schedule_F3=9, Schedule_O4=date(2027, 1, 1)))
    assert instance == SHOP
    assert notes == [
        "The Schedule sheet differs from Jobs, which is what counts: "
        "due of 'A' and base time of 'B'."
    ]


def test_a_schedule_csv_whose_two_due_dates_disagree():
    content = csv_files.to_csv(SCHEDULE.rows())
    assert "disagree" not in str(opened(content)[1])
    instance, notes = opened(content.replace(b"2026-12-24 00:00:00", b"2026-12-22 10:00"))
    assert instance.by_name["A"].due == 66
    assert "due and due_at disagree, and due was used: row 4 ('66')" in str(notes)


def test_a_change_of_the_clocks_is_no_edit_to_a_schedule_csv():
    instance = Instance([Job("A", 1, 72)], calendar=Calendar("2026-10-23", zone="Europe/Berlin"))
    assert opened(csv_files.to_csv(evaluate(instance, [["A"]]).rows()))[1] == []


def test_the_workbook_holds_the_plan_and_whose_it_is():
    instance, _ = opened(BOOK)
    assert batches(instance) == {"North": [["B"], ["A"]], "South": [["C"]]}
    assert instance.planned_by == "solver"
    assert opened(workbook.to_xlsx(Result.of(SCHEDULE), "user"))[0].planned_by == "user"
    assert batches(opened(edited(BOOK, Schedule_B4=2))[0])["North"] == [["B", "A"]]


@pytest.mark.parametrize(
    ("cells", "said", "is_kept"),
    [
        ({"Schedule_B4": "last"}, "Dropped 1 job from the plan, in row 4", True),
        ({"Schedule_A4": "Z"}, "'Z'", True),
        ({"Schedule_B1": None}, "Schedule sheet was dropped. It has no batch column", False),
    ],
)
def test_a_damaged_plan_gets_a_note_and_the_inputs_open(cells, said, is_kept):
    instance, [note] = opened(edited(BOOK, **cells))
    assert (instance, bool(instance.plan)) == (SHOP, is_kept)
    assert said in note


def test_a_workbook_with_no_schedule_sheet_has_no_plan():
    instance, notes = opened(edited(BOOK, Schedule=None))
    assert (instance, notes, bool(instance.plan)) == (SHOP, [], False)


@pytest.mark.parametrize("header", ["space", "min_wait", "max_wait", "oven_times"])
def test_in_an_old_workbook_a_column_named_like_a_later_field_is_a_detail(header):
    job = opened(edited(OLD, Jobs_J1=header, Jobs_J2=7))[0].jobs[0]
    assert (job.space, job.min_wait, job.max_wait, dict(job.oven_times)) == (0, 0, None, {})
    assert job.details[header] == "7"


def test_in_a_workbook_of_today_such_a_column_is_the_field():
    assert opened(edited(BOOK, Jobs_F1="space", Jobs_F2=7))[0].jobs[0].space == 7
