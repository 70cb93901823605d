"""One table: pbsched, CP-SAT and the paper's method on the same instances. Run `make bench`."""

import argparse
import random
import resource
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from itertools import product
from multiprocessing import get_context
from statistics import geometric_mean, median
from time import perf_counter

from pbsched import Instance, Job, random_instance, solve

SUMS = ["total_weighted_completion", "total_weighted_tardiness", "weighted_tardy_jobs"]
MAXIMA = [
    "makespan",
    "max_weighted_completion",
    "max_lateness",
    "max_tardiness",
    "max_weighted_tardiness",
]
CAP = 30.0


@dataclass(frozen=True)
class Case:
    jobs: int
    kind: str
    rate: str
    objective: str
    epsilon: float | None = None

    def instance(self) -> Instance:
        """100,000 jobs are drawn from the base times and weights of 200."""
        few = random_instance(
            self.jobs if self.jobs < 100_000 else 200, 20, kind=self.kind, rate=self.rate
        )
        if self.jobs < 100_000:
            return few
        rng = random.Random(0)
        drawn = enumerate(rng.choices(few.jobs, k=self.jobs))
        jobs = [
            Job(f"J{k}", j.base_time, int(j.base_time * rng.uniform(1, 2.5)), j.weight)
            for k, j in drawn
        ]
        return replace(few, jobs=jobs)


def cases(sizes: list[int]) -> Iterator[Case]:
    for jobs in sizes:
        kinds = ["uniform", "spread"]
        for kind, rate, objective in product(
            kinds, ["0.05", "0"], SUMS + MAXIMA * (jobs == 10_000)
        ):
            yield Case(
                jobs, kind, rate, objective, 0.01 if jobs == 10_000 and objective in SUMS else None
            )


def measure(case: Case) -> tuple[float, float, float, float]:
    """In a fresh process: the median seconds of three solves, peak megabytes, value and gap."""
    solve(random_instance(200, 20))  # Loads the compiled loops.
    instance, seconds = case.instance(), []
    for _ in range(3 if case.jobs <= 1000 else 1):
        began = perf_counter()
        result = solve(instance, case.objective, epsilon=case.epsilon)
        seconds.append(perf_counter() - began)
    gap = result.value / result.lower_bound - 1 if result.status != "optimal" else 0
    assert gap <= (case.epsilon or 0), f"{case} was not proven"
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return median(seconds), peak / 2 ** (20 if sys.platform == "darwin" else 10), result.value, gap


def peers(case: Case, value: float, ours: float, ratios: dict[int, list[float]]) -> tuple[str, str]:
    """The table's cells for CP-SAT and for the paper's method."""
    from benchmarks import cp_sat  # Here, so that it adds nothing to the memory of a solve.

    instance, cells = case.instance(), ["", ""]
    if case.jobs in (100, 400):
        schedule, proven, seconds = cp_sat.solve(instance, case.objective, CAP)
        assert schedule is None or value <= schedule.value, f"CP-SAT beat us on {case}"
        ratios.setdefault(case.jobs, []).append(seconds / ours)
        above = "no plan" if schedule is None else f"+{float(schedule.value / value - 1):.1%}"
        cells[0] = f"{seconds:.2f}" if proven else f"> {CAP:.0f} ({above})"
    if case.jobs == 14 or (
        case.jobs == 100 and case.kind == "uniform" and "tardy" in case.objective
    ):
        result = solve(instance, case.objective, "paper", time_limit=CAP)
        assert value == result.value or (result.status != "optimal" and value < result.value)
        cells[1] = f"{result.seconds:.2f}" if result.status == "optimal" else f"> {CAP:.0f}"
    return cells[0], cells[1]


def services() -> None:
    """The rows of 1,000 jobs again, with the 20 intervals plain and as services, turn about."""
    ratios = []
    for case in cases([1000]):
        plain = case.instance()
        serviced = replace(plain, forbidden=[replace(i, kind="service") for i in plain.forbidden])
        runs = [[solve(each, case.objective) for each in (plain, serviced)] for _ in range(5)]
        assert all(result.status == "optimal" for result in runs[0]), f"{case} was not proven"
        before, after = (min(r.seconds for r in column) for column in zip(*runs, strict=True))
        ratios.append(after / before)
    print(
        f"\n1,000 jobs with 20 services take {geometric_mean(ratios):.2f} times as long as with 20 "
        f"plain intervals (geometric mean), and {max(ratios):.2f} times at worst."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--sizes", type=int, nargs="+", default=[14, 100, 400, 1000, 10_000, 100_000]
    )
    sizes, ratios = parser.parse_args().sizes, {}
    print("| Jobs | Family | Rate | Objective | pbsched, s | MB | Gap | CP-SAT, s | Paper, s |")
    print("|---|---|---|---|---|---|---|---|---|")
    with ProcessPoolExecutor(1, get_context("forkserver"), max_tasks_per_child=1) as pool:
        for case in cases(sizes):
            seconds, megabytes, value, gap = pool.submit(measure, case).result()
            cp, paper = peers(case, value, seconds, ratios)
            print(
                f"| {case.jobs:,} | {case.kind} | {case.rate} | {case.objective} | {seconds:.3f} "
                f"| {megabytes:.0f} | {float(gap):.2%} | {cp} | {paper} |",
                flush=True,
            )
    for jobs, found in ratios.items():
        print(
            f"\n{jobs} jobs: "
            f"{geometric_mean(found):,.0f} times faster than CP-SAT (geometric mean)."
        )
    if 1000 in sizes:
        services()


if __name__ == "__main__":
    main()
