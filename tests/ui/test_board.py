"""The planner's one plan: steady, moved by hand, locked and planned again."""

from dataclasses import replace

from pbsched import Instance, Job, Lock, evaluate
from pbsched.solvers.budget import Progress
from pbsched.ui.pages.planner.board import moving
from pbsched.ui.widgets import solving
from tests.instances import PAPER, crowded
from tests.ui.running import button, by_hand, opened, plan, ran, said, work

LOOSE = Instance([Job(f"J{k}", 2, due=100) for k in range(1, 15)], capacity=2)
OTHER = [["J1"], ["J2", "J3"], ["J4"]]  # As good as the solver's for the paper's example.


def test_a_rush_order_moves_little_and_the_page_says_what():
    app = opened("planner", LOOSE)
    before = plan(app)
    work(app).change(replace(LOOSE, jobs=[*LOOSE.jobs, Job("Rush", 1, due=1, size=2)]))
    assert plan(ran(app)) == [["Rush"], *before]
    assert "Rush went into batch 1. 14 jobs start later." in said(app)
    work(app).change(replace(work(app).draft.parsed.instance, description="Moves nothing."))
    assert "Rush went" not in said(ran(app))


def test_a_drag_hears_also_of_a_rule_that_only_the_new_times_break():
    schedule = evaluate(replace(PAPER, horizon=20), [["J1"], ["J2", "J3", "J4"]])
    assert "horizon" in moving.objection(schedule, {"item": ["job", "J4"], "place": [None]})
    assert not moving.objection(schedule, {"item": ["job", "J2"], "place": [None, 1, True]})


def test_a_job_added_to_a_plan_made_by_hand_goes_where_it_costs_least():
    app = opened("planner")
    by_hand(app, OTHER)
    work(app).change(replace(PAPER, jobs=[*PAPER.jobs, Job("New", 1, due=1)]))
    assert plan(ran(app)) == [["J1", "New"], *OTHER[1:]]
    assert plan(ran(button(app, "Undo").click())) == OTHER
    assert len(plan(ran(button(app, "Undo").click()))) == 2


def test_a_job_typed_cell_by_cell_is_placed_again_until_the_next_move():
    app = opened("planner", LOOSE)
    by_hand(app, own := plan(app)[::-1])

    def with_rush(**cells):
        work(app).change(replace(LOOSE, jobs=[*LOOSE.jobs, Job("Rush", 1, size=2, **cells)]))
        return plan(ran(app))

    assert with_rush() == [*own, ["Rush"]]
    assert with_rush(due=1) == [["Rush"], *own]
    by_hand(app, [*own, ["Rush"]])
    assert with_rush(due=2) == [*own, ["Rush"]]


def test_a_size_left_empty_among_large_ones_gets_a_word():
    app = opened("planner", Instance([Job("A", 1, size=400), Job("Rush", 1)], capacity=1200))
    assert "An empty size counts as 1" in app.warning[0].value


def test_a_plan_made_by_hand_is_called_optimal_only_if_it_is():
    app = opened("planner")
    by_hand(app, OTHER)
    assert work(ran(app)).desk.shown.status == "optimal"
    by_hand(app, [["J1", "J2", "J3", "J4"]])
    assert work(ran(app)).desk.shown.status == "feasible"
    assert "1 (50%) above" in said(app)
    assert "Proven optimal" not in said(app)


def test_locking_and_unlocking():
    app = opened("planner")
    work(app).desk.pick(["job", "J1"])
    ran(button(ran(app), "Lock up to here").click())
    assert work(app).draft.parsed.instance.locked == (Lock(["J1"], 0),)
    ran(button(app, "Unlock from here").click())
    assert work(app).draft.parsed.instance == PAPER


def test_a_long_solve_draws_its_plan_and_can_be_stopped_there(monkeypatch):
    reports, real = [], solving.solve

    def solve(instance, progress, **options):
        def slow(report: Progress):
            reports.append(report)
            progress(replace(report, seconds=5 * len(reports)))
            if report.value is not None:
                solving.st.stop()  # As a click on the button does.

        return real(instance, progress=slow, **options)

    monkeypatch.setattr(solving, "solve", solve)
    app = opened("planner", crowded(60))
    so_far, count = app.subheader[0].value, len(reports)
    ran(button(app, "Stop here").click())
    shown = work(app).desk.shown
    assert (len(reports), app.subheader[0].value) == (count, so_far)
    assert (shown.status, shown.schedule) == ("feasible", reports[-1].schedule)
    assert shown.lower_bound == reports[-1].bound <= shown.value
