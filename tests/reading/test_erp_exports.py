"""What ERP systems export, in other spellings than the files of `tests/data/erp` have."""

import json
from dataclasses import replace
from datetime import datetime

import pytest

from pbsched import InputError, Interval, Job, Oven, Recipe, Setup, Shift
from tests.reading.books import xlsx
from tests.reading.loading import questions, read

RECIPES = "job,p,Rezept\nA,1,Härten\nB,1,Anlassen"


def plain(table, **given):
    instance, said = read(table, **given)
    assert not questions(said)
    return tuple(replace(job, details={}) for job in instance.jobs)


@pytest.mark.parametrize(
    "table",
    [
        "Auftrag;Dauer;Einheit\nA;90;MIN\nB;2;STD",
        "job,Time UoM,Duration\nA,Minute(s),90\nB,Hour(s),2",
        "job,Duration,\nA,5400,sec\nB,7200,sec",
        "job,Duration (h),Unit\nA,90,min\nB,120,min",
        "job,Duration,Customer,Unit\nA,90,X,min\nB,120,X,min",
        "工件,时长,单位\nA,90,分钟\nB,2,小时",
        "job,Zeit bisher (min),Total time (min),Time needed (in min)\nA,,0,90\nB,,0,120",
    ],
)
def test_the_base_time_and_a_unit_beside_it(table):
    jobs = read(table)[0].jobs
    assert [job.base_time for job in jobs] == [1.5, 2]


def test_one_unit_holds_for_the_times_on_its_left():
    assert read("job,Duration,Due,Unit\nA,90,120,min")[0].jobs == (Job("A", 1.5, 2),)


def test_a_weight_in_a_unit_of_mass_is_a_size():
    jobs = read("job,p,Weight,Weight unit\nA,1,700,KG\nB,1,0.5,T", capacity=900)[0].jobs
    assert jobs == (Job("A", 1, size=700), Job("B", 1, size=500))


@pytest.mark.parametrize(("unit", "named"), [("", "no unit"), ("SHIFT", "2 SHIFT")])
def test_a_row_whose_unit_is_missing_or_unknown_is_refused(unit, named):
    with pytest.raises(InputError, match=f"Row 4, base time .*{named}"):
        read(f"job,Duration,Unit\nA,90,min\nB,1,h\nC,2,{unit}")


@pytest.mark.parametrize("words", [("S", "M"), ("Day", "Day")])
def test_words_that_only_resemble_units_are_asked_about(words):
    instance, said = read("job,p,Class\nA,2,{}\nB,3,{}".format(*words))
    assert (instance.jobs[1].base_time, len(questions(said))) == (3, 1)


def test_a_due_day_is_a_count_of_days_unless_it_is_a_date():
    assert plain("job,p,Due day\nA,1,2") == (Job("A", 1, 48),)
    assert plain("job,p,Due day\nA,1,2027-03-02", unit=None) == (Job("A", 1, 48),)


@pytest.mark.parametrize(
    "stops",
    [
        "von;bis;aktiv\n1;2;ja\n3;4;nein",
        "start,end,Cancelled\n1,2,\n3,4,x",
        "start,end,working\n1,2,0.0\n3,4,1.0",
        "start,end,Unavailable\n1,2,yes",
        "start,end,Holiday\n1,2,1\n3,4,0\n5,6,",
        "Block begins,Block ends\n1,2",
    ],
)
def test_only_the_stops_that_count(stops):
    assert read(forbidden=stops)[0].forbidden == (Interval(1, 2),)


MORNING, AFTERNOON = Shift("Mon", "06:00", "12:00"), Shift("Mon", "12:30", "16:00")


