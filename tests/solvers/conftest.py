import pytest

from pbsched.solvers import ovens
from pbsched.solvers.exact import unbounded


@pytest.fixture(params=["python", "compiled"])
def either_path(request, monkeypatch):
    """Run a test twice: as small instances are solved, and as large ones are."""
    if request.param == "compiled":
        monkeypatch.setattr(ovens, "PYTHON_JOBS", 0)
        monkeypatch.setattr(unbounded, "SMALL", 0)
