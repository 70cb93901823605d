"""No command replaces a file with one of another kind."""

import shutil
from pathlib import Path

import pytest

import pbsched
from tests.cli.running import PLANNERS, run
from tests.instances import DATA, PAPER, PAPER_FILE

POINTS = "json table csv xlsx html"
# For each command, its words and its formats. The first three write schedules.
COMMANDS = {
    "solve": ("solve shop.json", f"{POINTS} loads"),
    "evaluate": ("evaluate shop.json", "table"),
    "update": ("update shop.json --now 0 --orders orders.csv --confirm", "table json"),
    "promise": ("promise shop.json --orders orders.csv", "table json"),
    "tradeoff": ("tradeoff shop.json", POINTS),
    "sweep": ("sweep shop.json --vary rate --from 0 --to 1 --steps 2", POINTS),
    "trace": ("trace shop.json", f"{POINTS} markdown latex"),
}


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("solve", PAPER_FILE, "--save", "shop.json")
    Path("orders.csv").write_text("job,time,due\nRush,1,90\n", encoding="utf-8-sig")
    Path("own.csv").write_text("job,batch\nJ1,1\nJ2,1\nJ3,1\nJ4,1\n", encoding="utf-8-sig")
    Path("notes.txt").write_text("Ring the gas company.\n")
    shutil.copy(PLANNERS / "orders.xlsx", "book.xlsx")
    shutil.copy(DATA / "format3/pins.json", "pins.json")
    shutil.copy(DATA / "format1/schedule.csv", "plan.csv")
    shutil.copy(DATA / "format1/workbook.xlsx", "plan.xlsx")


def files():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


def refused(typed):
    """Return the message of a command that must exit with 2, and change and print nothing."""
    before, result = files(), run(*typed.split(), code=2)
    assert (files(), result.stdout) == (before, "")
    return result.stderr


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("solve orders.csv --save orders.csv", "ends in .json"),
        ("solve shop.json --output fine.csv --save book.xlsx", "ends in .json"),
        ("evaluate shop.json --save new.CSV", "ends in .json"),
        ("update shop.json --now 1 --save pins.json", "move that file away"),
        ("solve shop.json --save notes.txt", "move that file away"),
        ("solve shop.json --output shop.json", "--output and FILE"),
        ("solve plan.xlsx --output plan.xlsx", "--output and FILE"),
        ("solve shop.json --locked plan.csv --output plan.csv", "--output and --locked"),
        ("update shop.json --now 1 --orders plan.csv --output plan.csv", "--output and --orders"),
        ("solve shop.json --save ./new.json --output new.json", "--output and --save"),
        ("solve orders.csv --output shop.json", "move that file away"),
        ("solve shop.json --output orders.csv", "move that file away"),
        ("solve shop.json --output book.xlsx", "move that file away"),
        ("evaluate shop.json --plan own.csv --output own.csv", "move that file away"),
        ("trace shop.json --output plan.xlsx", "move that file away"),
        ("solve shop.json --format json --output new.csv", "ends in .json"),
        ("solve shop.json --format xlsx --output new.txt", "ends in .xlsx"),
        ("solve shop.json --format csv --output new.xls", "ends in .csv"),
        ("promise shop.json --orders orders.csv --output new.csv", "table and json"),
        ("generate --output orders.csv", "formats are json"),
        ("generate --output pins.json", "move that file away"),
        ("solve shop.json --output fine.csv --save absent/new.json", "folder does not exist"),
    ],
)
def test_a_refusal_names_the_file_and_comes_before_the_solve(typed, said, monkeypatch):
    monkeypatch.setattr(pbsched, "solve", lambda *_, **__: pytest.fail("It solved first."))
    message = refused(typed)
    assert said in message and f"'{typed.split()[-1]}'" in message


@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
def test_a_link_is_the_file_that_it_leads_to(link):
    link(Path("today.xlsx"), "plan.xlsx")
    link(Path("today.json"), "orders.csv")
    assert "--output and FILE" in refused("solve plan.xlsx --output today.xlsx")
    assert "not a scenario" in refused("solve shop.json --save today.json")


@pytest.mark.parametrize(
    ("command", "form"),
    [(name, form) for name, (_, forms) in COMMANDS.items() for form in forms.split()],
)
def test_an_export_is_replaced_by_its_own_kind_and_by_no_other(command, form):
    for _ in range(2):
        run(*COMMANDS[command][0].split(), "--format", form, "--output", "out")
    assert "not a scenario" in refused("solve shop.json --save out")
    schedules = ["solve", "evaluate", "update"]
    for other in COMMANDS.keys() - (schedules if command in schedules else [command]):
        assert "not replaced" in refused(f"{COMMANDS[other][0]} --output out")


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        ("solve shop.json --horizon 0.5 --format table", 1),
        ("tradeoff shop.json --horizon 0.5", 1),
        ("solve shop.json --epsilon 0.5 --format table", 0),
        ("solve shop.json --format csv --csv-separator tab", 0),
        ("trace shop.json --objective max_tardiness --format csv", 0),
        ("generate", 0),
    ],
)
def test_a_command_can_be_run_again(typed, code):
    run(*typed.split(), "--output", "out", code=code)
    assert Path("out").read_bytes()
    run(*typed.split(), "--output", "out", code=code)


def test_the_files_of_earlier_releases_are_replaced_by_their_kind():
    olds = [path for end in ("csv", "xlsx") for path in DATA.glob(f"format*/*.{end}")]
    for old in [*olds, *DATA.glob("format*/*scenario.json")]:
        new = Path(shutil.copy(old, f"old{old.suffix}"))
        run("solve", "shop.json", "--save" if old.suffix == ".json" else "--output", new)
        assert len(pbsched.read_instance(new).jobs) == 4 and new.read_bytes() != old.read_bytes()
    assert olds


def test_a_schedule_replaces_the_one_that_it_keeps_to():
    run("evaluate", "shop.json", "--plan", "own.csv", "--output", "plan.csv")
    run("solve", "shop.json", "--near", "plan.csv", "--output", "plan.csv")
    assert "J1,1,0,1," in Path("plan.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_scenario_that_was_typed_is_replaced_by_a_scenario(encoding):
    Path("typed.json").write_text('{"jobs":[{"name":"Öl","base_time":1}]}', encoding=encoding)
    pbsched.write_instance(PAPER, "typed.json")
    assert pbsched.read_instance("typed.json") == PAPER


@pytest.mark.parametrize("name", ["orders.csv", "book.xlsx", "pins.json", "notes.txt", "new.csv"])
def test_write_instance_refuses_too(name):
    before = files()
    with pytest.raises(pbsched.InputError, match=name):
        pbsched.write_instance(PAPER, name)
    assert files() == before
