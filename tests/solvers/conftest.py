import pytest

from pbsched.solvers import task
from pbsched.solvers.exact import unbounded


@pytest.fixture(params=["python", "compiled"])
def either_path(request, monkeypatch):
    """Run a test twice: as small instances are solved, and as large ones are."""
    if request.param == "compiled":
        monkeypatch.setattr(task, "PYTHON_JOBS", 0)
        monkeypatch.setattr(unbounded, "SMALL", 0)
