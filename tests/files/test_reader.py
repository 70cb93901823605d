import io
import re
from datetime import date, datetime, time, timedelta
from fractions import Fraction

import openpyxl
import pytest

from pbsched import InputError, InputWarning, Interval, Job, read_instance, solve
from pbsched.reading import loading
from tests.files.books import ods, xlsx, zipped
from tests.instances import DATA

INPUTS = DATA / "inputs"
ORIGIN = "2027-01-13T18:00"
CLEAN = [
    Job("001", 1.5, 2, 3),
    Job("NA", 2.25, 7, 1),
    Job("Düse 3", 4, 10.5, 2),
    Job("Lot 4", 8, 30, 0.5),
    Job("Lot 5", 12.5, 54, 4),
]


def load(content, forbidden=None, **options):
    """The instance, and its notes as one text."""
    source = content.encode() if isinstance(content, str) else content
    instance, notes, _ = loading.load(source, loading.Options(**options), forbidden, rate="0.1")
    return instance, " ".join(notes)


def column(field, *cells, separator=";", **options):
    head = field if "base_time" in field else f"{field}{separator}base_time"
    rows = [cell if "base_time" in field else f"{cell}{separator}1" for cell in cells]
    text = "\n".join(
        [f"name{separator}{head}", *(f"J{k}{separator}{row}" for k, row in enumerate(rows))]
    )
    return [getattr(job, field.split()[0]) for job in load(text, **options)[0].jobs]


@pytest.mark.parametrize(
    ("file", "note", "renamed"),
    [
        ("clean.csv", "", {}),
        ("semicolon_cp1252.csv", "cp1252", {}),
        ("unicode_text.txt", "", {}),
        ("chinese_gbk.csv", "gb18030", {"001": "工件甲"}),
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
    assert list(instance.jobs) == [
        Job(renamed.get(j.name, j.name), j.base_time, j.due, j.weight) for j in CLEAN
    ]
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
    assert "Converted 'Cure time (min)' to hours" in notes


def test_the_sheet_and_the_columns_can_be_chosen():
    book = xlsx(A=[["job", "p"], ["X", 1]], B=[["What", "Soak", "p"], ["Y", 2, 9]])
    instance, notes = load(book, sheet="b", columns={"base_time": "Soak", "name": "A"})
    assert instance.jobs == (Job("Y", 2),)
    assert "'p'" in notes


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


def test_a_missing_origin_is_asked_for_once():
    with pytest.raises(InputError) as caught:
        load("p,due\n1,2027-01-04\n2,2027-01-05\nx,1")
    assert len(caught.value.problems) == 2


def test_error_cells_in_an_xls_file_get_a_word():
    assert "error cells" in load(INPUTS / "old_excel_with_error.xls")[1]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,5", "1.234,5", "1.500"], ["1.5", "1234.5", 1500]),
        (["1.5", "1,234.5", "1,500"], ["1.5", "1234.5", 1500]),
        (["1 234", "1'234.5", "0,125"], [1234, "1234.5", "0.125"]),
        (["1/3", "1 1/2", "1½", "１２"], ["1/3", "1.5", "1.5", 12]),
        (
            ["1:30", "0:00:36", "90 min", "1h30", "1 h 15 min", "2 days", "1,5 h", "30分钟"],
            ["1.5", "0.01", "1.5", "1.5", "1.25", 48, "1.5", "0.5"],
        ),
    ],
)
def test_numbers_and_durations(cells, values):
    assert column("base_time", *cells) == list(map(Fraction, values))


@pytest.mark.parametrize(
    ("field", "cells", "options", "words"),
    [
        ("base_time", ["1,500"], {}, "may be 1.5 or 1500"),
        ("base_time", ["1.500"], {}, "may be 1.5 or 1500"),
        ("base_time", ["1.5", "2,5", "1,500"], {}, "may be 1.5 or 1500"),
        ("base_time", ["1,2,3"], {}, "not a number"),
        ("base_time", ["10²"], {}, "not a number"),
        ("base_time", ["2027-01-04"], {}, "not a length of time"),
        ("base_time (min)", ["1:30"], {}, "minutes and seconds"),
        ("due", ["22:00"], {"origin": ORIGIN}, "time of day"),
        ("due", ["1/3"], {"origin": ORIGIN}, "a date or a fraction"),
        ("due", ["2027-01-14T10:00Z"], {"origin": ORIGIN}, "time zone"),
        ("due", ["14 Jan"], {"origin": ORIGIN}, "a day, a month and a year"),
        ("due", ["2027-02-30"], {"origin": ORIGIN}, "not a date"),
        ("due", ["01/14/2027"], {"origin": ORIGIN, "day_first": True}, "day first"),
        ("firm", ["maybe"], {}, "neither yes nor no"),
    ],
)
def test_an_ambiguous_or_bad_value_is_refused(field, cells, options, words):
    with pytest.raises(InputError, match=words):
        column(field, *cells, **options)


