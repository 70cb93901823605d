"""Files and links of format 3 must open in every release. Never regenerate data/format3."""

import json

from pbsched import evaluate
from pbsched.scenarios import links, pins, scenario
from pbsched.ui.storage import parts
from pbsched.ui.workspace.state import first
from tests.instances import DATA
from tests.scenarios.test_format_2 import LOCKED, SHOP_PLAN, WEEK
from tests.strategies import read

SAVED = DATA / "format3"
MINE, SOLVERS = (LOCKED, SHOP_PLAN, "user"), (WEEK, [["=Düse"], ["001"]], "solver")


def whole(instance):
    return instance, evaluate(instance).plan, instance.planned_by


def test_a_plan_in_a_scenario_a_link_pins_and_workbooks():
    assert whole(read(SAVED / "scenario.json")) == whole(read(SAVED / "workbook.xlsx")) == MINE
    assert whole(read(SAVED / "week_workbook.xlsx")) == SOLVERS
    assert whole(scenario.from_data(links.unpack((SAVED / "link.txt").read_text()))) == MINE
    assert [*map(whole, pins.load_pins((SAVED / "pins.json").read_text("utf-8")))] == [
        MINE,
        SOLVERS,
    ]


def test_work_kept_in_the_browser():
    work, problem = parts.read(json.loads((SAVED / "kept.json").read_text()), first)
    kept = [whole(each.scenario()) for each in (work.now, work.pins["A week"], *work.set_aside)]
    assert (kept, problem) == ([MINE, SOLVERS, SOLVERS], "")
    assert work.desk.own_plan.rows == (("A", "soon", "=South"),)
