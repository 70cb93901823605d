"""The short lessons' claims, and the words on costs, against brute force."""

from dataclasses import replace
from fractions import Fraction

from pbsched import Instance, Job, evaluate
from pbsched.charts.comparison import comparison
from pbsched.charts.gantt import gantt
from pbsched.lessons import TEXTS
from pbsched.lessons.costs import cost_formula, meaning
from pbsched.lessons.ideas import IDEAS
from pbsched.lessons.searching import best_cut
from pbsched.lessons.trace import Trace
from pbsched.solvers.task import PYTHON_JOBS
from tests import brute
from tests.instances import OBJECTIVES, PAPER


def test_the_answers_to_the_questions():
    """Worked by hand: 3·3 + 11 is least; 8 + 1.5·3; 7 + 1.5·2 = 10; two jobs are under 5."""
    answers = {name: idea.answer for name, idea in IDEAS.items()}
    assert list(answers.values())[:4] == [3, Fraction(25, 2), 7, 2]
    assert answers["rules"] == 3 + 6 + 5  # One batch ends at 9, and the optimum has no tardy job.
    assert answers["ingot"] == 7 - 3
    assert IDEAS["ingot"].scene(0).facts == {"wait": 4, "more": 2, "end": 10}


def scenes(lesson):
    return {setting: IDEAS[lesson].scene(setting) for setting in IDEAS[lesson].settings}


def plans(lesson):
    return {setting: scene.schedule for setting, scene in scenes(lesson).items()}


def test_each_answer_is_what_its_scenes_show():
    sums, ends = plans("batching"), plans("ingot")
    fitting = [time for time, plan in plans("intervals").items() if not plan.waiting]
    asked = Instance([Job("A", 8)], rate=0.5, start=3)
    best = scenes("slack")[0].schedule
    found = {
        "batching": min(sums, key=lambda count: sums[count].value),
        "deterioration": evaluate(asked, [["A"]]).makespan,
        "intervals": max(fitting),
        "order": sum(scene.facts["later"] == "none" for scene in scenes("order").values()),
        "rules": min(s.facts["value"] - s.facts["best"] for s in scenes("rules").values()),
        "ingot": min(ends, key=lambda begin: ends[begin].makespan),
        "slack": (best.instance.forbidden[0].start - best.makespan) / len(best.batches),
    }
    assert found == {lesson: IDEAS[lesson].answer for lesson in found}


def test_both_charts_of_the_lesson_on_slack_show_the_cleaning():
    scene = IDEAS["slack"].scene(1)
    for figure in (gantt(scene.schedule), comparison(scene.beside, scene.until)):
        assert figure.layout.xaxis.range[1] > scene.schedule.instance.forbidden[0].start + 1


def test_the_plans_that_are_called_best_are():
    for rate in (idea := IDEAS["deterioration"]).settings:
        best = idea.scene(rate).schedule
        assert best.value == brute.optimum(best.instance, "total_completion")[0]
    best = IDEAS["rules"].scene("Shortest first").beside["Optimum"]
    assert best.value == brute.optimum(best.instance, "total_tardiness")[0] == 0


def test_only_what_the_paper_has_is_credited_to_it():
    """It has the intervals, the order, DP1 and DP2. Check any other mention against its text."""
    citing = {name for name, words in TEXTS.items() if "paper" in " ".join(words.values())}
    assert citing == {"intervals", "order", "dp2", "dp1"}


def test_a_scene_shows_the_data_that_bears_on_it():
    assert IDEAS["batching"].scene(1).jobs[1:] == [["Base time", "1", "2", "3", "8"]]
    scene = IDEAS["rules"].scene("Shortest first")
    assert scene.jobs[2] == ["Due", "6", "3", "4", "10", "9", "24"]
    assert scene.oven == "Rate b = 0.25. Cleaning in [9, 11)."


def test_cutting_the_sorted_list_loses_only_in_a_small_oven():
    idea, losing = IDEAS["capacity"], []
    for room in idea.settings:
        best = idea.scene(room).schedule
        instance, cut = best.instance, best_cut(best.instance)
        every = list(brute.outcomes(instance))
        in_order = [e for e in every if e["J1"] <= e["J2"] <= e["J3"] <= e["J4"]]
        assert best.value == brute.optimum(instance, "total_completion", every)[0]
        assert cut.value == brute.optimum(instance, "total_completion", in_order)[0]
        losing += [room] * (cut.value > best.value)
    assert (losing, idea.answer) == ([4, 5], 6)


def test_the_search_comes_down_to_a_bound_that_no_real_plan_gave():
    idea = IDEAS["bound"]
    steps = [*map(idea.scene, idea.settings)]
    plan, relaxed = steps[-1].beside.values()
    instance = plan.instance
    assert len(instance.jobs) <= PYTHON_JOBS
    assert relaxed.value == brute.optimum(replace(instance, capacity=None), "total_tardiness")[0]
    assert plan.value == relaxed.value == brute.optimum(instance, "total_tardiness")[0]
    assert max(batch.load for batch in relaxed.batches) > instance.capacity
    said = ["is optimal" in scene.facts["verdict"] for scene in steps]
    assert said == [False] * 4 + [True]
    assert idea.answer == steps[3].schedule.value - relaxed.value > 0


def test_every_objective_says_what_a_job_costs():
    assert all(map(meaning, OBJECTIVES))
    assert "w_j" in meaning("weighted_tardy_jobs")
    assert "w_j" not in meaning("tardy_jobs")


def test_the_row_of_a_cell_is_worked_out():
    trace = Trace(PAPER)
    assert cost_formula(trace, trace.paper.best) == (
        "z = 0 + f_{2}(14) + f_{3}(14) + f_{4}(14) = 0 + 1 + 1 + 0 = 2"
    )
