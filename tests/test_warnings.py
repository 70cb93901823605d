"""A library's deprecation fails the tests, wherever it is issued."""

import subprocess
import sys
import warnings

import icalendar
import numba
import numpy as np
import pandas as pd
import pytest
from dateutil import parser
from streamlit.deprecation_util import show_deprecation_warning

from tests.reading.loading import PLANNERS, read


@pytest.mark.parametrize(
    "kind",
    [
        DeprecationWarning,
        PendingDeprecationWarning,
        FutureWarning,
        numba.NumbaPendingDeprecationWarning,
        np.exceptions.VisibleDeprecationWarning,
        pd.errors.PandasChangeWarning,
    ],
)
def test_a_deprecation_is_an_error(kind):
    with pytest.raises(kind):
        warnings.warn("It will go.", kind, stacklevel=1)


def test_a_deprecation_that_streamlit_logs_is_an_error():
    with pytest.raises(DeprecationWarning, match="It will go"):
        show_deprecation_warning("It will go.", show_in_browser=False)


def test_a_deprecation_ends_a_child_process():
    code = "import warnings; warnings.warn('It will go.', PendingDeprecationWarning)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 1


@pytest.mark.parametrize(("owner", "name"), [(parser, "parse"), (icalendar.Calendar, "from_ical")])
def test_the_readers_silence_no_deprecation(owner, name, monkeypatch):
    def deprecated(*_, **__):
        warnings.warn("It will go.", FutureWarning, stacklevel=1)

    monkeypatch.setattr(owner, name, deprecated)
    with pytest.raises(FutureWarning):
        read("job,p,due\nA,1,5 March 2027", forbidden=PLANNERS / "holidays.ics")
