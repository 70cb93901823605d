"""Files and links of format 2 must open in every release. Never regenerate data/format2."""

from dataclasses import replace

import pytest

from pbsched import (
    Calendar,
    InputWarning,
    Instance,
    Interval,
    Job,
    Lock,
    Oven,
    Setup,
    Shift,
    read_instance,
)
from pbsched.reading import loading
from pbsched.scenarios import links, pins, scenario
from tests.instances import DATA
from tests.scenarios.test_format_1 import EVERYTHING
from tests.strategies import read

SAVED = DATA / "format2"
DETAILS = {"Customer": "Müller; GmbH", "Priority": "high", "size": "XL", "=1+1": "-1"}
WEEK = Instance(
    [
        Job("=Düse", "1/3", 21.5, 2.5, firm=True, size=2, family="A", details=DETAILS),
        Job("001", 1.125, release=4, details={"batch": "007"}),
    ],
    [Interval(2, 3, "Burner", 168, "always", "service"), Interval(6, 7, kind="unattended")],
    rate=0.05,
    start=1,
    capacity=4,
    objective="total_cost",
    cost_curve=[(0, 0), (0, 50), (4, 90)],
    calendar=Calendar("2026-10-24T06:00", "hour", "Europe/Berlin"),
    name="A week",
    description="The keys of a real week.",
    rate_from="release",
    hours=[Shift("Mon-Fri", "22:00", "06:00"), Shift("Sat,Sun", "06:00", "24:00")],
    outside_hours="unattended",
    horizon=500,
)
SHOP = Instance(
    [
        Job("A", 2, 9, size=3, family="Harden", max_time="7/3", ovens=["Bay 1, left", "=South"]),
        Job("B", 1.5, family="Temper", details={"Machine": "Lathe", "oven": "old"}),
        Job("C", 1, family="Temper", ovens=["=South"]),
    ],
    [Interval(4, 5, "Burner", oven="=South")],
    capacity=4,
    calendar=Calendar("2027-03-01T06:00"),
    name="A shop",
    hours=[Shift("Mon-Fri", "06:00", "22:00"), Shift("Mon", "06:00", "14:00", "=South")],
    ovens=[Oven("Bay 1, left", family="Harden"), Oven("=South", 2, 0, 1)],
    setups=[Setup("Temper", 1), Setup("Temper", "1/3", 3, "Harden")],
    running_cost=0.5,
)
SHOP_PLAN = {"Bay 1, left": [["A"], ["B"]], "=South": [["C"]]}
LOCKED = replace(SHOP, start=3, locked=[Lock(["A"], 0.5, "Bay 1, left")])


def test_a_scenario_a_link_and_pins():
    assert read(SAVED / "scenario.json") == WEEK
    assert scenario.from_data(links.unpack((SAVED / "link.txt").read_text())) == WEEK
    assert pins.load_pins((SAVED / "pins.json").read_text("utf-8")) == [WEEK, EVERYTHING]


def test_the_exports():
    assert read(SAVED / "workbook.xlsx") == WEEK
    assert read(SAVED / "schedule.csv").jobs == WEEK.jobs
    for name in ("schedule.csv", "loads.csv", "workbook.xlsx"):
        assert loading.load_plan(SAVED / name, loading.Options())[0] == [["=Düse"], ["001"]]


def test_saved_work_with_ovens():
    assert read(SAVED / "ovens_scenario.json") == read(SAVED / "ovens_workbook.xlsx") == SHOP
    assert scenario.from_data(links.unpack((SAVED / "ovens_link.txt").read_text())) == SHOP
    assert pins.load_pins((SAVED / "ovens_pins.json").read_text("utf-8")) == [SHOP, WEEK]
    assert read(SAVED / "ovens_schedule.csv").by_name == SHOP.by_name
    for name in ("schedule.csv", "loads.csv", "workbook.xlsx"):
        assert loading.load_plan(SAVED / f"ovens_{name}", loading.Options())[0] == SHOP_PLAN


def test_saved_work_with_locks():
    assert read(SAVED / "locked_scenario.json") == read(SAVED / "locked_workbook.xlsx") == LOCKED
    assert scenario.from_data(links.unpack((SAVED / "locked_link.txt").read_text())) == LOCKED
    with pytest.warns(InputWarning, match="2 rows not marked locked"):
        again = read_instance(SAVED / "ovens_scenario.json", locked=SAVED / "locked_schedule.csv")
    assert again.locked == LOCKED.locked
