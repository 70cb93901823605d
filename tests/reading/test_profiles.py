"""Each kind of export in a second spelling, and a profile that holds from one day to the next."""

import json
import warnings
from dataclasses import replace

import pytest

from pbsched import InputError, Job, promise, read_instance, solve, update, write_instance
from pbsched.scenarios import scenario
from pbsched.writing import workbook
from tests.instances import ROOT
from tests.reading.loading import INPUTS, MONDAY, questions, read

OVENS = {"columns": {"ovens": "Ofen"}}


@pytest.mark.parametrize(
    ("table", "given", "makespan"),
    [
        ("Auftrag;AVO;Ofen;Dauer;Wait after (min)\nA;10;O1;1;90\nA;20;O2;2;", OVENS, 4.5),
        ("Lot,Rel,Hours,Deadline\nA,40,2,2027-03-04\nB,7,3,2027-03-04", {}, 3),
        ("Auftrag;Ofen;Dauer;kg\nA;O1;4;90\n;O2;2;\n;O1;1;\nB;O2;1;5", OVENS | {"capacity": 99}, 7),
        ("Lot;Dauer;kg;Buchung\nA;3;60;Mo\nB;3;40;Mo\nA;3;60;Di", {"capacity": 100}, 3),
        ("Order,Op,Ofen,p\nA,10,O1,3\nA,10,O2,5\nA,20,O1,1\nB,10,O1,0", OVENS, 6),
        ("Auftrag;Rüstzeit (min);Dauer (h)\nA;30;2\nB;15;1", {"capacity": 1}, 3.75),
        ("Job,Ofen,p\nA,Nord 1,2\nB,nord  1,3", OVENS | {"capacity": 1}, 5),
        ("Auftrag;Behandlung;Dauer\nA;Härten;2\nB;Glühen;3", {}, 5),
        ("Job,Ofen,p\nA,H1;H2,2\nB,H1;H2,3", OVENS | {"capacity": 1}, 3),
        ("job,p\nA,8", {"forbidden": "Pause,Von,Bis\nMittag,06:00,06:30", "start": 24}, 38.5),
        ("job,p\nA,4", {"ovens": "Arbeitsplatz;Kapazität\nP;2\nD;3"}, 4),
        ("Ticket,Recipe\n1,P\n2,W\n3,P", {"recipes": "recipe,time\nP,2\nW,1"}, 3),
        ("job,Prod hrs,Clocked\nA,2,\nB,1,0.5", {"capacity": 1}, 3),
    ],
    ids=[
        "a wait after",
        "a release number",
        "cells on the first row only",
        "a row a booking",
        "equal step numbers",
        "a set-up time",
        "one oven in two spellings",
        "a recipe under another header",
        "two ovens in a cell",
        "daily breaks",
        "work centres named by letters",
        "recipes named by letters",
        "hours of production",
    ],
)
def test_a_second_spelling_of_each_kind(table, given, makespan):
    assert solve(read(table, **given)[0], "makespan").value == makespan


@pytest.mark.parametrize("word", ["00.00.0000", "FALSE", "NULL", "0000-00-00 00:00:00"])
def test_words_for_no_date(word):
    jobs = read(f"job;p;Termin\nA;1;02.03.2027\nB;1;{word}")[0].jobs
    assert [job.due for job in jobs] == [48, None]


def test_any_word_can_be_said_to_mean_empty():
    table = "job,p,due\nA,1,2027-03-02\nB,1,2027-03-03\nC,1,open"
    assert read(table, empty=["Open"])[0].jobs[2] == Job("C", 1)


def test_the_column_that_is_full_and_unique_names_the_jobs():
    instance, _ = read("Teil;Name;Auftrag;Dauer\nP;;A;1\nP;Nacht;B;1\nQ;Nacht;C;1")
    assert [job.name for job in instance.jobs] == ["A", "B", "C"]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"hours": "Tag;Von;Bis;Gültig ab\nMo-Fr;06:00;14:00;2027-06-01"}, "'Gültig ab'"),
        ({"jobs": "job,p,due\nA,1,02/03/2027"}, "--day-first"),
    ],
)
def test_what_has_no_proposal_stops_even_if_all_is_accepted(given, words):
    with pytest.raises(InputError, match=words):
        read(**given, accept_all=True)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("job,p,Bemerkung\n" + "".join(f"J{k},1,{'HT'[k % 2]}\n" for k in range(6)), "'Bemerkung'"),
        ("job;p;Masse (kg)\nA;1;2,400\nB;1;900", "'2,400'"),
        ("job,p,Size (lb)\nA,1,90", "--capacity"),
    ],
)
def test_what_is_not_plain_stops(table, words):
    with pytest.raises(InputError, match=words):
        read_instance(table.encode())


