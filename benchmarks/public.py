"""Solve the published oven benchmarks beside CP-SAT, and compare with their known values.

    python -m benchmarks.public FOLDER [--only osp] [--seconds 5] [--peer-every 3]

FOLDER holds daste/, orlib/, queiroga/, osp/ and cjs/. docs/methods/benchmarks.md credits them.
"""

import argparse
import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, mean, median

from benchmarks import cp_sat_shop, public_sets
from benchmarks.large_shop import shop
from benchmarks.public_sets import Case
from pbsched import solve

SECONDS = {"daste": 5, "orlib": 5, "queiroga": 5, "osp": 10, "cjs": 10, "orders": 10, "works": 10}
PEER_JOBS = {"orders": 0, "works": 0, "cjs": 1000}  # The most that CP-SAT is given. Otherwise 100.


@dataclass(frozen=True)
class Run:
    """The plan's distance above the known value, None for no plan, and the bound's below it."""

    above: float | None
    proven: bool
    seconds: float
    below: float = 0.0
    value: float = 0.0


def run(case: Case, seconds: float, seed: int, *, with_peer: bool) -> tuple[Run, Run | None]:
    """Lateness can be near 0, so its distances are shares of the makespan."""
    result = solve(case.instance, time_limit=seconds, seed=seed)
    assert result.schedule, f"{case.name}: no plan"
    known = result.value if case.known is None else case.known
    assert result.lower_bound <= known, f"{case.name}: the bound exceeds the known value"
    assert result.value >= case.least, f"{case.name}: the value is below a published bound"
    scale = result.makespan if result.objective == "max_lateness" else max(known, 1)
    above, below = (float(d / scale) for d in (result.value - known, known - result.lower_bound))
    ours = Run(above, result.status == "optimal", result.seconds, below, float(result.value))
    if not with_peer:
        return ours, None
    schedule, proven, took = cp_sat_shop.solve(case.instance, seconds)
    assert not schedule or schedule.value >= result.lower_bound, f"{case.name}: a false bound"
    assert not proven or schedule.value <= result.value, f"{case.name}: CP-SAT's model is wrong"
    return ours, Run(float((schedule.value - known) / scale) if schedule else None, proven, took)


def row(group: str, runs: list[tuple[Run, Run | None]]) -> str:
    ours, peers = [one for one, _ in runs], [peer for _, peer in runs if peer]
    plans = [peer.above for peer in peers if peer.above is not None]
    cells = [
        f"{group} ({len(ours)})",
        sum(one.proven for one in ours),
        f"{sum(one.above <= 0 for one in ours)}, {sum(one.above < 0 for one in ours)}",
        f"{mean(one.above for one in ours):+.2%}",
        f"{mean(one.below for one in ours):.1%}, {median(one.below for one in ours):.1%}",
        f"{max(one.seconds for one in ours):.1f}",
        f"{len(peers)}, {len(plans)}, {sum(peer.proven for peer in peers)}" if peers else "",
        f"{mean(plans):+.2%}" if plans else "",
    ]
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", choices=SECONDS, default=SECONDS)
    parser.add_argument("--seconds", type=float, help="By default 10 for shops, and otherwise 5.")
    parser.add_argument("--peer-every", type=int, default=1, help="0 leaves CP-SAT out.")
    parser.add_argument("--seed", type=int, default=0)
    options, groups = parser.parse_args(), defaultdict(list)
    solve(shop(40), effort=0.05)  # Loads the compiled loops.
    for name in options.only:
        for case in getattr(public_sets, name)(options.folder / name):
            runs = groups[case.group]
            turn = options.peer_every and len(runs) % options.peer_every == 0
            with_peer = turn and len(case.instance.jobs) <= PEER_JOBS.get(name, 100)
            runs.append(
                run(case, options.seconds or SECONDS[name], options.seed, with_peer=with_peer)
            )
            print(case.name, *runs[-1], file=sys.stderr, flush=True)
    print(
        "| Set | Proven | Known value reached, beaten | Plan, mean | Bound, mean, median "
        "| Longest, s | CP-SAT: runs, plans, proofs | Its plan, mean |\n" + "|---" * 8 + "|"
    )
    print(*(row(group, runs) for group, runs in groups.items()), sep="\n")
    if works := groups.get("Works"):
        print(f"\nThe values of the works add up to {sum(one.value for one, _ in works):,.1f}.")
    pairs = (pair for runs in groups.values() for pair in runs)
    if ratios := [b.seconds / a.seconds for a, b in pairs if b and a.proven and b.proven]:
        print(
            f"\nOn the {len(ratios)} that both prove, CP-SAT takes {geometric_mean(ratios):.1f} "
            "times as long (geometric mean)."
        )


if __name__ == "__main__":
    main()
