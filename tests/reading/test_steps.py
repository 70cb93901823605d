"""Tables with a row a step, recipes, times by oven and lots."""

from dataclasses import replace
from fractions import Fraction

import pytest

from pbsched import InputError, Job, read_instance, solve
from pbsched.scenarios import scenario
from pbsched.writing import csv_files, workbook
from tests.cli.running import run
from tests.instances import routes, seeds
from tests.reading.loading import questions, read

OVENS = "name,capacity,baskets\nNorth,800,4\nSouth,600,6"
RECIPES = "recipe,family,base_time,max_wait\nHT-4,Harden,3,\nHT-4,Temper,2,4\nSR,,5,"


def links(instance):
    return {job.name: (job.order, *job.after) for job in instance.jobs}


def test_a_row_a_step_gives_orders_and_names_whatever_the_order_of_the_rows():
    instance, said = read("Order,Op,Hours,Due\nA,0020,2,30\nB,10,1,9\nA,10,3,12\nA,100,1,")
    assert links(instance) == {
        "A/20": ("A", "A/10"),
        "B/10": ("B",),
        "A/10": ("A",),
        "A/100": ("A", "A/20"),
    }
    assert [job.due for job in instance.jobs] == [30, 9, 30, 30]
    assert any("the last step's is the order's: A." in line for line in said)
    assert not questions(said)


def test_steps_keep_names_of_their_own_and_take_their_size_from_the_one_before():
    instance, _ = read("Job,Order,Step,p,Size\nx,A,1,2,5\ny,A,2,1,", capacity=9)
    assert links(instance) == {"x": ("A",), "y": ("A", "x")}
    assert [job.size for job in instance.jobs] == [5, 5]


@pytest.mark.parametrize(
    ("table", "header"),
    [
        ("Job,Order,p\nx,A,2\ny,A,1\nz,B,1", "Order"),  # There is no column of steps.
        ("Order,Seq,p\nA,1,2\nA,2,1\nB,3,1", "Seq"),  # It numbers the table's rows.
    ],
)
def test_what_may_not_be_steps_stays_a_detail_and_gets_a_question(table, header):
    instance, said = read(table)
    assert not instance.orders.are_linked
    assert header in instance.detail_headers
    assert [f"'{header}'" in line for line in questions(said)] == [True]


def test_a_column_after_counts_only_if_it_names_jobs():
    assert links(read("name,p,after,order\nx,1,,A\ny,1,x,A")[0]) == {"x": ("A",), "y": ("A", "x")}
    assert read("name,p,After\nx,1,oil\ny,1,air")[0].detail_headers == ["After"]


@pytest.mark.parametrize(
    ("table", "columns", "words"),
    [
        ("Order,Op,p\nA,10,2\nA,,1", {"step": "Op"}, "Row 3, step .* a row with no step"),
        ("name,p,after\nx,1,y\ny,1,x", {}, "in a circle: '[xy]' and '[xy]'"),
        ("Order,Op,p,Min wait,Max wait\nA,1,2,,\nA,2,1,3,1", {}, "Row 3, longest wait.*below"),
        ("Order,Op,p,Weight\nA,1,2,3\nA,2,1,4", {}, "Order 'A' has weight 3 on 'A/1' and 4 on"),
    ],
)
def test_bad_steps_are_refused_by_their_rows(table, columns, words):
    with pytest.raises(InputError, match=words):
        read(table, columns=columns)


def test_recipes_give_an_export_with_no_times_its_steps():
    instance, said = read("Order,Recipe,kg\nA,ht-4,5\nB,SR,1", recipes=RECIPES, capacity=9)
    assert [(j.name, j.family, j.base_time, j.max_wait, j.size) for j in instance.jobs] == [
        ("A/10", "Harden", 3, None, 5),
        ("A/20", "Temper", 2, 4, 5),
        ("B", "SR", 5, None, 1),
    ]
    assert (len(instance.recipes), questions(said)) == (3, [])
    with pytest.raises(InputError, match="Row 2, base time: it is empty, and no recipe 'X' gives"):
        read("Order,Recipe\nA,X", recipes=RECIPES)
    with pytest.raises(InputError, match="--recipes"):
        read("Order,Recipe\nA,X")


def test_a_recipe_fills_only_what_a_step_lacks():
    table = "Order,Op,Recipe,p\nA,10,Harden,3\nA,20,Temper,7\nB,10,HT-4,\nB,20,HT-4,1"
    instance, _ = read(table, recipes=RECIPES + "\nTemper,,2,6")
    assert [(j.family, j.base_time, j.max_wait) for j in instance.jobs] == [
        ("Harden", 3, None),
        ("Temper", 7, 6),
        ("Harden", 3, None),
        ("Temper", 1, 4),
    ]


