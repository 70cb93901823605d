"""A capacity that is added to the model's table needs no change to any solver."""

import os
import subprocess
import sys

import pytest

from tests.instances import ROOT

# Each job takes an hour and two of five racks, so two share a batch. It prints the makespan.
SOLVE = """
import sys
from pbsched.model import fields
fields.CAPACITIES += (fields.Capacity("racks", "rack_capacity"),)
fields.AMOUNTS += ("racks",)
fields.LIMITS += ("rack_capacity",)
fields.TABLES["jobs"] = ("Jobs", fields.JOB | {"racks": fields.JOB["size"]})

from pbsched import Instance, Job, Oven, solve
Job.racks, Oven.rack_capacity, Instance.rack_capacity = 2, None, 5
jobs = [Job(f"J{k}", 1) for k in range(int(sys.argv[1]))]
print(solve(Instance(jobs), "makespan", effort=0.02).value)
"""


@pytest.mark.parametrize("jobs", [6, pytest.param(30, marks=pytest.mark.long)])
def test_batches_keep_within_it_in_plain_python_and_in_compiled_code(jobs, tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    command = [sys.executable, "-c", SOLVE, str(jobs)]
    assert int(subprocess.check_output(command, cwd=ROOT, env=environment)) == jobs // 2