def test_many_bad_cells_of_a_column_give_one_message():
    with pytest.raises(InputError) as caught:
        read("job,p,due\n" + "".join(f"J{k},1,soon {k}\n" for k in range(40)))
    (problem,) = caught.value.problems
    assert "'soon 0'" in problem
    assert "39 more rows" in problem


def test_the_readmes_example_is_plain_and_starts_on_the_delay():
    table = (
        (ROOT / "README.md").read_text(encoding="utf-8").split("```csv\n")[1].partition("```")[0]
    )
    instance, said = read(table, capacity=1200)
    assert (len(instance.jobs), said, instance.objective) == (3, [], "total_weighted_tardiness")


@pytest.mark.parametrize("path", sorted(INPUTS.glob("*.*")), ids=lambda path: path.name)
def test_one_table_saved_in_many_ways_opens_at_once(path):
    if not path.name.startswith(("bad_", "forbidden", "old_excel_with")):
        assert not questions(read(path, origin="2027-01-13T18:00")[1])


def test_finished_orders_are_left_out_and_running_ones_are_in_the_oven():
    instance, _ = read("job,p,Status\nA,2,Released\nB,,Closed\nC,3,In process")
    assert [job.name for job in instance.jobs] == ["A", "C"]
    assert [(lock.jobs, lock.start, lock.end) for lock in instance.locked] == [(("C",), 0, 3)]


def test_a_finished_job_of_no_order_is_left_out_beside_an_open_one():
    instance, said = read("job,order,p,Status\nA,,2,Released\nB,,1,Closed\nC,,1,Closed\nD,X,3,")
    assert [job.name for job in instance.jobs] == ["A", "D"]
    assert any("Left out 2 orders" in line for line in said)


HEAD = "WO;Verfahren;Zeit (min);Gewicht (t);Termin;Los-Art;Werk\n"
MONDAYS = HEAD + "A;H;90;0,5;13/03/2027;x;Nord\nB;T;60;0,4;14/03/2027;y;Nord\nC;H;90;0,2;;x;Nord"


@pytest.fixture
def planned():
    instance, said = read(MONDAYS, capacity=1)
    assert len(questions(said)) == 2
    return solve(instance).schedule.scenario("solver")


def saved_as_json(instance, tmp_path):
    write_instance(instance, tmp_path / "plan.json")
    return read_instance(tmp_path / "plan.json")


def saved_as_workbook(instance, _):
    return read_instance(workbook.to_xlsx(solve(instance)))


@pytest.mark.parametrize("saved", [saved_as_json, saved_as_workbook])
def test_the_next_export_is_read_alike_and_nothing_is_said(planned, saved, tmp_path):
    tuesdays = "Report\n" + MONDAYS.replace("13/03", "04/03").replace("14/03", "05/03")
    with warnings.catch_warnings(action="error"):
        instance = saved(planned, tmp_path)
    found = update(instance, MONDAY, (tuesdays + "\nD;T;30;0,125;06/03/2027;z;Nord").encode())
    new = replace(found.instance.by_name["D"], details={})
    assert (new, found.result.warnings) == (Job("D", 0.5, 144, size=0.125, family="T"), ())
    assert found.instance.profile == planned.profile
    assert promise(instance, f"{HEAD}E;H;90;0,1;;x;Nord".encode()).warnings == ()


@pytest.mark.parametrize(
    ("table", "named"),
    [
        (MONDAYS.replace("Werk", "Werk;Grad").replace("Nord", "Nord;180"), "'Grad'"),
        (MONDAYS.replace("y;Nord", "y;Süd"), "'Werk'"),  # It was a remark only as it never varied.
    ],
)
def test_only_a_new_column_stops_an_update(planned, table, named):
    with pytest.raises(InputError, match=named) as caught:
        update(planned, MONDAY, table.encode())
    assert len(caught.value.questions) == 1
    later = update(planned, MONDAY, table.encode(), accept_all=True).instance
    assert update(later, MONDAY, table.encode()).result.warnings == ()


@pytest.mark.parametrize(
    "profile", [7, {"columns": [{"header": "p", "field": "q"}]}, {"split": "x"}]
)
def test_a_damaged_profile_is_named(planned, profile):
    saved = json.dumps(scenario.to_data(planned) | {"profile": profile}).encode()
    with pytest.raises(InputError, match="The scenario's profile"):
        update(read_instance(saved), MONDAY, MONDAYS.encode())
