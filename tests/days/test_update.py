"""An update records what has run, takes the next export, and holds the rest still."""

import json
from dataclasses import replace

import pytest

from pbsched import (
    Calendar,
    InputError,
    Instance,
    Job,
    Lock,
    Oven,
    Setup,
    evaluate,
    read_instance,
    update,
    write_instance,
)
from tests.cli.running import answer, run

# They run one by one, from 0, 4, 8 and 12. At 6, A has ended and B has begun.
JOBS = [Job(name, 4, 100, family=name) for name in "ABCD"]
SHOP = Instance(JOBS, capacity=1, plan=[[job] for job in JOBS], profile={"lists_finished": True})


def table(*rows, header="Order,Hours,Status"):
    return "\n".join([header, *rows]).encode()


def export(**statuses):
    """A status of None leaves the job's row out."""
    rows = dict.fromkeys("ABCD", "") | statuses
    return table(*(f"{name},4,{word}" for name, word in rows.items() if word is not None))


def times(found):
    batches = found.result.schedule.batches
    return {name: (b.start, b.end, b.recorded) for b in batches for name in b.names}


def warned(found):
    return " ".join(found.result.warnings)


@pytest.mark.parametrize(
    ("job", "word", "expected", "words"),
    [
        *(("A", word, None, "") for word in (None, "Finished", "storniert")),
        ("A", "", (0, 4, True), ""),
        ("A", "waiting", (8, 12, False), "Planned again"),
        ("A", "In progress", (0, 6, True), "taken to come out now: A"),
        ("B", None, (4, 8, True), ""),
        *(("B", word, None, "") for word in ("done", "cancelled")),
        ("B", "", (4, 8, True), ""),
        ("B", "Open", (6, 10, False), "Planned again"),
        ("B", "running", (4, 8, True), ""),
        *(("C", word, None, "had not begun them: C") for word in (None, "done", "cancelled")),
        *(("C", word, (8, 12, False), "") for word in ("", "waiting")),
        ("C", "running", (6, 10, True), "C went in, which the plan did not expect"),
    ],
)
def test_each_job_is_settled_by_its_place_in_the_plan_and_its_status(job, word, expected, words):
    found = update(SHOP, 6, export(**{job: word}))
    assert (times(found).get(job), found.instance.start) == (expected, 6)
    assert words in warned(found)
    assert found.changes["left"] == [job] * (expected is None)
    again = update(found.instance, 6, export(**{job: word}))
    assert (again.instance, again.instance.plan) == (found.instance, found.instance.plan)


def test_a_report_displaces_what_was_assumed_and_an_answer_takes_that_back():
    assert times(update(SHOP, 6, export(C="running")))["B"] == (10, 14, False)
    assert times(update(SHOP, 6, export(C="running"), status={"C": "waiting"}))["B"] == (4, 8, True)


def test_actual_times_and_ovens_win():
    shop = replace(
        SHOP, ovens=[Oven("North"), Oven("South")], plan={"North": [[job] for job in JOBS]}
    )
    header = "Order,Hours,Status,Actual start,Actual oven"
    rows = "A,4,running,3,", "B,4,,,", "C,4,running,5,south", "D,4,,,"
    found = update(shop, 6, table(*rows, header=header))
    assert found.instance.locked == (Lock(["A"], 3, "North", 7), Lock(["C"], 5, "South", 9))
    assert times(found)["B"] == (7, 11, False)
    with pytest.raises(InputError, match=r"Row 2.*no oven 'East'"):
        update(shop, 6, table("A,4,running,3,East", header=header))


def test_a_record_stays_whatever_is_corrected_and_misses_no_firm_date():
    shop = replace(SHOP, jobs=[replace(JOBS[0], firm=True), *JOBS[1:]])
    rows = "A,4.5,1", "B,9,100", "C,4,100", "D,4,100"
    found = update(shop, 6, table(*rows, header="Order,Hours,Due"))
    assert [times(found)[name] for name in "ABC"] == [(0, 4, True), (4, 8, True), (8, 12, False)]
    assert found.changes["changed"] == ["A", "B"]


