"""An export is merged: it never overwrites what the planner has typed, promised or recorded."""

from dataclasses import replace

import pytest

from pbsched import InputError, Interval, Job, evaluate, promise, solve, update
from pbsched.days import events
from pbsched.model.checks import FOR_GOOD
from pbsched.scenarios import links, scenario
from pbsched.ui.workspace.snapshot import Snapshot
from pbsched.writing import workbook
from tests import strategies
from tests.days.test_update import table, times, warned
from tests.reading.loading import read

HEAD = "Order,Hours,Due,Status"


def export(**rows):
    """A, B and C take 4 h and are released. A row of None is left out."""
    rows = dict.fromkeys("ABC", "4,90,Released") | rows
    return table(*(f"{name},{row}" for name, row in rows.items() if row), header=HEAD)


@pytest.fixture
def shop():
    """They run one by one, from 0, 4 and 8."""
    instance, _ = read(export(), capacity=1, origin=None, objective="total_tardiness")
    return replace(instance, plan=[["A"], ["B"], ["C"]])


def typed(instance, name, **cells):
    jobs = [replace(job, **cells) if job.name == name else job for job in instance.jobs]
    return replace(instance, jobs=jobs)


def in_use(state):
    return state.kept.scenario("user")


@pytest.mark.parametrize(
    ("mine", "exported", "options", "expected"),
    [
        (4, 4, {}, 4),
        (5, 4, {}, 5),
        (4, 6, {}, 6),
        (6, 6, {}, 6),
        (5, 6, {"accept_all": True}, 5),
        (5, 6, {"prefer": {"C.base_time": "mine"}}, 5),
        (5, 6, {"prefer": {"C.base_time": "export"}}, 6),
    ],
)
def test_each_cell_has_three_values(shop, mine, exported, options, expected):
    orders = export(C=f"{exported},90,Released")
    found = update(typed(shop, "C", base_time=mine), 0, orders, **options).instance
    assert found.by_name["C"].base_time == expected
    assert update(found, 0, orders).instance == found  # It is not asked again.


def test_a_cell_that_both_have_changed_is_a_question_with_both_values(shop):
    with pytest.raises(InputError, match=r"to 5\. The export now has 6\..*--prefer C.base_time="):
        update(typed(shop, "C", base_time=5), 0, export(C="6,90,Released"))


def test_a_promised_order_stays_until_the_export_has_listed_it_and_keeps_its_date(shop):
    offer = promise(shop, Job("N", 2)).rush
    shop = typed(offer.result.schedule.scenario("solver"), "N", due=offer.end, firm=True)
    shop = update(shop, 0, export()).instance
    found = update(shop, 0, export(N="2,60,Released"))
    assert (found.instance.by_name["N"].due, times(found)["N"][1]) == (2, 2)
    assert "N stays promised for 2. The export has 60." in warned(found)
    later = update(found.instance, 0, export(N="2,70,Released")).instance
    assert (later.by_name["N"].due, later.by_name["N"].firm) == (2, True)
    assert update(later, 0, export()).changes["left"] == ["N"]


def test_a_typed_order_leaves_when_the_planner_says_so(shop):
    shop = replace(shop, jobs=[*shop.jobs, Job("N", 1)], plan=[["A"], ["B"], ["C"], ["N"]])
    assert update(shop, 0, export()).changes["left"] == []
    assert update(shop, 0, export(), status={"N": "cancelled"}).changes["left"] == ["N"]


def test_a_lost_load_is_run_again_though_the_export_still_says_that_it_is_in_process(shop):
    orders = export(A="4,90,In process")
    shop = update(shop, 1, orders, keep=True).instance
    shop = in_use(events.with_breakdown(evaluate(shop), Interval(2, 10), 2, lost=True))
    assert times(update(shop, 5, orders, keep=True))["A"] == (10, 14, False)


def test_a_load_on_record_is_not_listed_again_though_the_export_still_says_released(shop):
    assert times(update(shop, 2, export(), keep=True))["A"] == (2, 6, False)  # Only assumed.
    shop = in_use(events.with_event(evaluate(shop), 1, events.WENT_IN, 1, 1))
    for now in (2, 6):
        shop = (found := update(shop, now, export(), keep=True)).instance
        assert times(found)["A"] == (1, 5, True)