def test_an_option_settles_an_ambiguous_value():
    assert column("base_time", "1,500", decimal=",") == [1.5]
    assert column("base_time", "1,500", decimal=".") == [1500]
    assert column("due", "01/02/2027 18:00", origin=ORIGIN, day_first=True) == [19 * 24]
    assert column("due", "01/02/2027 18:00", origin=ORIGIN, day_first=False) == [-11 * 24]


def test_a_date_that_lost_its_format_gets_a_word():
    assert "spreadsheet's date" in load("p,due\n1,46401.5", origin=ORIGIN)[1]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Größe für Öl", "cp1252"),
        ("齿轮", "gbk"),
        ("Шестерня большая", "cp1251"),
        ("歯車のシャフト", "cp932"),
    ],
)
def test_legacy_encodings_under_english_headers(name, encoding):
    instance, notes = load(f"job,p\n{name},1".encode(encoding))
    assert instance.jobs[0].name == name
    assert "--encoding" in notes


def test_a_huge_cell_in_a_legacy_encoding_is_refused():
    with pytest.raises(InputError, match="a cell is too long"):
        load(b"a" * 2_000_000 + b",\xff")


def test_one_stray_byte_does_not_garble_a_utf8_file():
    with pytest.raises(InputError, match="Line 3"):
        load("job,p\nDüse für Öl größer,1\n".encode() + b"caf\xe9,2")


def test_dates():
    spellings = [
        "2027-01-14",
        "14/01/2027",
        "14.1.27",
        "Jan 14, 2027",
        "2027年1月14日",
        "Thu 14 Jan 2027",
        "2027-01-14 24:00",
    ]
    assert set(column("due", *spellings, origin=ORIGIN)) == {30}
    assert column("release", "2027-01-14", "1/14/2027 3:30 PM", origin=ORIGIN) == [6, 21.5]


def test_a_d_in_brackets_is_a_unit_only_beside_other_units():
    assert load("Time (p),Deadline (d)\n1,2")[0].jobs == (Job("J1", 1, 2),)
    assert load("Time (h),Deadline (d)\n1,2")[0].jobs == (Job("J1", 1, 48),)


def test_loosely_named_and_unused_columns_get_a_word():
    notes = load("job,batch,p,Priority,Group\nA,1,1,1,x")[1]
    assert all(word in notes for word in ["'Priority' was read", "'Group' was read", "'batch'"])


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
        "Job  Proc. time  Due dates\nA    1           2\n",
        "j p_j d_j\nA 1 2",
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


LEKIN = "Shop: Single\nJob: A\n  RGB: 1;2;3\n  Release: 2\n  Due: 9\n  Weight: 3\n  Oper: M;4;A\n"


def test_a_lekin_file_says_what_is_not_honoured():
    instance, notes = load(LEKIN + "Job: B\n  Due: 5\n  Oper: M;1;B\n")
    assert instance.jobs == (Job("A", 4, 9, 3, release=2), Job("B", 1, 5))
    assert "one job at a time" in notes
    assert "statuses A and B" in notes
    with pytest.raises(InputError, match="Line 8: job 'A' has a second Oper"):
        load(LEKIN + "  Oper: M;1;A\n")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"format": 2, "jobs": [], "ovens": 2}', "format '2'"),
        ('{"jobs": [{"base_time": 1}], "rates": 1}', "'rates' is unknown"),
        ('{"jobs": [{"base_time": 1}, {"base_time": 1, "dew": 2}]}', "entry 2: The key 'dew'"),
        ('{"jobs": [{"base_time": 1, "base_time": 2}]}', "appears twice"),
        ('{"jobs": [{"base_time": NaN}]}', "base_time: 'NaN'"),
        ('{"jobs": [{"base_time": 1,}]}', "Line 1, column"),
        (
            '{"jobs": [{"base_time": 1}], "forbidden": [{"start": 1, "end": 2, "every": 5}]}',
            "'times'",
        ),
        ("[" * 100_000, "nested"),
    ],
    ids=range(8),
)
def test_a_bad_scenario(text, words):
    with pytest.raises(InputError, match=words):
        load(text)


def test_a_scenarios_defaults_and_digits():
    instance = read_instance(
        b'{"jobs": [{"base_time": 0.10000000000000000001}, {"base_time": "1/3"}]}'
    )
    assert instance.jobs == (Job("J1", "0.10000000000000000001"), Job("J2", "1/3"))
    assert (instance.rate, instance.objective) == (0, "total_completion")


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: b"p\n" + b"1\n" * 100_001, "100,000"),
        (lambda: b"p\n" + b"1\n" * 5_000_000, "100,000"),
        (lambda: b"p" + b",1" * 5_000_000, "100,000 columns"),
        (lambda: b" " * (20 * 2**20 + 1), "20 MB"),
        (lambda: zipped({"xl/a.xml": bytes(201 * 2**20)}), "200 MB"),
        (lambda: xlsx(S=[{"A": "p"}, *[{}] * 5000, {"XFD": 1}]), "limit"),
        (lambda: xlsx(S=[{"A": "p"}, *[{}] * 50_000, {"XFD": 1}]), "10,000,000 cells"),
    ],
)
def test_limits_are_named(make, words):
    with pytest.raises(InputError, match=words):
        load(make())