def test_what_the_table_lacks_stays():
    typed = replace(JOBS[2], weight=50, firm=True, details={"Note": "call"})
    found = update(replace(SHOP, jobs=[*JOBS[:2], typed, JOBS[3]]), 6, export(C="open"))
    assert found.instance.by_name["C"] == replace(typed, details={"Note": "call", "Status": "open"})


def test_batches_keep_their_numbers_also_through_files(tmp_path):
    rows = "B,4,100", "C,4,100", "D,4,100", "Rush,1,9"
    found = update(SHOP, 6, table(*rows, header="Order,Hours,Due"))
    numbers = [("B", 2), ("Rush", 5), ("C", 3), ("D", 4)]
    assert found.changes == {"new": ["Rush"], "left": ["A"]} | {
        key: [] for key in ("changed", "moved", "became_late")
    }
    write_instance(found.instance, saved := tmp_path / "saved.json")
    assert [(row["job"], row["batch"]) for row in answer("solve", saved)["jobs"]] == numbers
    for form in ("csv", "loads", "xlsx"):
        run("evaluate", saved, "--format", form, "--output", tmp_path / form)
        jobs = answer("evaluate", saved, "--plan", tmp_path / form)["jobs"]
        assert [(row["job"], row["batch"]) for row in jobs] == numbers
    assert read_instance(tmp_path / "xlsx").plan == found.instance.plan


@pytest.mark.filterwarnings("ignore::pbsched.InputWarning")
@pytest.mark.parametrize("second", ["Pos", "Part"])
def test_an_order_that_loses_its_first_line_keeps_its_second(second):
    header = f"Order,{second},Hours"
    shop = read_instance(
        table("W,10,4", "W,20,4", "X,10,1", header=header), capacity=1, accept_all=True
    )
    shop = replace(shop, plan=[["W"], ["X"], ["W (2)"]])
    found = update(shop, 4, table("X,10,1", "W,20,4", header=header))
    assert (found.changes["left"], times(found)["W (2)"]) == (["W"], (5, 9, False))
    assert "To answer" not in warned(found)


def test_lines_that_nothing_tells_apart_are_a_question():
    shop = Instance([Job("W", 4), Job("W (2)", 4)], capacity=1, plan=[["W"], ["W (2)"]])
    with pytest.raises(InputError, match=r"--match '2=W \(2\)'"):
        update(shop, 4, table("W,4,"))
    assert update(shop, 4, table("W,4,"), accept_all=True).changes["left"] == ["W"]
    found = update(shop, 4, table("W,4,"), match={2: "W"}, lists_finished=True)
    assert found.changes["left"] == ["W (2)"]


def test_an_oven_with_no_record_left_remembers_its_family():
    shop = replace(SHOP, setups=[Setup("B", 3, from_="A")])
    found = update(shop, 4, export(A="done"))
    assert (found.instance.ovens[0].family, times(found)["B"]) == ("A", (7, 11, False))


def test_a_set_up_that_has_begun_becomes_a_lock():
    found = update(replace(SHOP, setups=[Setup("B", 3)]), 5)
    assert found.instance.locked == (Lock(["A"], 0, end=4), Lock(["B"], 7))


def test_jobs_move_only_for_a_gain_that_is_worth_it():
    shop = replace(SHOP, objective="total_tardiness")
    rows = table("B,4,100", "C,4,100", "D,4,12", header="Order,Hours,Due")
    ways = {"keep": True}, {"move_cost": 5}, {"move_cost": 3}, {"replan": True}, {}
    found = [update(shop, 6, rows, **way) for way in ways]
    assert [(each.result.value, len(each.changes["moved"])) for each in found] == [
        *[(4, 0)] * 2,
        *[(0, 1)] * 3,
    ]
    assert [each.result.status for each in found] == ["feasible"] * 2 + ["optimal"] * 3
    assert found[0].changes["became_late"] == ["D"]
    with pytest.raises(InputError, match="only one of keep, replan and move_cost"):
        update(shop, 6, keep=True, replan=True)


