"""The peer for real ovens: a CP-SAT model of shops with whole numbers and no rate.

Each batch is named by its longest job, which removes the symmetry between batches. It is an
optional interval in each oven, and with set-ups each oven's batches also form a circuit.
"""

from itertools import permutations
from time import perf_counter

from ortools.sat.python import cp_model

from pbsched import Instance, Job, Schedule, evaluate
from pbsched.model.ovens import Setups, ShopOven


def may_join(job: Job, lead: Job, oven: ShopOven) -> bool:
    own, length = job.time_in(oven.name), lead.time_in(oven.name)
    within = own <= length and (job.max_time is None or length <= job.max_time)
    return job.family == lead.family and within


class Model:
    def __init__(self, instance: Instance) -> None:
        assert not instance.rate and not instance.hours, "The model has no rate and no hours."
        self.instance, self.model = instance, cp_model.CpModel()
        self.jobs = jobs = sorted(instance.jobs, key=lambda job: job.base_time)
        latest = max(job.release for job in jobs) + sum(job.base_time for job in jobs)
        if instance.orders.has_steps:
            setup = max((row.time for row in instance.setups), default=0)
            latest += sum(setup + j.min_wait + max(j.oven_times.values(), default=0) for j in jobs)
        self.horizon = int(instance.horizon or latest)
        self.starts = [self.model.new_int_var(int(job.release), self.horizon, "") for job in jobs]
        self.ends = [start + int(j.base_time) for start, j in zip(self.starts, jobs, strict=True)]
        if instance.uses("oven_times"):
            self.ends = [self.model.new_int_var(0, self.horizon, "") for _ in jobs]
        self.runs = {
            (k, oven): self.model.new_bool_var("")
            for k, job in enumerate(jobs)
            for oven in instance.shop
            if oven.takes(job)
        }
        self.costs, self.joins = [], {}
        self._batches()
        self._steps()
        for oven in instance.shop:
            self._sequence(oven)
        self._objective()

    def _batches(self) -> None:
        """A job that joins a longer one ends when that does."""
        model, jobs, shop = self.model, self.jobs, self.instance.shop
        for (k, oven), runs in self.runs.items():
            room, load = int(oven.capacity - jobs[k].size), []
            for j, job in enumerate(jobs[:k]):
                if oven.takes(job) and job.size <= room and may_join(job, jobs[k], oven):
                    joins = self.joins[j, k, oven] = model.new_bool_var("")
                    model.add_implication(joins, runs)
                    model.add(self.ends[j] == self.ends[k]).only_enforce_if(joins)
                    model.add(self.starts[k] >= int(job.release)).only_enforce_if(joins)
                    if self.instance.orders.has_steps:
                        model.add(self.starts[j] == self.starts[k]).only_enforce_if(joins)
                    load.append(int(job.size) * joins)
            model.add(sum(load) <= room * runs)
        for j in range(len(jobs)):
            own = [self.runs[j, oven] for oven in shop if (j, oven) in self.runs]
            model.add_exactly_one(own + [v for key, v in self.joins.items() if key[0] == j])
            model.add(self.ends[j] <= self.horizon)

    def _steps(self) -> None:
        ends = {job.name: end for job, end in zip(self.jobs, self.ends, strict=True)}
        for job, start in zip(self.jobs, self.starts, strict=True):
            assert job.max_wait is None, "The model has no longest waits."
            for name in job.after:
                self.model.add(start >= ends[name] + int(job.min_wait))
        for (k, oven), runs in self.runs.items() if self.instance.uses("oven_times") else ():
            length = int(self.jobs[k].time_in(oven.name))
            self.model.add(self.ends[k] == self.starts[k] + length).only_enforce_if(runs)

    def _sequence(self, oven: ShopOven) -> None:
        model, jobs, setups = self.model, self.jobs, Setups(self.instance.setups)
        leads = [k for k in range(len(jobs)) if (k, oven) in self.runs]
        spans = [
            model.new_fixed_size_interval_var(int(stop.start), int(stop.end - stop.start), "")
            for stop in self.instance.forbidden
            if stop.oven in (None, oven.name)
        ]
        longest = max((int(row.time) for row in self.instance.setups), default=0)
        begins, lengths = {}, {}
        for k in leads:
            base, runs = int(jobs[k].time_in(oven.name)), self.runs[k, oven]
            lengths[k] = model.new_int_var(base, base + longest, "") if longest else base
            begins[k] = model.new_int_var(0, self.horizon, "") if longest else self.starts[k]
            span = begins[k], lengths[k], self.ends[k]
            spans.append(model.new_optional_interval_var(*span, runs, ""))
            self.costs.append(int(oven.running_cost) * base * runs)
        model.add_no_overlap(spans)
        if not any(row.oven in (None, oven.name) for row in self.instance.setups):
            for k in leads if longest else ():
                model.add(begins[k] == self.starts[k])
            return
        idle = -1  # The oven before its first batch, and after its last.
        arcs = [(k + 1, k + 1, ~self.runs[k, oven]) for k in leads]
        for before, after in [(idle, idle), *permutations([idle, *leads], 2)]:
            arcs.append((before + 1, after + 1, follows := model.new_bool_var("")))
            if after == idle:
                for k in leads * (before == idle):
                    model.add_implication(follows, ~self.runs[k, oven])
                continue
            last = oven.family if before == idle else jobs[before].family
            setup = setups.between(last, jobs[after].family, oven.name)
            base = jobs[after].time_in(oven.name)
            model.add(lengths[after] == int(setup.time + base)).only_enforce_if(follows)
            if before != idle:
                model.add(begins[after] >= self.ends[before]).only_enforce_if(follows)
            self.costs.append(int(setup.cost) * follows)
        model.add_circuit(arcs)

    def _objective(self) -> None:
        model, objective = self.model, self.instance.objective
        followers = self.instance.orders.followers  # Each order is one chain, and pays at its end.
        last = {
            job: end
            for job, end in zip(self.jobs, self.ends, strict=True)
            if not followers[job.name]
        }
        lateness = [end - int(job.due or 0) for job, end in last.items()]
        if objective == "max_lateness":
            worst = model.new_int_var(-int(max(job.due for job in self.jobs)), self.horizon, "")
            model.add_max_equality(worst, lateness)
            model.minimize(worst)
            return
        for job, late in zip(last, lateness, strict=True):
            if objective == "total_weighted_completion":
                cost = last[job]
            elif objective == "weighted_tardy_jobs":
                cost = model.new_bool_var("")
                model.add(late <= 0).only_enforce_if(~cost)
            else:
                assert objective == "total_weighted_tardiness"
                cost = model.new_int_var(0, self.horizon, "")
                model.add(cost >= late)
            self.costs.append(int(job.weight) * cost)
        model.minimize(sum(self.costs))

    def schedule(self, solver: cp_model.CpSolver) -> Schedule:
        held = {key: [self.jobs[key[0]]] for key, runs in self.runs.items() if solver.value(runs)}
        for (j, k, oven), joins in self.joins.items():
            if solver.value(joins):
                held[k, oven].append(self.jobs[j])
        plan = {oven.name: [] for oven in self.instance.shop}
        for k, oven in sorted(held, key=lambda key: solver.value(self.starts[key[0]])):
            plan[oven.name].append(held[k, oven])
        return evaluate(self.instance, plan if self.instance.ovens else plan[None])


def solve(instance: Instance, cap: float) -> tuple[Schedule | None, bool, float]:
    """Its plan as the evaluator scores it, whether it was proven, and the solver's own time."""
    shop, solver = Model(instance), cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 2, cap
    began = perf_counter()
    status = solver.solve(shop.model)
    seconds = perf_counter() - began
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return shop.schedule(solver) if found else None, status == cp_model.OPTIMAL, seconds
