"""Dates in all their forms, and stops as people log them."""

from datetime import date, datetime, time

import pytest

from pbsched import InputError
from tests.reading.books import xlsx
from tests.reading.loading import questions, read


def spans(stops, **given):
    instance, _ = read(forbidden=stops, **given)
    return [(i.start, i.end) for i in instance.forbidden]


@pytest.mark.parametrize(
    "text",
    [
        "20270302T1430",
        "202703021430",
        "Di, 02.03.2027 14:30 Uhr",
        "Tue 03/02/2027 2:30 PM",
        "Dienstag, 2. März 2027 14:30",
        "mar. 2 mars 2027 à 14h30",
        "martes, 2 de marzo de 2027 14:30",
        "2027年3月2日 星期二 下午2:30",
        "2027/3/2 14时30分",
        "27/03/02 14:30",
        "46448.604166667",
    ],
)
def test_one_moment_in_many_forms(text):
    assert read(f"job;p;due\nA;1;{text}")[0].jobs[0].due == 38.5


@pytest.mark.parametrize(
    "table",
    [
        "Auftrag;Dauer;Liefertermin;Uhrzeit\nA;1;2027-03-02;14:30",
        "job;p;Hora de entrega;Fecha de entrega\nA;1;2:30 PM;2027-03-02",
        "job;Due;Time;Dauer\nA;2027-03-02;14:30;1",
        "job;p;Due date;Due time\nA;1;2027-03-02 00:00:00;1430",
        xlsx(S=[["job", "p", "交货日期", "交货时间"], ["A", 1, date(2027, 3, 2), time(14, 30)]]),
    ],
    ids=range(5),
)
def test_a_due_date_and_its_time_in_two_columns(table):
    (job,) = read(table)[0].jobs
    assert (job.base_time, job.due) == (1, 38.5)


def test_a_date_that_no_header_places_is_a_doubt():
    assert "'Date'" in questions(read("job;p;Date;Due time\nA;1;2027-03-02;14:30")[1])[0]


def test_a_due_date_with_no_time_beside_it_is_the_days_end():
    table = "job,p,Due date,Due time\nA,1,2027-03-01,8:00\nB,1,2027-03-01,"
    assert [job.due for job in read(table)[0].jobs] == [8, 24]
    with pytest.raises(InputError, match=r"Row 4, due .* there is a time of day"):
        read(table + "\nC,1,,9:00")


def test_the_only_time_is_the_base_time_even_beside_a_date():
    job = read("job,Due date,Time\nA,2027-03-01,1:30")[0].jobs[0]
    assert (job.base_time, job.due) == (1.5, 24)


@pytest.mark.parametrize(
    "stops",
    [
        "Datum;Von;Bis;Grund\n2027-03-02;22:00;06:00;Brenner",
        "Jour;Heure de début;Heure de fin\n2027-03-02;22h00;6h00",
        "Fecha;Inicio;Duración (minutos)\n2027-03-02;10 PM;480",
        "开始日期,开始时间,结束日期,结束时间\n2027-03-02,22:00,2027-03-03,06:00",
        "Start time,Start date,End time,End date\n22:00,2027-03-02,06:00,2027-03-03",
        "Date,From,To\n2027-03-02,22,6",
        "Date,From,To\n46448,22:00,06:00",
        "Date,Time\n2027-03-02,22:00-06:00",
        "Date,Day,From,To\n2027-03-02,Tue,22:00,06:00",
        "start,end\n2027-03-02 22:00,06:00",
        "Date,Shift,Start,End,Reason\n2027-03-02,Night,22:00,06:00,Burner",
        xlsx(S=[["Date", "From", "To"], [datetime(2027, 3, 2), time(22), time(6)]]),
    ],
    ids=range(12),
)
def test_a_stop_through_the_night(stops):
    assert spans(stops) == [(46, 54)]


@pytest.mark.parametrize(
    "stops",
    [
        "Feiertag;Datum\nA;02.03.2027\nB;26.03.2027",
        "2 March 2027\n26 March 2027",
        "Päivä\n20270302\n20270326",
        "From,To\n2027-03-02,\n2027-03-26,2027-03-26",
    ],
)
def test_a_list_of_holidays(stops):
    assert spans(stops) == [(24, 48), (600, 624)]


def test_a_stop_with_a_time_needs_an_end():
    with pytest.raises(InputError, match=r"Row 3, end .*: it has no end"):
        spans("From,To\n2027-03-02,\n2027-03-03 08:00,")


def test_nights_with_no_date():
    assert spans("start,end,every,times\n10 PM,6 AM,24,2", origin="2027-03-01T20:00") == [(2, 10)]
    assert spans("start,end,every\n22:00,06:00,24", origin="2027-03-01T02:00") == [(-4, 4)]
    assert spans("start,end\n22:00,06:00", origin=None) == [(22, 30)]


def test_only_a_sheet_that_speaks_of_stops_is_read_for_its_dates():
    days = [["Name", "Date"], ["x", date(2027, 3, 2)]]
    jobs = [["Order", "Duration", "Planned start", "Planned end"], ["A", 1, 5, 6]]
    assert len(read(xlsx(Orders=jobs, Feiertage=days))[0].forbidden) == 1
    assert read(xlsx(Orders=jobs, Birthdays=days))[0].forbidden == ()


@pytest.mark.parametrize(
    "given",
    [
        {"forbidden": "Schicht;Beginn;Ende\nFrüh;2027-03-01 06:00;2027-03-01 14:00"},
        {"forbidden": "Date,Shift start,Shift end\n2027-03-01,06:00,14:00"},
        {
            "jobs": xlsx(
                S=[["p"], [1]], Turnos=[["Date", "From", "To"], ["2027-03-01", "6:00", "9:00"]]
            )
        },
    ],
    ids=range(3),
)
def test_shifts_are_not_stops(given):
    with pytest.raises(InputError, match="--hours"):
        read(**given)