@pytest.mark.parametrize("count", [4, 30])
def test_a_gain_that_moves_a_later_load_leaves_the_one_that_is_about_to_go_in(count):
    """Two jobs would gain a little by changing places: each is 6 long, and the second 0.3 late."""
    week = {
        "calendar": Calendar("2027-03-01"),
        "capacity": 1,
        "objective": "total_weighted_tardiness",
    }
    for first, moves in ((0, 0), (2, 1)):
        jobs = [Job(f"J{k}", 6, family=f"F{k}", weight=0, release=1 + 6 * k) for k in range(count)]
        jobs[first + 1] = replace(jobs[first + 1], due=6 * first + 12.7, weight=1)
        jobs[first + 1] = replace(jobs[first + 1], release=jobs[first].release)
        jobs[first] = replace(jobs[first], due=6 * first + 13, weight=1)
        shop = Instance(jobs, plan=[[j] for j in jobs], **week)
        found = update(shop, 1, effort=0.1)
        assert (len(found.changes["moved"]), found.upset) == (moves, ())


def test_with_no_news_and_the_same_now_nothing_moves(tmp_path):
    jobs = [Job(f"J{k}", 1 + k % 3, 40 - k, family=f"F{k % 4}") for k in range(30)]
    shop = Instance(jobs, capacity=2, plan=[[job] for job in jobs], objective="total_tardiness")
    first = update(shop, 1, jobs, effort=0.01, lists_finished=True)
    assert first.changes["moved"]
    write_instance(first.instance, file := tmp_path / "shop.json")
    for orders in (None, jobs):
        assert update(read_instance(file), 1, orders).instance.plan == first.instance.plan
    assert answer("update", file, "--now", 1, "--keep")["changes"]["moved"] == []


@pytest.mark.parametrize("way", [{}, {"keep": True}])
def test_nothing_waits_behind_a_late_delivery(way):
    jobs = [*JOBS[:2], replace(JOBS[2], release=50), JOBS[3]]
    assert times(update(SHOP, 6, jobs, **way))["D"] == (8, 12, False)


def test_a_firm_date_moves_as_few_jobs_as_it_needs():
    shop = replace(SHOP, jobs=[*JOBS[:3], replace(JOBS[3], due=16, firm=True)])
    found = update(shop, 6, export(B="waiting"))
    assert (times(found)["D"][1] <= 16, len(found.changes["moved"])) == (True, 1)


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        ({"horizon": 16}, "these end too late: D"),
        ({"jobs": [replace(job, due=16, firm=True) for job in JOBS]}, "miss their firm date: D"),
    ],
)
def test_what_cannot_hold_is_named_and_the_records_are_saved(limit, words, tmp_path):
    write_instance(replace(SHOP, **limit), file := tmp_path / "shop.json")
    (orders := tmp_path / "orders.csv").write_bytes(export(B="waiting"))
    printed = run("update", file, "--now=6", "--orders", orders, "--save", file, code=1)
    assert words in printed.stderr
    assert read_instance(file).locked == (Lock(["A"], 0, end=4),)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (["X,1,"], "another shop's"),
        (["J1,1,"], "remove 7 of 8 waiting jobs"),
        (["J1,soon,"], "Row 2"),
        ([",1,"], "cannot be matched"),
    ],
)
def test_a_doubtful_or_bad_table_changes_nothing(rows, words, tmp_path):
    jobs = [Job(f"J{k}", 1) for k in range(8)]
    write_instance(Instance(jobs, plan=[jobs]), file := tmp_path / "shop.json")
    (orders := tmp_path / "orders.csv").write_bytes(table(*rows))
    before, words_typed = file.read_bytes(), ["update", file, "--now=0", "--orders", orders]
    printed = run(*words_typed, "--save", file, code=2)
    assert (words in printed.stderr, file.read_bytes()) == (True, before)
    if "--confirm" in printed.stderr:
        assert len(answer(*words_typed, "--confirm")["changes"]["left"]) >= 7


def test_now_is_a_date_that_only_moves_on():
    shop = replace(SHOP, start=2, calendar=Calendar("2027-03-01T06:00"))
    assert update(shop, "2027-03-01 12:00").instance.start == 6
    for now, words in [(1, "Time only moves on"), ("12:30", "Give its date")]:
        with pytest.raises(InputError, match=words):
            update(shop, now)


