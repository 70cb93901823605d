"""What a file leaves open is asked, each by itself, and the options that are named answer it."""

import shlex

import pytest

from pbsched import InputError, Job, Oven
from pbsched.cli import options
from pbsched.cli.commands import solve
from tests.reading.loading import MONDAY, questions, read

OPEN = [
    ("Auftrag,Dauer,Stückzahl\nA,1,30", "Stückzahl", ""),
    ("job,p,数量\nA,1,30", "数量", "--capacity 40"),
    ("job,p,Määrä\nA,1,30", "Määrä", "--capacity 40"),
    ("job,p,Gewicht\nA,1,700", "Gewicht", ""),
    ("job,p,Masse (kg)\nA,1,700", "Masse (kg)", ""),
    ("job,p,kg\nA,1,900\nB,1,", "kg", "--capacity 1200"),
    ("job,p,kg,Qty\nA,1,7,3", "Qty", "--capacity 40"),
    ("job,p,Priorité\nA,1,Haute\nB,1,Basse", "Priorité", ""),
    ("job,p,Máquina\nA,1,Horno\nB,1,Torno", "Máquina", ""),
    ("job,p,Where\nA,1,Kiln 1\nB,1,Kiln 2", "Where", ""),
    ("Auftrag,Arbeitsgang,Dauer\nA,Härten,1\nB,Anlassen,1", "Arbeitsgang", ""),
    ("job,p,Temp (°C)\nA,1,850\nB,1,200", "Temp (°C)", ""),
    ("job,p,Toimitus\nA,1,2027-03-04", "Toimitus", ""),
    ("job,p,Ship date\nA,1,KW 12", "Ship date", ""),
    ("job,p,Setup (min)\nA,1,20", "Setup (min)", ""),
    ("job,p,Duration\nA,1,2", "Duration", ""),
    ("job,p,Due date,Cut-off\nA,1,2027-03-04,14:00", "Cut-off", ""),
    ("job,p,Arrival,Plazo (días)\nA,1,2027-03-04,2", "Plazo (días)", ""),
    ("job,Bake time (min/piece)\nA,20", "Bake time (min/piece)", ""),
    ("job,Aika (min)\nA,20", "Aika (min)", ""),
    ("job,Dauer\nA,30:00", "Dauer", ""),
    ("job,p,due\nA,1,27-03-04", "due", ""),
    ("job,p,due\nA,1,2027-03-04\nB,1,2072-03-04", "due", ""),
    ("job,p,due\nA,1,4032027", "due", ""),
    ("job,p,Status\nA,1,open\nB,1,parked", "parked", ""),
    ("job,p\nA,1\n,2\nC,3", "job", ""),
    ("job,p\nA,1\nA,1", "job", ""),
    ("Order,Recipe,p\nA,Harden,4\nA,Temper,2", "Order", ""),
    ("job,p,size\nA,1,1.200", "1.200", "--capacity 2000"),
    ("job,p,due\nA,1,2027-03-04\nB,1,48", "48", ""),
    ("job,p,due,release\nA,1,2027-03-04,12", "release", ""),
    ("job,p,family\nA,1,x\nB,1,X", "family", ""),
]


@pytest.mark.parametrize(("table", "named", "more"), OPEN, ids=[named for _, named, _ in OPEN])
def test_each_answer_that_is_offered_settles_its_question(table, named, more, tmp_path):
    (tmp_path / "jobs.csv").write_text(table, encoding="utf-8")

    def asked(answer):
        words = [str(tmp_path / "jobs.csv"), "--origin", MONDAY, *shlex.split(f"{more} {answer}")]
        try:
            options.load(solve.make_context("solve", words).params)
        except InputError as error:
            assert error.questions
            return error.questions
        return []

    (question,) = asked("")
    assert f"'{named}'" in question.text
    assert not asked("--accept-all")
    for answer in question.answers:
        assert question not in asked(answer.typed + " 1000" * (answer.option == "capacity"))


@pytest.mark.parametrize(
    ("table", "answer", "job"),
    [
        ("job,p,kg,Qty\nA,1,7,3", {"columns": {"quantity": "Qty"}}, Job("A", 1, size=21)),
        ("job,p,Prio\nA,1,hoch", {"columns": {"weight": "Prio"}}, Job("A", 1, weight=3)),
        ("job,p\nA,45:00", {"column_unit": {"p": "mm:ss"}}, Job("A", 0.75)),
        ("job,p,due\nA,1,27-03-26", {"year_first": True}, Job("A", 1, 26 * 24)),
        ("job,p,due\nA,1,46447", {"column_unit": {"due": "hours"}}, Job("A", 1, 46447)),
        (
            "job,p,Ordered,Days\nA,1,2027-03-02,2",
            {"columns": {"release": "Ordered", "lead_time": "Days"}},
            Job("A", 1, 72, release=24),
        ),
    ],
)
def test_what_an_answer_does(table, answer, job):
    assert read(table, **answer)[0].jobs == (job,)


@pytest.mark.parametrize("answer", [{"accept": ["Idx"]}, {"accept_all": True}])
def test_steps_under_an_unknown_header_stay_steps_once_accepted(answer):
    jobs = read("job,p,Idx\nA,3,0\nA,2,1\nB,4,0\nB,1,1", **answer)[0].jobs
    assert [job.after for job in jobs] == [(), ("A/0",), (), ("B/0",)]


def test_a_column_of_machines_can_give_the_ovens():
    instance, _ = read(
        "job,p,Ofen\nA,1,Nord\nB,1,Süd",
        forbidden="Ofen,start,end\nSüd,1,2",
        columns={"ovens": "Ofen"},
    )
    assert instance.ovens == (Oven("Nord"), Oven("Süd"))
    assert (instance.jobs[1].ovens, instance.forbidden[0].oven) == (("Süd",), "Süd")


@pytest.mark.parametrize(
    ("stops", "named"),
    [
        ("Anlage,von,bis\nDrehbank,1,2", "'Anlage'"),
        ("start,end,Recurrence\n1,2,weekly", "'Recurrence'"),
        ("start,end,Logged\n48,50,2027-03-01", "'Logged'"),
        ("Date,Minutes lost\n2027-03-01,30", "'Minutes lost'"),
        ("start,end\n12:00,13:00", "every day"),
    ],
)
def test_questions_about_stops(stops, named):
    (question,) = questions(read(forbidden=stops)[1])
    assert named in question
