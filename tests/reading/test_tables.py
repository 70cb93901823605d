import re
from dataclasses import replace
from fractions import Fraction

import pytest

from pbsched import InputError, InputWarning, Job, read_instance, solve
from tests.reading.books import ods
from tests.reading.loading import INPUTS, ORIGIN, load

CLEAN = [
    Job("001", 1.5, 2, 3),
    Job("NA", 2.25, 7, 1),
    Job("Düse 3", 4, 10.5, 2),
    Job("Lot 4", 8, 30, 0.5),
    Job("Lot 5", 12.5, 54, 4),
]


@pytest.mark.parametrize(
    ("file", "note", "renamed"),
    [
        ("clean.csv", "", {}),
        ("semicolon_cp1252.csv", "Windows-1252", {}),
        ("unicode_text.txt", "", {}),
        ("chinese_gbk.csv", "GB18030", {"001": "工件甲"}),
        ("title_and_total.csv", "Row 10 was skipped: it is a totals row", {}),
        ("trailing_commas.csv", "", {}),
        ("clock_durations.csv", "", {}),
        ("repeated_names.csv", "'Lot 4' in row 6 to 'Lot 4 (2)'", {"Lot 5": "Lot 4 (2)"}),
        ("extra_columns.csv", "'colour' and 'notes'", {}),
        ("transposed.xlsx", "across", {}),
        ("really_xlsx.xls", "'Orders'", {}),
        ("old_excel.xls", "", {}),
        ("mixed_dates.xlsx", "midnight", {}),
    ],
)
def test_one_job_table_saved_in_many_ways(file, note, renamed):
    instance, notes = load(
        INPUTS / file, INPUTS / "forbidden.csv", origin=ORIGIN if "dates" in file else None
    )
    assert [replace(job, details={}) for job in instance.jobs] == [
        Job(renamed.get(j.name, j.name), j.base_time, j.due, j.weight) for j in CLEAN
    ]
    assert bool(instance.detail_headers) == (file == "extra_columns.csv")
    assert note in notes if note else not notes
    for objective, known in [
        ("total_weighted_tardiness", (0, "37.8")),
        ("total_weighted_completion", (123, "15.8")),
    ]:
        result = solve(instance, objective)
        assert (result.value, result.makespan) == tuple(map(Fraction, known))


@pytest.mark.parametrize(
    ("file", "origin", "words"),
    [
        (
            "bad_ambiguous_dates.csv",
            ORIGIN,
            ["02/03/2027", "2 March 2027", "3 February 2027", "--day-first"],
        ),
        ("bad_word_weight.csv", None, ["Row 4", "weight", "'High'"]),
        ("bad_negative_time.csv", None, ["Row 5", "base time", "'-8'"]),
        ("bad_no_time_column.csv", None, ["no base time column", "'name', 'due' and 'weight'"]),
        ("mixed_dates.xlsx", None, ["--origin"]),
        ("forbidden.csv", None, ["--forbidden"]),
        ("absent.csv", None, ["absent.csv", "cannot be opened"]),
    ],
)
def test_refused_files(file, origin, words):
    with pytest.raises(InputError) as caught:
        read_instance(INPUTS / file, origin=origin)
    assert [word for word in words if word not in str(caught.value)] == []


def test_notes_reach_a_program_as_warnings():
    with pytest.warns(InputWarning, match="colour"):
        read_instance(INPUTS / "extra_columns.csv")


def test_an_ods_workbook():
    rows = [
        ["Job", "p", "d", "w"],
        *([j.name, *map(float, (j.base_time, j.due, j.weight))] for j in CLEAN),
    ]
    assert list(load(ods(rows))[0].jobs) == CLEAN


def test_a_table_with_no_header_is_read_once_its_columns_are_named():
    with pytest.raises(InputError, match="--columns"):
        load("A,1,5\nB,2,6")
    assert load("A,1,5\nB,2,6", columns={"name": "1", "base_time": "2", "due": "3"})[0].jobs == (
        Job("A", 1, 5),
        Job("B", 2, 6),
    )


@pytest.mark.parametrize(
    "text",
    ["job,p\nA,1\nB,2\nC,3\nD,4", "Job,A,B,C,D\nTime,1,2,3,4", "job,p,note\nP,1\nD,2\nW,3\nR,4"],
)
def test_jobs_with_letters_for_names_are_not_taken_for_headers(text):
    assert [job.base_time for job in load(text)[0].jobs] == [1, 2, 3, 4]


def test_a_missing_origin_is_asked_for_once():
    with pytest.raises(InputError) as caught:
        load("p,due\n1,2027-01-04\n2,2027-01-05\nx,1")
    assert len(caught.value.problems) == 2


def test_a_date_that_lost_its_format_gets_a_word():
    assert "spreadsheet's date" in load("p,due\n1,46401.5", origin=ORIGIN)[1]


def test_a_d_in_brackets_is_a_unit_only_beside_other_units():
    assert load("Time (p),Deadline (d)\n1,2")[0].jobs == (Job("J1", 1, 2),)
    assert load("Time (P),Due date (D)\n1,2", unit="hour")[0].jobs == (Job("J1", 1, 2),)
    assert load("Time (h),Deadline (d)\n1,2")[0].jobs == (Job("J1", 1, 48),)


def test_a_totals_row_with_no_label():
    instance, notes = load("job,p\nA,1\nB,2\n,3")
    assert (len(instance.jobs), "totals row" in notes) == (2, True)


def test_headers_in_minutes_keep_their_numbers():
    instance, notes = load("job,time (min),due_min\nA,90,1 h")
    assert (instance.jobs, instance.calendar.unit) == ((Job("A", 90, 60),), "minute")
    assert "minutes" in notes


@pytest.mark.parametrize(
    "text",
    [
        "job|p|d\nA|1|2",
        "job\tp\td\rA\t1\t2\r",
        '"job", "p", "d"\n"A", "1", "2"\n# the end',
    ],
)
def test_separators_and_line_ends(text):
    assert load(text)[0].jobs == (Job("A", 1, 2),)


def test_all_bad_cells_are_reported_together_by_the_users_rows():
    with pytest.raises(InputError) as caught:
        load("Plan\n\njob,p,w\nA,x,1\n\nB,,-1\nC,1,5,2")
    assert [re.match(r"Row \d(, \w+)?", p)[0] for p in caught.value.problems] == [
        "Row 4, base",
        "Row 6, base",
        "Row 6, weight",
        "Row 7",
    ]


def test_a_job_named_total_is_kept_with_a_word():
    instance, notes = load("job,p,d\nA,1,2\nTotal,5,9")
    assert len(instance.jobs) == 2
    assert "'Total' was kept" in notes


def test_an_open_quotation_mark_swallows_no_rows():
    with pytest.raises(InputError, match="Row 2: a quotation mark"):
        load('p,job\n1,"A\n2,B\n')