def test_yesterdays_schedule_as_locks_goes_by_its_dates(tmp_path):
    monday = replace(SHOP, calendar=Calendar("2027-03-01T00:00"), start=24)
    write_instance(update(monday, 26).instance, file := tmp_path / "monday.json")
    run("evaluate", file, "--output", locks := tmp_path / "schedule.csv")
    (orders := tmp_path / "orders.csv").write_bytes(export())
    printed = run("solve", orders, "--origin=2027-03-02", "--locked", locks, "--format=json")
    first = json.loads(printed.stdout)["batches"][0]
    assert (first["start"], first["end"], first["recorded"]) == (0, 4, True)
    assert "the dates were used" in printed.stderr


def test_the_load_list_begins_now_unless_it_is_given_a_period(tmp_path):
    write_instance(update(SHOP, 6).instance, file := tmp_path / "shop.json")

    def listed(*period):
        lines = run("evaluate", file, "--format=loads", *period).stdout.splitlines()
        return "".join(line.split(",")[3] for line in lines[1:])

    assert [listed(), listed("--from=0"), listed("--to=12"), listed("--from=99")] == [
        *("BCD", "ABCD", "BC", ""),
    ]
    assert evaluate(read_instance(file)).batches[0].recorded


def test_a_start_alone_does_not_say_that_an_order_is_still_running():
    rows = "Old,1,Booked,0", "B,4,running,4", "C,4,,", "D,4,,"
    found = update(
        SHOP, 6, table(*rows, header="Order,Hours,Status,Actual start"), status={"Booked": ""}
    )
    assert found.instance.locked == (Lock(["Old"], 0, end=1), Lock(["B"], 4, end=8))


def test_loads_that_began_far_apart_are_never_one():
    rows = "A,4,running,0", "B,4,running,5", "C,4,,", "D,4,,"
    found = update(SHOP, 6, table(*rows, header="Order,Hours,Status,Actual start"))
    assert found.instance.locked == (Lock(["A"], 0, end=5), Lock(["B"], 5, end=9))


def test_an_order_that_the_table_drops_leaves_unless_the_planner_keeps_it():
    shop = replace(SHOP, jobs=[*JOBS[:3], replace(JOBS[3], firm=True)])
    assert "had not begun them: D" in warned(update(shop, 6, export(D=None)))
    assert "D" in update(shop, 6, export(D=None), status={"D": "waiting"}).instance.by_name


def test_many_new_orders_that_are_overdue_suggest_an_old_export():
    rows = [*(f"{name},4,100" for name in "BCD"), *(f"Old{k},1,2" for k in range(4))]
    assert "an old export" in warned(update(SHOP, 6, table(*rows, header="Order,Hours,Due")))


def test_a_line_is_the_same_however_its_number_is_written():
    shop = replace(SHOP, jobs=[replace(job, details={"Pos": "0010"}) for job in JOBS])
    rows = "A,10,4", "B,10.0,4", "C,0010,4", "D,20,4"
    found = update(shop, 6, table(*rows, header="Order,Pos,Hours")).changes
    assert (found["left"], found["new"]) == (["D"], ["D (2)"])


def test_a_row_that_is_there_twice_is_a_question():
    with pytest.raises(InputError, match="--repeats apart"):
        update(SHOP, 6, export() + b"\nD,4,")
    found = update(SHOP, 6, export() + b"\nD,4,", reading={"repeats": "apart"})
    assert found.changes["new"] == ["D (2)"]


def test_jobs_with_names_of_their_own_are_matched_by_order_and_line():
    jobs = [replace(job, details={"Order": "W", "Line": str(k)}) for k, job in enumerate(JOBS)]
    found = update(replace(SHOP, jobs=jobs), 6, table("W,3,5", "W,2,4", header="Order,Line,Hours"))
    assert [found.changes[key] for key in ("new", "changed", "left")] == [[], ["D"], ["A"]]


def test_a_first_table_loses_its_finished_orders(tmp_path):
    (orders := tmp_path / "orders.csv").write_bytes(export(A="Done", B="Open", C="Planned"))
    jobs = answer("solve", orders)["jobs"]
    assert sorted(row["job"] for row in jobs) == [*"BCD"]