def test_a_cell_of_ovens_may_give_their_times_unless_that_is_an_ovens_name():
    table = 'name;ovens\nx;North: 3,5, South: 1:30\ny;"South: 90 min"'
    x, y = read(table, ovens=OVENS, decimal=",")[0].jobs
    assert (x.ovens, {**x.oven_times}) == (("North", "South"), {"North": 3.5, "South": 1.5})
    assert (y.ovens, y.base_time) == (("South",), 1.5)
    (job,) = read("name,p,ovens\nx,2,Hall: 1", ovens="name\nHall: 1")[0].jobs
    assert (job.ovens, job.base_time, {**job.oven_times}) == (("Hall: 1",), 2, {})


def test_an_order_that_is_too_large_is_split_by_its_tightest_step_in_whole_pieces():
    table = "Order,Op,p,kg,Qty,Oven\nW,10,3,1900,19,North\nW,20,2,1900,19,South\nV,10,1,5,1,North"
    with pytest.raises(InputError, match=r"'W' into 4 lots.*--split"):
        read(table, ovens=OVENS)
    instance, said = read(table, ovens=OVENS, split=True)
    assert [*links(instance).items()][2:4] == [("W#2/10", ("W",)), ("W#2/20", ("W", "W#2/10"))]
    firsts = [job for job in instance.jobs if job.order == "W" and not job.after]
    assert [(job.size, job.details["Qty"]) for job in firsts] == [(600, "6")] * 3 + [(100, "1")]
    assert "Split 'W' into 4 lots." in said


def test_baskets_split_an_order_too_and_what_follows_it_waits_for_every_lot(tmp_path):
    (jobs := tmp_path / "jobs.csv").write_text("name,p,space,after\nx,1,10,\ny,1,1,x")
    saved = tmp_path / "saved.json"
    assert run("solve", jobs, "--space-capacity", 4, "--split", "--save", saved).exit_code == 0
    instance = read_instance(saved)
    assert [job.space for job in instance.jobs] == [4, 4, 2, 1]
    assert instance.jobs[-1].after == ("x#1", "x#2", "x#3")


def test_a_schedule_of_an_earlier_release_keeps_its_detail_named_order():
    instance, _ = read("job,p\nx,1\ny,2")
    rows = [row | {"order": "7"} for row in solve(instance).schedule.rows()]
    again = read_instance(csv_files.to_csv(rows), origin="2027-03-01")
    assert [(job.order, {**job.details}) for job in again.jobs] == [(None, {"order": "7"})] * 2


@pytest.mark.filterwarnings("ignore::pbsched.InputWarning")
@pytest.mark.parametrize("seed", seeds(8, 40))
def test_steps_come_back_whole_from_every_file(seed):
    recipes = read(recipes=RECIPES)[0].recipes
    instance = replace(routes(seed), recipes=recipes)
    assert read_instance(scenario.dumps(instance).encode()) == instance
    if (result := solve(instance)).schedule:
        assert read_instance(workbook.to_xlsx(result)) == instance
        calendar = instance.calendar
        given = {"origin": calendar.origin, "zone": calendar.zone}
        again = read_instance(csv_files.to_csv(result.schedule.rows()), **given)
        assert again.by_name == instance.by_name


def test_times_by_oven_survive_any_name():
    job = Job("x", 1, oven_times={'Hall: 1, "old"': Fraction(1, 3), "2,5": 2})
    instance = replace(read()[0], jobs=[job], ovens=[{"name": name} for name in job.oven_times])
    assert read_instance(workbook.to_xlsx(solve(instance))).jobs == (job,)


def test_a_column_of_recipes_in_another_table_names_no_jobs_recipe():
    tables = {"recipes": "recipe,time\nHT,3", "forbidden": "start,end,Recipe\n1,2,HT"}
    instance, said = read("job,recipe\nA,HT", **tables)
    assert (instance.jobs[0].base_time, len(instance.forbidden)) == (3, 1)
    assert "'Recipe'" in " ".join(said)


def test_a_release_that_contradicts_its_time_of_day_is_refused_beside_a_lead_time():
    columns = {"release_clock": "at", "lead_time": "lead"}
    with pytest.raises(InputError, match="has another time than '09:00'"):
        read("job,p,release,at,lead\nA,1,2027-03-02 08:00,09:00,4", columns=columns)