@pytest.mark.parametrize(
    "hours",
    [
        "Tag;von;bis;Art\nMo;6:00;16:00;Schicht\nMo;12:00;12:30;Mittagspause",
        "day,from,to,is_working\nMon,6:00,16:00,true\nMon-Fri,12:00,12:30,false",
        "day,from,to,Type\nMon,6:00,12:00,Before lunch\nMon,12:30,16:00,After the break",
        "day,from,to,Disabled\nMon,6:00,12:00,0\nMon,12:30,16:00,0\nMon,0:00,24:00,1",
        "day,from,to\nMon,6:00,12:00\nMon,12:30,16:00\nTue,closed,closed\nWed,,",
        "Jour de la semaine;Heure de début;Heure de fin\nlundi;6h00;12h00\nlundi;12h30;16h00",
        "Day,Opening starts,Opening ends\nMon,6:00,12:00\nMon,12:30,16:00",
        "Mo;Di;Mi;Do;Fr;von;bis\nx;;;;;6:00;12:00\nx;;;;;12:30;16:00",
        'Mon,Tue,Wed\n"6:00-12:00, 12:30-16:00",closed,',
        'Day,Hours\nMonday,"6:00-12:00, 12:30-16:00"\nTuesday,Closed',
        "Day,Mon,Mon,Tue\nFrom,6:00,12:30,\nTo,12:00,16:00,",
        "Day,Start,End,Break start,Break end\nMon,6:00,16:00,12:00,12:30",
        "day;from;to\nMon;6,0;12,0\nMon;12,5;16,0",
        "day,from,to\nMon,6.00,12.00\nMon,12.30,16.00",
        "day,from,to\nMon,0.25,0.5\nMon,0.520833333,0.666666667",
    ],
)
def test_opening_hours_in_many_shapes(hours):
    assert read(hours=hours)[0].hours == (MORNING, AFTERNOON)


def test_a_break_in_the_night_moves_the_rest_of_its_shift_to_the_next_day():
    hours = "day,from,to,Type\nSun,22:00,6:00,Night\nMon,2:00,2:30,Break"
    assert read(hours=hours)[0].hours == (
        Shift("Sun", "22:00", "02:00"),
        Shift("Mon", "02:30", "06:00"),
    )


@pytest.mark.parametrize(
    "hours",
    [
        "Date,From,To\n2027-03-06,22:00,06:00",
        "shift_start,shift_end\n2027-03-06 22:00,2027-03-07 06:00",
        xlsx(A=[["Start", "End"], [datetime(2027, 3, 6, 22), datetime(2027, 3, 7, 6)]]),
    ],
    ids=range(3),
)
def test_opening_hours_with_dates(hours):
    assert read(hours=hours)[0].hours == (Shift("2027-03-06", "22:00", "06:00"),)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"hours": "day,from,to,Enabled\nMon,6:00,14:00,no"}, "Row 2: it is closed"),
        (
            {"hours": "oven,day,from,to,Active\nN,Mon,6,14,1\nS,Mon,6,14,0", "ovens": "oven\nN\nS"},
            "Row 3: it is closed",
        ),
        (
            {"hours": "day,from,to,Kind\nMon,6:00,14:00,\n2027-03-08,8:00,9:00,Closed"},
            "Row 3: .* forbidden intervals",
        ),
        ({"hours": "Day,Closed from,Closed to\nMon,22:00,6:00"}, "no from and to column"),
        ({"jobs": "job,p,Due (UTC)\nA,1,2027-03-02 10:00"}, "--zone"),
        ({"hours": "start,end\n2027-03-06 06:00,2027-03-08 06:00"}, "Row 2, to.*24 hours"),
        ({"ovens": "Oven,Recipes\nN,Härten"}, "No oven that 'B' may use allows .*'Anlassen'"),
    ],
)
def test_what_cannot_be_held_is_refused(given, words):
    with pytest.raises(InputError, match=words):
        read(**{"jobs": RECIPES} | given)


@pytest.mark.parametrize(
    ("text", "meant", "other"), [("7.5", "07:30", "h:mm"), ("7.50", "07:50", "h")]
)
def test_hours_that_may_be_decimal_are_asked_about(text, meant, other):
    hours = f"day,from,to\nMon,{text},16"
    instance, said = read(hours=hours)
    assert (instance.hours[0].from_, len(questions(said))) == (meant, 1)
    instance, said = read(hours=hours, column_unit={"from": other})
    assert ({meant, instance.hours[0].from_}, questions(said)) == ({"07:30", "07:50"}, [])


def test_the_columns_of_ovens():
    ovens = "Anlage Nr;Name;Batch capacity;Stundensatz;Zulässige Rezepte\n"
    ovens += "4711;Nord;2;60;härten\n4712;Süd;3;120;"
    instance, said = read(
        "job,p,Rezept,Ofen\nA,1,Härten,\nB,1,Anlassen,\nC,1,Härten,4711",
        ovens=ovens,
        forbidden="Anlage,von,bis\n4712,1,2",
        unit="minute",
        columns={"size": None},
    )
    assert instance.ovens == (Oven("Nord", 2, 1), Oven("Süd", 3, 2))
    assert [job.ovens for job in instance.jobs] == [None, ("Süd",), ("Nord",)]
    assert Recipe("Anlassen", ovens=["Süd"]) in instance.recipes
    assert (instance.forbidden[0].oven, len(questions(said))) == ("Süd", 2)


