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

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["README.md", "docs/start.md", "docs/python.md"])
def test_the_python_examples(name, monkeypatch):
    monkeypatch.chdir(ROOT)
    outcome = doctest.testfile(name, module_relative=False, encoding="utf-8")
    assert (outcome.failed, outcome.attempted > 0) == (0, True)


def test_the_readmes_command(monkeypatch):
    monkeypatch.chdir(ROOT)
    typed, printed = re.search(r"\$ pbsched (.*?)\n(.*?)```", text("README.md"), re.S).groups()
    assert CliRunner().invoke(command, shlex.split(typed)).stdout == printed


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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\(([\w/.]+)#?([\w-]*)\)", text(page)):
        assert (page.parent / target).exists()
        if anchor:
            assert f"# {anchor.replace('-', ' ')}\n" in text(page.parent / target).lower()
