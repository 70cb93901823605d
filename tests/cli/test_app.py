"""The options of `pbsched app`."""

from dataclasses import replace

import pytest

from pbsched.ui.workspace import startup
from tests.cli.running import run
from tests.instances import PAPER


@pytest.fixture
def served(monkeypatch):
    """The flags that `pbsched app` starts Streamlit with."""
    flags = []
    monkeypatch.setattr("streamlit.web.cli.main", lambda words, **_: flags.extend(words))
    monkeypatch.setattr(startup, "instance", None)
    return flags


def test_options_with_no_file_apply_to_the_papers_example(served):
    run("app", "--rate=0.5", "--objective=makespan")
    assert startup.instance == replace(PAPER, rate=0.5, objective="makespan")
    assert "run" in served


def test_with_no_file_and_no_option_nothing_displaces_the_kept_work(served):
    run("app", "--no-browser")
    assert startup.instance is None
    assert "run" in served


@pytest.mark.parametrize(("address", "warned"), [("127.0.1.1", True), ("192.0.2.10", False)])
def test_a_host_that_no_class_can_reach_gets_a_word(address, warned, served, monkeypatch):
    monkeypatch.setattr("socket.getaddrinfo", lambda *_: [(0, 0, 0, "", (address, 0))])
    assert ("no other machine can reach" in run("app", "--host=teacher").stderr) == warned
    assert "--server.address=teacher" in served
