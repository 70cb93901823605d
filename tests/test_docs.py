"""The examples in the README and the docs run, and their links lead somewhere."""

import doctest
import inspect
import re
import shlex

import pytest
from click.testing import CliRunner

import pbsched
from pbsched.cli.commands import pbsched as command
from tests.instances import ROOT

PAGES = [
    ROOT / "README.md",
    *sorted((ROOT / "docs").rglob("*.md")),
    ROOT / "benchmarks/speed_table.md",
]


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


def prose(page):
    return re.sub(r"```.*?```", "", text(page), flags=re.S)


def links(page):
    """Each link's file, and its anchor or ''."""
    found = (target.partition("#") for target in re.findall(r"\]\(([^):]+)\)", prose(page)))
    return [((page.parent / (to or page.name)).resolve(), anchor) for to, _, anchor in found]


def anchors(page):
    """As GitHub makes them of the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", [page for page in PAGES if ">>>" in text(page)], ids=name_of)
def test_the_python_examples(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    outcome = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (outcome.failed, outcome.attempted > 0) == (0, True)


def test_the_readmes_command(monkeypatch):
    monkeypatch.chdir(ROOT)
    typed, printed = re.search(r"\$ pbsched (.*?)\n(.*?)```", text("README.md"), re.S).groups()
    assert CliRunner().invoke(command, shlex.split(typed)).stdout == printed


@pytest.mark.filterwarnings("ignore::pbsched.InputWarning")
def test_the_readmes_orders():
    orders = re.search(r"```csv\n(.*?)```", text("README.md"), re.S)[1].encode()
    shop = pbsched.read_instance(orders, capacity=1200, origin="2027-03-01 06:00")
    assert sorted(pbsched.solve(shop).schedule.plan) == [["WO-1", "WO-2"], ["WO-3"]]


def test_the_scenario_example():
    example = re.search(r"```json\n(.*?)```", text("docs/formats.md"), re.S)[1]
    assert pbsched.read_instance(example.encode()).name == "Worked example"


def test_every_public_name_is_documented():
    assert [name for name in pbsched.__all__ if f"`{name}" not in text("docs/python.md")] == []


@pytest.mark.parametrize("name", pbsched.__all__)
def test_a_public_docstring_has_an_entry_for_each_parameter_and_the_result(name):
    public = getattr(pbsched, name)
    doc = inspect.cleandoc(public.__doc__)
    # In NumPy's style, an entry is a line of names with an indented description below it.
    entries = re.findall(r"^\**([\w, ]+?)(?: : .*)?\n    \S", doc, re.M)
    parameters = [] if public is pbsched.InputWarning else inspect.signature(public).parameters
    described = {each for entry in entries for each in entry.split(", ")}
    assert {each for each in parameters if not each.startswith("_")} <= described
    if inspect.isfunction(public) and public.__annotations__["return"] is not None:
        assert "\nReturns\n-------\n" in doc


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links(page):
    for target, anchor in links(page):
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_readme_lists_every_page():
    listed = {target for target, _ in links(ROOT / "README.md")}
    assert {*(ROOT / "docs").resolve().rglob("*.md")} - listed == set()


def test_every_picture_is_shown():
    shown = {target for page in PAGES for target, _ in links(page)}
    assert {*(ROOT / "docs").resolve().rglob("*.png")} - shown == set()


def test_the_pages_that_the_code_names_exist():
    files = [*ROOT.glob(".streamlit/*.toml"), *ROOT.glob("benchmarks/*.py")]
    files += ROOT.glob("pbsched/**/*.py")
    named = {page for file in files for page in re.findall(r"docs/[\w/-]+\.md", text(file))}
    assert [page for page in named if not (ROOT / page).exists()] == []
