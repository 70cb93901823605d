"""Readers of the published oven benchmarks. docs/methods/benchmarks.md credits them."""

import csv
import json
import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from math import inf
from pathlib import Path
from typing import NamedTuple

from pbsched import Instance, Interval, Job, Oven, Setup, read_instance

CASES = Path(__file__).parents[1] / "tests" / "data" / "cases"


class Case(NamedTuple):
    """No plan is below `least`, where that is published."""

    group: str
    name: str
    instance: Instance
    known: int | Fraction | None
    least: float = -inf


def numbers(path: Path) -> list[list[int]]:
    lines = [line.split() for line in path.read_text().splitlines()]
    return [[int(x) for x in line] for line in lines if line and line[0].lstrip("-").isdigit()]


def known(path: Path, values: int = 1) -> list[tuple]:
    _, *rows = csv.reader(path.read_text().splitlines())
    return [(name, *map(int, rest[:values])) for name, *rest in rows]


def daste(folder: Path) -> Iterator[Case]:
    for name, value in known(folder / "optima.csv"):
        (count,), (capacity,), *rows = numbers(folder / f"{name}.txt")
        jobs = [Job(f"J{k}", p, d, w, size=s) for k, (p, s, w, d) in enumerate(rows)]
        instance = Instance(jobs, capacity=capacity, objective="max_lateness")
        yield Case(f"Daste, {count} jobs", name, instance, value)


def orlib(folder: Path) -> Iterator[Case]:
    rows = numbers(folder / "wt40.txt")
    for k, (value,) in enumerate(numbers(folder / "wtopt40.txt")):
        columns = zip(*rows[3 * k : 3 * k + 3], strict=True)
        jobs = [Job(f"J{n}", p, d, w) for n, (p, w, d) in enumerate(columns)]
        instance = Instance(jobs, capacity=1, objective="total_weighted_tardiness")
        yield Case("wt40", f"wt40 {k + 1}", instance, value, value)


def queiroga(folder: Path) -> Iterator[Case]:
    for name, value in known(folder / "best_known.csv"):
        (count,), (capacity,), *rows = numbers(folder / f"{name}.dat")
        jobs = [Job(f"J{k}", p, d, w, size=s, release=r) for k, (p, d, s, w, r) in enumerate(rows)]
        instance = Instance(jobs, capacity=capacity, objective="total_weighted_tardiness")
        yield Case(f"Queiroga, {count} jobs", name, instance, value)


def osp(folder: Path) -> Iterator[Case]:
    for name, value, least in known(folder / "best_known.csv", 2):
        instance = osp_instance((folder / f"{name}.dzn").read_text())
        yield Case(f"OSP, {len(instance.jobs)} jobs", name, instance, value, least)


def osp_instance(text: str) -> Instance:
    """MiniZinc data. Every value is read as a list of rows, whatever its brackets."""
    data = {}
    for key, value in re.findall(r"(\w+)\s*=([^;]*);", text):
        rows = ([*map(int, re.findall(r"\d+", row))] for row in re.split(r"[|}]", value))
        data[key] = [row for row in rows if row]
    one = {key: rows[0] for key, rows in data.items()}
    (horizon,), (weight,) = one["l"], one["mult_factor_finished_toolate"]
    columns = ["min_time", "latest_end", "size", "earliest_start", "attribute", "max_time"]
    jobs = [
        Job(f"J{k}", p, d, weight, False, s, r, f"F{a}", max_time=most, ovens=[f"M{m}" for m in ms])
        for k, (p, d, s, r, a, most, ms) in enumerate(
            zip(*(one[key] for key in columns), data["eligible_machine"], strict=True), 1
        )
    ]
    ovens, closed = [], []
    for m, (capacity, family) in enumerate(zip(one["max_cap"], one["initState"], strict=True)):
        ovens.append(Oven(f"M{m + 1}", capacity, family=f"F{family}"))
        shifts = [(a, b) for a, b in zip(data["m_a_s"][m], data["m_a_e"][m], strict=True) if a < b]
        edges = [0, *(edge for shift in shifts for edge in shift), horizon + 1]
        gaps = zip(edges[::2], edges[1::2], strict=True)
        closed += [Interval(a, b, oven=ovens[-1].name) for a, b in gaps if a < b]
    (factor,), (families,) = one["mult_factor_total_setupcosts"], one["a"]
    setups = [
        Setup(
            f"F{b + 1}", data["setup_times"][a][b], factor * data["setup_costs"][a][b], f"F{a + 1}"
        )
        for a, b in product(range(families), repeat=2)
    ]
    rules = {"ovens": ovens, "setups": setups, "running_cost": one["mult_factor_total_runtime"][0]}
    return Instance(jobs, closed, objective="weighted_tardy_jobs", horizon=horizon, **rules)


def orders(_: Path) -> Iterator[Case]:
    """The tests' busy fortnights, which have every rule and no known value."""
    lines = (CASES / "orders.jsonl").read_text().splitlines()
    for k, line in enumerate(lines, 1):
        scenario = json.dumps(json.loads(line)["scenario"])
        yield Case("Busy fortnights", f"orders {k}", read_instance(scenario.encode()), None)


def works(_: Path) -> Iterator[Case]:
    """The tests' fortnights of orders with steps, each with the value of a good plan."""
    lines = (CASES / "works.jsonl").read_text().splitlines()
    for k, case in enumerate(map(json.loads, lines), 1):
        instance = read_instance(json.dumps(case["scenario"]).encode())
        yield Case("Works", f"works {k}", instance, Fraction(case["value"]))


def cjs(folder: Path) -> Iterator[Case]:
    for name, value in known(folder / "best_known.csv"):
        group = "CJS, industrial" if name.startswith("industry") else "CJS, random"
        yield Case(group, name, cjs_instance(folder / f"{name}.cjs.input"), value)


def cjs_instance(path: Path) -> Instance:
    """A complex job shop. Each step has a family, which gives its ovens and its time in each."""
    (orders, ovens, families), *rows = numbers(path)
    routes, capacities = rows[:orders], rows[orders : orders + ovens]
    times = [
        {f"M{oven}": time for oven, time in zip(row[1::2], row[2::2], strict=True)}
        for row in rows[orders + ovens : orders + ovens + families]
    ]
    jobs = [
        Job(
            f"O{k}/{step}",
            min(times[family].values()),
            due,
            weight,
            release=release,
            family=f"F{family}",
            ovens=[*times[family]],
            oven_times=times[family],
            order=f"O{k}",
            after=[f"O{k}/{step - 1}"] * (step > 0),
        )
        for k, (release, due, weight, _, *steps) in enumerate(routes)
        for step, family in enumerate(steps)
    ]
    setups = [
        Setup(f"F{b}", time, from_=f"F{a}")
        for a, row in enumerate(rows[orders + ovens + families :])
        for b, time in enumerate(row)
        if time and times[a].keys() & times[b].keys()
    ]
    names = {"TWC": "total_weighted_completion", "TWT": "total_weighted_tardiness"}
    return Instance(
        jobs,
        ovens=[Oven(f"M{k}", capacity) for k, (capacity,) in enumerate(capacities)],
        setups=setups,
        objective=names[path.read_text().splitlines()[1].strip()],
    )
