"""How long large files take to read, and files past each limit to refuse, under a 3 GB cap.

Each time is the least of three, on the clock and in CPU time with the workbook's process.

python -m benchmarks.reading
"""

import json
import os
import resource
from time import perf_counter

from pbsched import InputError, opening, random_instance
from pbsched.reading import loading
from pbsched.scenarios import scenario
from tests.reading.books import xlsx, zipped

MARKUP = {
    "HTML": ("<table>{}</table>", "<tr>{}</tr>", "<td>{}</td>"),
    "XML 2003": (
        "<Workbook><Worksheet><Table>{}</Table></Worksheet></Workbook>",
        "<Row>{}</Row>",
        "<Cell><Data>{}</Data></Cell>",
    ),
    "Ruled list": ("-----\n{}\n-----", "|{}", "{:>8}|"),
}


def rows(count: int) -> list[list[object]]:
    jobs = random_instance(count).jobs
    return [
        ["job", "p", "d", "w"],
        *([j.name, float(j.base_time / 100), int(j.due), int(j.weight)] for j in jobs),
    ]


def as_csv(count: int) -> bytes:
    return "\n".join(",".join(map(str, row)) for row in rows(count)).encode()


def as_marked_up(count: int, around: str, row: str, cell: str) -> bytes:
    """Return the rows of jobs, with each cell, each row and the whole put into its pattern."""
    lines = (row.format("".join(map(cell.format, cells))) for cells in rows(count))
    return around.format("\n".join(lines)).encode()


def one_job(**more: object) -> bytes:
    return json.dumps({"jobs": [{"base_time": 1}]} | more).encode()


def timed(content: bytes) -> tuple[float, float, str]:
    began, used = perf_counter(), sum(os.times()[:4])
    try:
        outcome = f"{len(opening.load(content, loading.Options())[0].jobs):,} jobs"
    except InputError as error:
        outcome = str(error)[-90:]
    return perf_counter() - began, sum(os.times()[:4]) - used, outcome


def main() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (3 * 10**9, 3 * 10**9))
    files = {}
    for count in (10_000, 100_000):
        files[f"CSV, {count:,} rows"] = as_csv(count)
        files[f"xlsx, {count:,} rows"] = xlsx(Jobs=rows(count))
        for name, patterns in MARKUP.items():
            files[f"{name}, {count:,} rows"] = as_marked_up(count, *patterns)
        files[f"JSON, {count:,} jobs"] = scenario.dumps(random_instance(count)).encode()
    files |= {
        "100,001 rows": as_csv(100_000) + b"\nX,1,1,1",
        "10 million rows": b"p\n" + b"1\n" * 10**7,
        "10 million columns": b"p" + b",1" * 10**7,
        "A billion repeats": one_job(
            forbidden=[{"start": 0, "end": 1, "every": 2, "times": 10**9}]
        ),
        "10,001 intervals": one_job(forbidden=[{"start": 0, "end": 1}] * 10_001),
        "A 21 MB file": b"1" * 21 * 2**20,
        "1 GB unpacked": zipped({f"xl/{k}.xml": bytes(10**8) for k in range(10)}),
        "A cell in the far corner": xlsx(S=[{"A": "p"}, *[{}] * 1_000_000, {"XFD": 1}]),
        "A billion columns in one cell": b"<table><tr><td colspan=1000000000>p</table>",
        "2 million HTML rows": b"<table>" + b"<tr><td>1" * 2 * 10**6,
        "1e999999999": one_job(rate="1e999999999"),
        "A million digits": one_job(rate="1" * 10**6),
    }
    print("| File | Seconds | CPU seconds | Outcome |\n|---|---|---|---|")
    for name, content in files.items():
        seconds, cpu, outcomes = zip(*(timed(content) for _ in range(3)), strict=True)
        print(f"| {name} | {min(seconds):.2f} | {min(cpu):.2f} | {outcomes[0]} |", flush=True)


if __name__ == "__main__":
    main()
