import os
import subprocess
import sys

from tests.instances import ROOT

SOLVE = """
import pbsched
phases = set()
instance = pbsched.random_instance(150, 5)
result = pbsched.solve(instance, time_limit=2, progress=lambda report: phases.add(report.phase))
print(result.status, "compiling" in phases)
"""
NOWHERE_TO_WRITE = """
from numba.core import caching
def refuse(self):
    raise PermissionError
caching._CacheLocator.ensure_cache_path = refuse
"""


def run(code, cache):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    return subprocess.check_output(
        [sys.executable, "-c", code], cwd=ROOT, env=environment, text=True
    )


def test_a_first_compile_is_announced_kept_off_the_clock_and_cached(tmp_path):
    assert run(SOLVE, tmp_path) == "optimal True\n"
    assert run(SOLVE, tmp_path) == "optimal False\n"


def test_an_install_with_nowhere_to_cache_still_solves(tmp_path):
    assert run(NOWHERE_TO_WRITE + SOLVE, tmp_path) == "optimal True\n"
    assert not list(tmp_path.rglob("*.nbi"))
