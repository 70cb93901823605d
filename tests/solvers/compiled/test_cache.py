import os
import shutil
import subprocess
import sys

import numba
import numpy as np
import pytest

from pbsched.solvers import jit
from tests.instances import ROOT

SOLVE = """
import pbsched
phases = set()
instance = pbsched.random_instance(150, 5)
result = pbsched.solve(instance, time_limit=2, progress=lambda report: phases.add(report.phase))
print(result.status, "compiling" in phases)
"""
# The quickest loop to compile. It prints its answer, and whether it came from the cache.
SORT = """
import numpy as np
from pbsched.solvers.exact.unbounded.front import undominated
print(undominated(np.arange(2.0), np.arange(2.0)), len(undominated.stats.cache_hits))
"""
NOWHERE_TO_WRITE = """
from numba.core import caching
def refuse(self):
    raise PermissionError
caching._CacheLocator.ensure_cache_path = refuse
"""


def run(code, cache, folder=ROOT):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    return subprocess.check_output(
        [sys.executable, "-c", code], cwd=folder, env=environment, text=True
    )


@pytest.mark.long
def test_a_first_compile_is_announced_kept_off_the_clock_and_cached(tmp_path):
    assert run(SOLVE, tmp_path) == "optimal True\n"
    assert run(SOLVE, tmp_path) == "optimal False\n"


@pytest.mark.long
def test_an_install_with_nowhere_to_cache_still_solves(tmp_path):
    assert run(NOWHERE_TO_WRITE + SOLVE, tmp_path) == "optimal True\n"
    assert not list(tmp_path.rglob("*.nbi"))


@pytest.mark.long
def test_a_damaged_cache_or_a_change_to_a_file_that_is_only_inlined_compiles_again(tmp_path):
    shutil.copytree(ROOT / "pbsched", tmp_path / "pbsched", ignore=shutil.ignore_patterns("__py*"))
    cache, floats = tmp_path / "cache", tmp_path / "pbsched" / "solvers" / "kernel" / "floats.py"
    compiled, cached = "[0] 0\n", "[0] 1\n"
    assert run(SORT, cache, tmp_path) == compiled
    for ending, content in [("nbi", b""), ("nbc", b"\x80\x05junk")]:
        next(cache.rglob(f"*.{ending}")).write_bytes(content)
        assert [run(SORT, cache, tmp_path), run(SORT, cache, tmp_path)] == [compiled, cached]
    before = set(cache.rglob("*.nb?"))
    floats.write_text(floats.read_text() + "# A fix.\n")
    assert run(SORT, cache, tmp_path) == compiled
    assert before.isdisjoint(cache.rglob("*.nb?"))


def test_numba_still_has_the_private_parts_that_the_cache_rests_on():
    compiled = jit.jit(lambda: 1)
    assert isinstance(numba.njit(lambda: 1)._cache, numba.core.caching._Cache)
    assert isinstance(compiled._cache, jit._Cache)
    assert compiled.stats.cache_path == compiled._cache.cache_path
    assert jit._VERSION in compiled._cache._cache_file._index_name


def test_code_that_makes_no_arrays_is_still_compiled_without_the_runtime():
    make = jit.inline(lambda: np.zeros(1))
    with pytest.raises(Exception, match="NRT"):
        numba.njit(lambda: make())()


def test_a_function_is_still_compiled_once_for_all_constants():
    double = jit.inline(lambda x: 2 * x)
    assert numba.njit(lambda: double(1) + double(2))() == 6
    assert len(double.signatures) == 1
