"""Files and links of format 1 must open in every release. Never regenerate data/format1."""

from pbsched import Calendar, Instance, Interval, Job, evaluate, opening, read_instance
from pbsched.reading import loading
from pbsched.scenarios import links, pins, scenario
from pbsched.ui.workspace.draft import Draft
from pbsched.writing import csv_files
from tests.instances import DATA

SAVED = DATA / "format1"
EVERYTHING = Instance(
    [
        Job("=Düse", "1/3", "9.00000000000000000001", 2.5, firm=True, size=2, family="A"),
        Job("001", 1.125, release=4),
    ],
    [Interval(16, 24, "Night", every=24, times=3), Interval(2, 3)],
    rate=0.05,
    start=1,
    capacity=4,
    objective="total_cost",
    cost_curve=[(0, 0), (0, 50), (4, 90)],
    calendar=Calendar("2027-01-04T06:00", "hour"),
    name="Everything",
    description="Every key of format 1.",
)


def test_a_scenario_a_link_and_pins():
    assert read_instance(SAVED / "scenario.json") == EVERYTHING
    assert scenario.from_data(links.unpack((SAVED / "link.txt").read_text())) == EVERYTHING
    assert pins.load_pins((SAVED / "pins.json").read_text("utf-8")) == [EVERYTHING]


def test_a_link_to_unfinished_tables():
    draft = Draft.from_data(links.unpack((SAVED / "unfinished_link.txt").read_text()))
    assert (draft.rate, draft.jobs[0][:2]) == ("fast", ("=Düse", "1/3"))


def test_the_exports():
    assert opening.load(SAVED / "workbook.xlsx", loading.Options())[0] == EVERYTHING
    assert read_instance(SAVED / "schedule.csv").jobs == EVERYTHING.jobs
    assert loading.load_plan(SAVED / "schedule.csv", loading.Options())[0] == [["=Düse"], ["001"]]


def test_the_schedules_csv_is_still_written_as_it_was():
    schedule = evaluate(EVERYTHING, [["=Düse"], ["001"]])
    saved = (SAVED / "schedule.csv").read_bytes()
    assert csv_files.to_csv(schedule.rows()) == saved
