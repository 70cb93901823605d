"""Tables of ovens and set-ups, columns that name an oven, and `only`."""

import pytest

from pbsched import InputError, Instance, Interval, Job, Oven, Result, Setup, evaluate
from pbsched.cells.names import names_in, names_text
from pbsched.reading import loading
from pbsched.writing import workbook
from tests.reading.books import xlsx
from tests.reading.loading import PLANNERS, accepted

JOBS = "job,time,family\nx,1,A\ny,2,B"
OVENS = "Furnace,Capacity (kg)\nNorth,5\nSouth,"
CHANGES = {Setup("B", 1, from_="A"), Setup("A", 2, from_="B")}


def load(source=JOBS, **given):
    instance, notes = accepted(source, **given)
    return instance, "\n".join(notes)


def test_names_in_one_cell():
    assert names_in('North,South , "Bay 1, left",') == ("North", "South", "Bay 1, left")
    awkward = ('"a"', 'b"', "c,d", "e\nf", ",")
    assert names_in(names_text(awkward)) == awkward


def test_ovens_and_the_columns_that_name_them():
    instance, _ = load(
        'job,time,Max time (min),Machine\nx,1,90,"North, South"\ny,2,,',
        ovens="Oven,Capacity,Cost per day,Free from\nNorth,5,48,2\nSouth,,,\nTotal,5,,",
        forbidden="machine,start,end\nSouth,1,2",
        unit="hour",
    )
    assert instance.ovens == (Oven("North", 5, 2, 2), Oven("South"))
    assert instance.jobs == (Job("x", 1, max_time=1.5, ovens=["North", "South"]), Job("y", 2))
    assert instance.forbidden == (Interval(1, 2, oven="South"),)


@pytest.mark.parametrize(
    "table",
    [
        "from,to,time\nA,B,1\nB,A,2",
        "Previous;Next;Set-up (min)\nA;B;60\nB;A;120",
        ",A,B\nA,-,1\nB,2,",
        "From / To (min),B,A\nA,60,\nB,,120",
        "to\\from,A,B\nA,,2\nB,1,",
        "Set-up minutes\n\n,,To\n,,A,B\nFrom,A,,60\n,B,120,",
        "Set-up times\nFamily,A,B\nA,,1\nB,2,",
        ",A,B,Total\nA,,1,1\nB,2,,2\nTotal,2,1,3",
        ",,From\n,,A,B\nTo,A,,2\n,B,1,",
    ],
)
def test_setups_as_a_list_or_a_matrix(table):
    assert set(load(setups=table)[0].setups) == CHANGES


def test_costs_any_family_and_a_family_that_no_job_has():
    assert load(setups="Cost,A,B\nA,,7\nB,,")[0].setups == (Setup("B", 0, 7, "A"),)
    instance, notes = load(setups="from,to,cost\n*,b,3\n*,C,1")
    assert instance.setups == (Setup("B", cost=3), Setup("C", cost=1))
    assert "no job has do nothing: 'C'." in notes


@pytest.mark.parametrize(
    "changes",
    [
        [["From", "To", "Time (min)"], ["A", "B", 60], ["B", "A", 120]],
        [[None, "A", "B"], ["A", None, 1], ["B", 2]],
    ],
)
def test_one_workbook_holds_all_the_tables(changes):
    book = xlsx(
        Changeovers=changes,
        Furnaces=[["Name", "Capacity"], ["North", 5]],
        Orders=[["Job", "Time", "Family", "Oven"], ["x", 1, "A", "North"], ["y", 2, "B"]],
        Stops=[["Oven", "From", "To"], ["North", 3, 4]],
        Shifts=[["Oven", "Days", "From", "To"], ["North", "Mon", "6:00", "14:00"]],
    )
    instance, _ = load(book, origin="2027-03-01")
    assert (set(instance.setups), instance.ovens) == (CHANGES, (Oven("North", 5),))
    assert instance.jobs[0] == Job("x", 1, family="A", ovens=["North"])
    assert (instance.forbidden[0].oven, instance.hours[0].oven) == ("North", "North")


