"""The shape of the package."""

import subprocess
import sys

from tests.instances import ROOT


def test_importing_and_solving_a_small_instance_loads_no_heavy_library():
    code = (
        "import sys, pbsched; pbsched.solve(pbsched.random_instance(100, 20));"
        "print({'streamlit', 'plotly', 'pandas', 'numba', 'numpy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "set()\n"
