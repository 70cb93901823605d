import atexit
import gc
import logging
import os
import tempfile
import warnings

import pytest
from hypothesis import HealthCheck, settings

from pbsched.solvers import precompile
from pbsched.solvers.exact import unbounded
from pbsched.store.database import FOLDER_VARIABLE, database

# No test may touch the user's own saved work.
_DATA = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
atexit.register(_DATA.cleanup)
os.environ[FOLDER_VARIABLE] = _DATA.name
os.environ[precompile.SWITCH] = "0"  # Or each server that a test starts would start a compile.
# A warning is an error in child processes too. Streamlit only logs what it deprecates.
os.environ["PYTHONWARNINGS"] = "error"
logging.getLogger("streamlit.deprecation_util").addFilter(
    lambda record: warnings.warn(record.getMessage(), DeprecationWarning, stacklevel=1)
)

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="module")
def _quick_garbage_collection():
    """Going through all that Numba and pandas have loaded, again and again, is slow."""
    gc.collect()
    gc.freeze()


@pytest.fixture
def store_file(tmp_path, monkeypatch):
    """The file of a store that is this test's own. It does not exist yet."""
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path / "data"))
    yield database().path
    database().close()


@pytest.fixture
def tuned(monkeypatch):
    """Send even the smallest sum down the compiled path."""
    monkeypatch.setattr(unbounded, "SMALL", 0)
