"""Lots and a recipe's steps are counted before any is made, wherever jobs are multiplied."""

from dataclasses import replace

import pytest

from pbsched import InputError, Instance, Job, Recipe, promise, update
from pbsched.orders import lots, recipes
from pbsched.reading.documents import Document
from pbsched.ui.pages.planner.opening.attempt import Attempt
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.pages import Answers
from pbsched.ui.workspace.recipes import applied
from tests.cli.running import run
from tests.reading.loading import read
from tests.ui.running import button, opened, ran, work

LARGE = "name,base_time,size\n" + "".join(f"W{k},1,80000\n" for k in range(200))
ROUTED = "name,family\n" + "".join(f"W{k},HT\n" for k in range(400))
STEPS = [Recipe("HT", 1, f"F{k}") for k in range(300)]
SHOP = Instance([Job("A", 1)], capacity=1, recipes=STEPS, plan=[["A"]])
# 200 orders of 80,000 lots, and 400 orders of 300 steps.
TOO_MANY_LOTS = "would make 16,000,000 jobs. The limit is 100,000. 'W0' alone needs 80,000 lots"
TOO_MANY_STEPS = "would make 120,000 jobs of 400 rows. The limit is 100,000. 'HT' has 300 steps"
TABLES = pytest.mark.parametrize(
    ("table", "said"), [(LARGE, TOO_MANY_LOTS), (ROUTED, TOO_MANY_STEPS)], ids=["lots", "steps"]
)


@pytest.fixture
def _nothing_is_made(monkeypatch):
    monkeypatch.setattr(lots, "_lot", lambda *_: pytest.fail("A lot was made."))
    monkeypatch.setattr(recipes, "_expanded", lambda *_: pytest.fail("A step was made."))


COUNTS_FIRST = pytest.mark.usefixtures("_nothing_is_made")


@COUNTS_FIRST
@TABLES
@pytest.mark.parametrize("split", [[], ["--split"]])
def test_the_command(table, said, split, tmp_path):
    (jobs := tmp_path / "jobs.csv").write_text(table)
    (steps := tmp_path / "steps.csv").write_text("recipe,base_time\n" + "HT,1\n" * 300)
    assert said in run("solve", jobs, "--recipes", steps, "--capacity=1", *split, code=2).stderr


@COUNTS_FIRST
@TABLES
def test_an_update_and_a_promise(table, said):
    with pytest.raises(InputError, match=said):
        update(SHOP, 0, table.encode(), reading={"split": True})
    with pytest.raises(InputError, match=said):
        promise(SHOP, table.encode(), reading={"split": True})


@COUNTS_FIRST
@TABLES
def test_the_open_dialog(table, said):
    document = Document(table.encode())
    sources = {"jobs": (document, document.sheets[0])}
    attempt = Attempt(document, sources, Answers(), None, Draft.of(SHOP), keeps=True)
    assert not attempt.reading.is_whole
    assert said in attempt.reading.problems[0]


@COUNTS_FIRST
def test_lots_that_each_follow_all_the_lots_of_another_order():
    with pytest.raises(
        InputError, match=r"6,000,000 links between orders\. The limit is 1,000,000"
    ):
        read("name,p,size,after\nx,1,2000,\ny,1,3000,x", capacity=1, split=True)


def test_steps_in_a_circle_are_named_and_not_split():
    with pytest.raises(InputError, match="wait for each other in a circle"):
        read("name,order,p,size,after\nx,W,1,1,y\ny,W,1,1,x\nz,V,1,2,", capacity=1, split=True)


def test_the_limit_itself_is_allowed(monkeypatch):
    monkeypatch.setattr(lots, "MAX_JOBS", 6)
    monkeypatch.setattr(recipes, "MAX_JOBS", 6)
    large, routed = "name,p,size\nx,1,3\ny,1,3", "name,family\nx,HT\ny,HT"
    given = {"capacity": 1, "split": True, "recipes": "recipe,base_time\nHT,1\nHT,2\nHT,3"}
    for table, more in (large, "\nz,1,1"), (routed, "\nz,Other"):
        assert len(read(table, **given)[0].jobs) == 6
        with pytest.raises(InputError, match="would make 7 jobs"):
            read(table + more, **given)


def test_the_planner_offers_a_split_only_within_the_limit():
    draft = Draft.of(Instance([Job(f"W{k}", 1, size=80_000) for k in range(200)]))
    app = opened("planner", replace(draft, capacity="1"))
    assert any(TOO_MANY_LOTS in each.value for each in app.error)
    assert "Split into lots" not in [each.label for each in app.button]
    app = opened("planner", replace(draft, jobs=draft.jobs[:1], capacity="40000"))
    ran(button(app, "Split into lots").click())
    assert [job.size for job in work(app).now.instance.jobs] == [40_000, 40_000]


def routed():
    return Draft.of(Instance([Job(f"W{k}", 1, family="HT") for k in range(400)], recipes=STEPS))


@COUNTS_FIRST
def test_the_planner_says_why_it_cannot_apply_the_recipes():
    app = opened("planner", replace(routed(), rate="no solve"), "Recipes")
    assert any(TOO_MANY_STEPS in each.value for each in app.error)


def test_rows_that_stay_as_they_are_count_as_one_job_each():
    draft = routed()
    assert len(applied(draft, spared={*draft.jobs[1:]}).jobs) == 300 + 399