@pytest.mark.parametrize("header", ["Zustand", "In service", "Käytössä"])
def test_ovens_that_may_be_out_of_use_are_asked_about(header):
    ovens = f"Oven,{header}\nN,yes\nS,no"
    (question,) = questions(read(ovens=ovens)[1])
    assert f"'{header}'" in question
    assert read(ovens=ovens, only={header: "yes"})[0].ovens == (Oven("N"),)


def test_ranks_become_weights():
    def weights(header, **given):
        instance, said = read(f"job,p,{header}\nA,1,1\nB,1,2\nC,1,5", **given)
        return [job.weight for job in instance.jobs], len(questions(said))

    assert weights("Prio (1 = hoch)") == ([5, 4, 1], 1)
    assert weights("Priority") == ([1, 2, 5], 1)
    assert weights("Priority", columns={"rank": "Priority"}) == ([5, 4, 1], 0)
    assert weights("Priority", columns={"weight": "Priority"}) == ([1, 2, 5], 0)


def test_a_penalty_for_each_day_is_a_weight_for_each_hour():
    assert read("job,p,Late penalty per day\nA,1,48")[0].jobs == (Job("A", 1, weight=2),)


def test_long_headers_of_setups():
    setups = "Previous recipe code;Next recipe code;Changeover time (min)\nHärten;Anlassen;30"
    assert read(RECIPES, setups=setups)[0].setups == (Setup("Anlassen", 0.5, from_="Härten"),)


def test_a_scenario_with_one_family_in_two_spellings_opens_as_it_is_with_a_warning():
    jobs = [{"base_time": 1, "family": name} for name in ("Soft anneal", "SOFT  ANNEAL")]
    instance, (said,) = read(json.dumps({"jobs": jobs}))
    assert "'Soft anneal' and 'SOFT  ANNEAL'" in said
    assert len({job.family for job in instance.jobs}) == 2


@pytest.mark.parametrize("setups", [None, "to,time\nHärten,1"])
def test_a_misspelt_last_family_gets_a_warning(setups):
    said = read(RECIPES, ovens="Oven,Last family\nN,Härtn", setups=setups)[1]
    assert [line for line in said if "'Härtn'" in line and "Perhaps 'Härten'" in line]


@pytest.mark.parametrize("headers", ["Start (UTC),End (UTC)", "start_utc,end_utc"])
def test_a_header_may_say_that_its_times_are_in_utc(headers):
    stops = f"{headers}\n2027-03-02 10:00,2027-03-02T12:00:00Z"
    assert read(forbidden=stops, zone="Asia/Shanghai")[0].forbidden == (Interval(42, 44),)


def test_weeks_of_the_year():
    table = "job,p,Delivery week,Release KW\nA,1,10,KW 10"  # From 8 to 14 March.
    instance, said = read(table, columns={"release": "Release KW"})
    assert (instance.jobs[0], len(questions(said))) == (Job("A", 1, 14 * 24, release=7 * 24), 2)
    assert read(table, column_unit={"Delivery week": "weeks"})[0].jobs[0].due == 1680
    assert plain("job,p,Due (weeks)\nA,1,2") == (Job("A", 1, 336),)


@pytest.mark.parametrize("word", ["Gesamtergebnis", "Total général", "Итого"])
def test_a_pivot_tables_total_is_no_job(word):
    assert len(read(f"job,p\nA,2\nB,3\n{word},5")[0].jobs) == 2


@pytest.mark.parametrize(
    "table", ["oven_id,name\rF1,East", "oven_id, name\nF1, East", "```csv\nname\nEast\n```"]
)
def test_a_header_that_is_a_name_as_a_whole_is_still_split(table):
    assert read(ovens=table)[0].ovens == (Oven("East"),)


def test_ovens_may_have_bars_between_them():
    assert read("job,p,ovens\nA,1,N|S", ovens="oven\nN\nS")[0].jobs[0].ovens == ("N", "S")


def test_a_table_of_one_row_does_not_run_across():
    stops = "Machine,Last service,Next service\nA,2027-02-02,2027-03-02"
    instance, _ = read(forbidden=stops, columns={"start": "Next service"})
    assert instance.forbidden == (Interval(24, 48),)
