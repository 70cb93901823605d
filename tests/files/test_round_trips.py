import csv
import io
import json
import zlib
from base64 import urlsafe_b64encode
from datetime import datetime
from fractions import Fraction

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pbsched import (
    Calendar,
    InputError,
    Instance,
    Interval,
    Job,
    Result,
    evaluate,
    random_instance,
    solve,
)
from pbsched.reading import loading
from pbsched.scenarios import links, pins, scenario
from pbsched.ui.workspace.draft import Draft
from pbsched.writing import csv_files, report, workbook
from tests.instances import DATA, OBJECTIVES, PAPER

NASTY = [
    "=1+1",
    "<b>",
    "![x](y)",
    "'=x",
    "@a",
    "-1",
    "+",
    "001",
    "NA",
    "Total",
    'a"b',
    "a;b,c",
    "a\nb",
    "job",
    "# x",
    "1,5",
    "<r>x</r>",
    "_x0041_",
    "工件",
]
letters = st.characters(exclude_categories=["Cc", "Cs", "Cn"])
texts = st.sampled_from(NASTY) | st.text(letters, max_size=6).map(str.strip)
amounts = (
    st.integers(0, 2000).map(Fraction)
    | st.fractions(0, 100, max_denominator=60)
    | st.decimals(0, 100, places=3).map(Fraction)
    | st.decimals(0, 9, places=22).map(Fraction)
    | st.just(Fraction("0.3333333333333333"))
)
times = amounts | amounts.map(lambda x: -x)


@st.composite
def instances(draw):
    jobs = []
    for name in draw(st.lists(texts.filter(bool), min_size=1, max_size=4, unique=True)):
        due = draw(st.none() | times)
        firm = due is not None and draw(st.booleans())
        more = draw(st.just(()) | st.tuples(amounts, times, texts))
        jobs.append(Job(name, draw(amounts), due, draw(amounts), firm, *more))
    forbidden = [
        Interval(start, start + 1 + length, label, *repeat)
        for start, length, label, repeat in draw(
            st.lists(
                st.tuples(
                    times,
                    amounts,
                    texts,
                    st.just(()) | st.tuples(st.just("7/3"), st.integers(1, 3)),
                ),
                max_size=2,
            )
        )
    ]
    origins = st.none() | st.datetimes(datetime(1990, 1, 1), datetime(2090, 1, 1))
    return Instance(
        jobs,
        forbidden,
        draw(amounts),
        draw(amounts),
        capacity=draw(st.none() | st.just(2000)),
        objective=draw(st.sampled_from([name for name in OBJECTIVES if name != "max_lateness"])),
        cost_curve=[(0, 0), (draw(amounts), draw(amounts))],
        calendar=Calendar(draw(origins), draw(st.sampled_from(["minute", "hour", "day"]))),
        name=draw(texts),
        description=draw(texts),
    )


def read(content):
    return loading.load(content, loading.Options())[0]


def one_by_one(instance):
    return evaluate(instance, [[job] for job in instance.jobs])


@given(instances())
def test_a_scenario_comes_back_from_a_file_a_link_pins_and_the_editor(instance):
    assert read(scenario.dumps(instance).encode()) == instance
    assert scenario.from_data(links.unpack(links.pack(scenario.to_data(instance)))) == instance
    assert pins.load_pins(pins.dump_pins([instance, PAPER])) == [instance, PAPER]
    draft = Draft.of(instance)
    assert draft.parsed.instance == instance
    assert Draft.from_data(links.unpack(links.pack(draft.to_data()))) == draft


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


FILES = [path.read_bytes() for path in sorted((DATA / "inputs").glob("*.csv"))]
FILES += [scenario.dumps(PAPER).encode(), b"Job: A\n Due: 3\n Oper: M;1;A\n"]
PIECES = [
    *b'," ; \t \n { } [ ] null true 1e400 -1 1/0 1:30 \x00 \xff % h'.split(b" "),
    *b"2027-01-31 31/12/9999 Jan sep= p d due start".split(b" "),
]


@st.composite
def damaged(draw, files):
    content = draw(st.sampled_from(files))
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(content)))
        content = (
            content[:at]
            + draw(st.sampled_from(PIECES) | st.binary(max_size=3))
            + content[at + draw(st.integers(0, 9)) :]
        )
    return content


def check_instance_or_input_error(content, origin=None):
    try:
        assert loading.load(content, loading.Options(origin))[0].jobs
    except InputError as error:
        assert str(error)


@settings(max_examples=1500)
@given(st.binary() | damaged(FILES), st.sampled_from([None, "2027-01-04T06:00"]))
def test_any_bytes_give_an_instance_or_an_input_error(content, origin):
    check_instance_or_input_error(content, origin)


@settings(max_examples=40)
@given(
    damaged(
        [(DATA / "inputs" / name).read_bytes() for name in ("old_excel.xls", "transposed.xlsx")]
    )
)
def test_a_damaged_workbook_gives_an_instance_or_an_input_error(content):
    check_instance_or_input_error(content)


JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-2, 9)
    | st.sampled_from(["", "x", "2027-01-04", "hour"]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(
            st.sampled_from(["origin", "unit", "start", "end", "base_time", "due"]), inner
        )
    ),
)


@settings(max_examples=400)
@given(st.sampled_from([*scenario.to_data(PAPER), "calendar", "cost_curve", "capacity"]), JSON)
def test_any_json_value_gives_an_instance_or_an_input_error(key, value):
    check_instance_or_input_error(json.dumps(scenario.to_data(PAPER) | {key: value}).encode())


def test_links_that_are_damaged_or_too_large():
    token = links.pack(scenario.to_data(PAPER))
    bomb = urlsafe_b64encode(zlib.compress(b" " * 30_000_000)).decode()
    for bad, words in [
        (token[:-9], "damaged"),
        ("é!", "damaged"),
        ("A" * 60_001, "60,000"),
        (bomb, "20 MB"),
    ]:
        with pytest.raises(InputError, match=words):
            links.unpack(bad)
    assert links.pack(scenario.to_data(random_instance(9000))) is None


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
