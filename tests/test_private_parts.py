"""What the app needs of Plotly and Streamlit beyond their documented interfaces.

pyproject.toml has an upper limit for both. Before it is raised, these tests must pass.
"""

import re
from copy import deepcopy
from pathlib import Path

import plotly
import plotly.graph_objects as go
import pytest
import streamlit as st
from plotly.offline import get_plotlyjs
from streamlit.delta_generator import DeltaGenerator
from streamlit.web.cli import main

from tests.instances import ROOT


@pytest.mark.parametrize("library", ["plotly", "streamlit"])
def test_the_library_has_an_upper_limit(library):
    assert re.search(rf'"{library}>=[\d.]+,<\d', (ROOT / "pyproject.toml").read_text())


def test_no_later_minor_release_of_streamlit_is_allowed_than_the_one_under_test():
    major, minor = map(int, st.__version__.split(".")[:2])
    limit = rf'"streamlit>=[\d.]+,<{major}\.{minor + 1}"'
    assert re.search(limit, (ROOT / "pyproject.toml").read_text())


def test_plotly_can_skip_its_slow_checks_of_a_figure():
    spec = {"data": [{"type": "bar", "opacity": 7}], "layout": {"height": -1}}
    with pytest.raises(ValueError):
        go.Figure(deepcopy(spec))
    drawn = go.Figure(deepcopy(spec), _validate=False).to_dict()
    assert (drawn["data"], drawn["layout"]["height"]) == (spec["data"], -1)


def test_plotly_ships_its_script_where_the_chart_loads_it():
    script = Path(plotly.__file__).parent / "package_data" / "plotly.min.js"
    assert script.read_text(encoding="utf-8") == get_plotlyjs()


def test_streamlits_command_can_be_called_with_the_options_of_pbsched_app():
    options = {name for option in main.commands["run"].params for name in option.opts}
    server = {f"--server.{name}" for name in ("headless", "port", "address", "allowedHosts")}
    assert options >= {*server, "--browser.serverAddress"}


def test_a_streamlit_container_has_the_type_that_the_pages_import():
    assert isinstance(st.sidebar, DeltaGenerator)
