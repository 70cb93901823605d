"""The pinned versions agree with pyproject.toml and with what is installed. Else, `make lock`."""

import re
import tomllib
from importlib import metadata

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.instances import ROOT

APP, ALL = "requirements.txt", "constraints.txt"
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
TOOLS = [tool for extra in PROJECT["optional-dependencies"].values() for tool in extra]
SYSTEMS = [("linux", "x86_64"), ("darwin", "arm64"), ("darwin", "x86_64"), ("win32", "AMD64")]


def needed(lines, environment=None):
    """Return by name the requirements that apply in an environment, or else in this one."""
    return {
        canonicalize_name(each.name): each.specifier
        for each in map(Requirement, lines)
        if not each.marker or each.marker.evaluate(environment)
    }


def lines_of(lock):
    return [line for line in (ROOT / lock).read_text().splitlines() if not line.startswith("#")]


def pins(lock, environment=None):
    return {name: pin.version for name, (pin,) in needed(lines_of(lock), environment).items()}


@pytest.mark.parametrize("lock", [APP, ALL])
def test_a_lock_has_only_exact_versions_and_names_no_host_or_path(lock):
    assert not re.search(r"[/\\@]", (ROOT / lock).read_text())
    pin = re.compile(r"[\w.-]+==[\w.]+( ; .+)?")
    assert [line for line in lines_of(lock) if not pin.fullmatch(line)] == []


@pytest.mark.parametrize("python", ["3.11", "3.15"])
@pytest.mark.parametrize(("system", "machine"), SYSTEMS)
def test_the_locks_agree_and_lie_within_the_ranges(system, machine, python):
    where = {"sys_platform": system, "platform_machine": machine, "python_full_version": python}
    app, everything = pins(APP, where), pins(ALL, where)
    assert app.items() <= everything.items()
    for pinned, ranges in (app, PROJECT["dependencies"]), (everything, TOOLS):
        for name, allowed in needed(ranges, where).items():
            assert pinned[name] in allowed, name


def test_all_that_the_app_needs_is_pinned_and_is_what_the_tests_run_on():
    pinned = pins(APP)
    assert {name: metadata.version(name) for name in pinned} == pinned
    for name in pinned:
        assert needed(metadata.requires(name) or []).keys() <= pinned.keys(), name
