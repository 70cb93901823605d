"""Every page, run without a browser."""

import tomllib
from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from pbsched import Instance, Job
from pbsched.samples import samples
from pbsched.ui.widgets.text import plain
from pbsched.ui.workspace.draft import Draft
from tests.instances import PAPER, ROOT
from tests.ui.running import SOLVING, opened, ran, tables


def test_the_app_opens_on_the_solved_example():
    app = ran(AppTest.from_file(ROOT / "app.py", default_timeout=60))
    assert [metric.value for metric in app.metric] == ["2 of 4", "14", "2", "3", "2"]


@pytest.mark.parametrize("name", SOLVING)
@pytest.mark.parametrize("sample", samples())
def test_every_page_with_every_sample(name, sample):
    app = opened(name, samples()[sample])
    assert not app.error
    assert app.metric or tables(app) or (name == "late_loads" and app.subheader)


@pytest.mark.parametrize("name", [*SOLVING, "floor", "history"])
@pytest.mark.parametrize(
    "draft",
    [
        Draft(),
        replace(Draft.of(PAPER), rate="fast"),
        Draft.of(Instance([Job("A", 2, 1, firm=True)])),
    ],
    ids=["empty", "wrong", "infeasible"],
)
def test_with_nothing_to_show_a_page_says_so(name, draft):
    app = opened(name, draft)
    assert app.info or app.error or "firm due date" in app.warning[0].value


@pytest.mark.parametrize("name", ["floor", "history", "work"])
@pytest.mark.parametrize("sample", samples())
def test_the_pages_of_saved_work_with_every_sample(name, sample):
    app = opened(name, samples()[sample])
    assert not app.error
    assert app.info or app.button


def test_markdown_in_a_name_is_escaped():
    assert plain("![x](y) *a*") == r"!\[x\](y) \*a\*"


def test_the_server_stays_on_this_machine_and_sends_nothing():
    config = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())
    assert config["server"]["address"] == "127.0.0.1"
    assert config["server"]["allowedHosts"] == ["localhost", "127.0.0.1"]
    assert config["server"]["showEmailPrompt"] is config["browser"]["gatherUsageStats"] is False
