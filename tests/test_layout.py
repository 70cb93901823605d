"""The shape of the package."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest

from tests.instances import ROOT


def test_importing_and_solving_a_small_instance_loads_no_heavy_library():
    code = (
        "import sys, pbsched; pbsched.solve(pbsched.random_instance(100, 20));"
        "print({'streamlit', 'plotly', 'pandas', 'numba', 'numpy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "set()\n"


def test_every_public_name_is_listed_and_can_be_imported():
    code = (
        "import pbsched; assert {*pbsched.__all__} <= {*dir(pbsched)};"
        "from pbsched import *; assert not hasattr(pbsched, 'Solve')"
    )
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


PATHS = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "pbsched").rglob("*.py")
}


def imported(module):
    """The package's modules that this one imports, at its top or inside a function."""
    for node in ast.walk(ast.parse(PATHS[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module in PATHS:
            inner = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in PATHS else node.module for name in inner)


@pytest.mark.parametrize("depth", [2, 3, 9], ids=["folders", "subfolders", "modules"])
def test_imports_make_no_circle(depth):
    order = TopologicalSorter()
    for module in PATHS:
        for other in imported(module):
            one, two = (".".join(name.split(".")[:depth]) for name in (module, other))
            if one != two or module == other:
                order.add(one, two)
    assert "pbsched.model" in order.static_order()