@pytest.mark.parametrize("word", ["On hold", "Blocked"])
def test_an_order_on_hold_is_listed_and_comes_back_with_what_was_typed(shop, word):
    held = update(typed(shop, "B", weight=7), 0, export(B=f"4,90,{word}"))
    assert (held.held, [*times(held)], held.changes["left"]) == (("B",), ["A", "C"], [])
    assert update(held.instance, 0, export(B=f"4,90,{word}"), status={"B": "waiting"}).held == ()
    assert update(held.instance, 0, export()).instance.by_name["B"].weight == 7


def test_a_row_with_no_status_that_has_ended_is_a_question_once():
    orders = table("A,4", "B,4", "C,4", header="Order,Hours")
    shop = replace(read(orders, capacity=1, origin=None)[0], plan=[["A"], ["B"], ["C"]])
    with pytest.raises(InputError, match=r"by the plan has ended: A\..*--lists-finished"):
        update(shop, 5, orders)
    assert not times(update(shop, 5, orders, lists_finished=False))["A"][2]
    later = update(update(shop, 5, orders, lists_finished=True).instance, 9, orders)
    assert [times(later)[name] for name in "AB"] == [(0, 4, True), (4, 8, True)]


def test_a_firm_date_that_cannot_hold_leaves_a_plan_in_which_the_others_do(shop):
    shop = typed(typed(shop, "B", due=8, firm=True), "C", due=12, firm=True)
    found = update(shop, 0, export(B="9,90,Released"))
    assert (found.unmet, found.result.schedule.missed) == (("B",), ["B"])
    assert times(found)["C"][1] <= 12
    assert solve(found.instance).status == "infeasible"


FILES = {
    "scenario": lambda result: strategies.read(scenario.dumps(result.instance).encode()),
    "workbook": lambda result: strategies.read(workbook.to_xlsx(result.result)),
    "link": lambda result: Snapshot.from_data(
        links.unpack(Snapshot.of(result.instance).link), []
    ).scenario(),
}


@pytest.mark.parametrize("reopened", FILES.values(), ids=FILES)
def test_what_is_remembered_outlasts_a_file_and_no_number_is_used_twice(shop, reopened):
    found = update(typed(shop, "A", base_time=5), 0, export(B="4,90,On hold", C=None), keep=True)
    later = update(reopened(found), 0, export(C=None, N="1,90,Released"), keep=True)
    schedule = later.result.schedule
    numbers = {b.names[0]: n for b, n in zip(schedule.batches, schedule.numbers, strict=True)}
    assert (numbers.pop("A"), sorted(numbers.values())) == (1, [4, 5])
    assert later.instance.by_name["A"].base_time == 5


def test_orders_wait_for_an_oven_that_is_down_and_the_other_ovens_go_on():
    rows = ["A,10,2,H", "A,20,2,T", "B,10,3,H", "C,10,4,T", "D,10,1,H", "D,20,1,T"]
    header = "Order,Op,Hours,Oven,Status"
    orders = table(*(f"{row}," + "running" * (row[0] == "C") for row in rows), header=header)
    shop, _ = read(orders, ovens="name,capacity\nH,1\nT,1", origin=None)
    plan = {"H": [["A/10"], ["B/10"], ["D/10"]], "T": [["C/10"], ["A/20"], ["D/20"]]}
    stop = Interval(1, FOR_GOOD, oven="T")
    down = in_use(events.with_breakdown(evaluate(shop, plan), stop, 1, lost=True))
    found = update(down, 1.5, orders, keep=True)
    assert (times(found), {*found.held}) == (
        {"A/10": (0, 2, True), "B/10": (2, 5, False)},
        {*"ACD"},
    )
    back = replace(found.instance, forbidden=[replace(stop, end=6)])
    found = update(back, 1.5, orders)
    assert (len(times(found)), found.held, times(found)["C/10"][0] >= 6) == (6, (), True)


def test_a_step_that_is_held_or_released_raises_no_false_alarm():
    rows = [f"A,{k},1,0.5,Released" for k in range(1, 6)] + ["B,1,9,99,Released"]
    orders = table(*rows, header="Order,Op,Hours,Due,Status")
    shop = solve(read(orders, capacity=1, origin=None)[0]).schedule.scenario("solver")
    held = update(
        shop, 2, orders.replace(b"0.5,Released", b"0.5,On hold").replace(b"99,R", b"98,R")
    )
    assert ("A/1" in warned(held), held.held) == (False, ("A",))
    assert "old export" not in warned(update(held.instance, 3, orders))
