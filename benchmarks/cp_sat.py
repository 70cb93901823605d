"""The peer: a CP-SAT model that is given the ordering lemma.

Jobs are sorted by base time, a Boolean closes a batch after each, and each batch lies before or
after each forbidden interval. Times are in hundredths. An end is rounded up, so every solution is a
real schedule.
"""

from time import perf_counter

from ortools.sat.python import cp_model

from pbsched import Instance, Schedule, evaluate
from pbsched.model.times.intervals import union

SCALE = 100


def solve(instance: Instance, objective: str, cap: float) -> tuple[Schedule | None, bool, float]:
    """Its plan as the evaluator scores it, whether it was proven, and the solver's own time."""
    jobs = sorted(instance.jobs, key=lambda job: job.base_time)
    bases = [int(job.base_time * SCALE) for job in jobs]
    growth = 1 + instance.rate
    stops = union((int(i.start * SCALE), int(i.end * SCALE)) for i in instance.forbidden)
    horizon = 4 * max(bases[-1], *(b for _, b in stops)) + 8 * bases[-1]

    model = cp_model.CpModel()
    closes = [model.new_bool_var("") for _ in jobs]
    starts = [model.new_int_var(int(instance.start * SCALE), horizon, "") for _ in jobs]
    ends = [model.new_int_var(base, horizon, "") for base in bases]
    model.add(closes[-1] == 1)
    for k, base in enumerate(bases):
        model.add(growth.denominator * (ends[k] - base) >= growth.numerator * starts[k])
        if k + 1 < len(jobs):
            model.add(ends[k + 1] >= ends[k])
            model.add(starts[k + 1] >= ends[k]).only_enforce_if(closes[k])
            model.add(starts[k + 1] == starts[k]).only_enforce_if(~closes[k])
            model.add(ends[k + 1] == ends[k]).only_enforce_if(~closes[k])
        for close, reopen in stops:
            before = model.new_bool_var("")
            model.add(ends[k] <= close).only_enforce_if(before)
            model.add(starts[k] >= reopen).only_enforce_if(~before)

    costs = []
    for job, end in zip(jobs, ends, strict=True):
        cost = end
        if objective == "total_weighted_tardiness":
            cost = model.new_int_var(0, horizon, "")
            model.add(cost >= end - int(job.due * SCALE))
        elif objective == "weighted_tardy_jobs":
            cost = model.new_bool_var("")
            model.add(end <= int(job.due * SCALE)).only_enforce_if(~cost)
        costs.append(int(job.weight) * cost)
    model.minimize(sum(costs))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 2, cap
    began = perf_counter()
    status = solver.solve(model)
    seconds = perf_counter() - began
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, False, seconds
    cuts = [k + 1 for k, close in enumerate(closes) if solver.value(close)]
    plan = [jobs[a:b] for a, b in zip([0, *cuts], cuts, strict=False)]
    return evaluate(instance, plan, objective), status == cp_model.OPTIMAL, seconds