@pytest.mark.parametrize(
    "rows",
    [
        [["job", "time", "setup"], ["x", 1, 1], ["y", 1, 1]],
        [["recipe", "time", "setup"], ["A", 1, 1], ["B", 1, 1]],
        [["job", "from", "to", "time"], ["x", "Store", "Yard", 1], ["y", "Yard", "Store", 1]],
        [["oven", "capacity", "time"], ["North", 5, 1], ["North", 5, 1]],
    ],
)
def test_a_job_list_is_not_taken_for_ovens_or_setups(rows):
    instance, _ = load(xlsx(Oven=rows), accept="setup")
    assert ([j.base_time for j in instance.jobs], instance.ovens, instance.setups) == (
        [1, 1],
        (),
        (),
    )


def test_a_column_of_machines_is_a_doubt_until_ovens_are_listed():
    instance, notes = load(PLANNERS / "two_machines.csv", origin="2027-03-01")
    assert instance.jobs[1] == Job("Hub", 9, ovens=["Lathe"])
    one = load(PLANNERS / "two_machines.csv", accept="machine")[0]
    assert one.jobs[1] == Job("Hub", 9, details={"machine": "Lathe"})
    assert "--only 'machine=Oven 1'" in notes
    assert "--only machine=Lathe" in notes


def test_only_keeps_the_rows_and_the_stops_of_all_ovens():
    stops = "Machine,start,end\nLathe,1,2\noven 1,3,4\n,5,6"
    instance, notes = load(
        PLANNERS / "two_machines.csv", forbidden=stops, only={"machine": "Oven 1"}
    )
    assert [job.name for job in instance.jobs] == ["Gear"]
    assert instance.forbidden == (Interval(3, 4), Interval(5, 6))
    assert "left out 1 row" in notes
    assert "--only" not in notes


def test_a_footer_does_not_become_an_oven_unnoticed():
    instance, notes = load(ovens=OVENS + "\n```")
    assert [oven.name for oven in instance.ovens] == ["North", "South"]
    assert "counts as an oven too: 'South'" in notes


def test_a_chosen_column_goes_to_the_table_that_has_it():
    instance, _ = load("Tag,time\nx,1", ovens=OVENS, columns={"name": "Tag"})
    assert (instance.jobs[0].name, instance.ovens[0].name) == ("x", "North")
    assert load(ovens="Unit\nU1", columns={"name": "Unit"})[0].ovens == (Oven("U1"),)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"setups": ",A,B\nA,,x\nB,2,"}, "Row 2, column C: 'x'"),
        ({"setups": "To,A,B\nA,,1\nB,2,"}, "its rows or its columns"),
        ({"setups": "from,to,time\nA,B,1\nA,B,2"}, "Row 3: .* in row 2 already"),
        ({"setups": "from,to\nA,B"}, "no time column"),
        ({"ovens": OVENS + "\nNorth,1"}, "Row 4: the oven 'North'"),
        ({"source": OVENS}, "Give it with --ovens"),
        ({"source": "job,time,oven\nx,1,East", "ovens": OVENS}, "no oven 'East'"),
        ({"source": "job,time,max_time\nx,4,3"}, "Row 2, longest time .*'3' is below"),
        ({"only": {"line": "1"}}, "no table has a column 'line'"),
        ({"only": {"family": "C"}}, "holds 'A' and 'B'"),
    ],
)
def test_what_is_refused(given, words):
    with pytest.raises(InputError, match=words):
        load(**given)


def test_a_plan_by_oven():
    table, options = b"job,batch,Furnace\nx,2,N\ny,1,S\nz,1,N", loading.Options()
    assert loading.load_plan(table, options)[0] == {"N": [["z"], ["x"]], "S": [["y"]]}
    assert loading.load_plan(table, options, has_ovens=False)[0] == [["y", "z"], ["x"]]
    with pytest.raises(InputError, match=r"Row 5, oven .*empty"):
        loading.load_plan(table + b"\nw,3,", options)


def test_our_workbooks_ovens_are_not_taken_from_its_results():
    instance = Instance([Job("x", 2)], ovens=[Oven("North", 5, 3, family="A"), Oven("South")])
    book = workbook.to_xlsx(Result.of(evaluate(instance, {"North": [["x"]]})))
    assert load(book) == (instance, "")
