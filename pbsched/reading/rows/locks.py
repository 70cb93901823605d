"""A table of locked batches: a row a batch, or a row a job as in a schedule."""

from collections.abc import Hashable

from pbsched.errors import InputError, counted, quoted
from pbsched.model import Lock
from pbsched.reading.rows import moments
from pbsched.reading.rows.values import Row, Rows


def of_rows(source: Rows) -> list[Lock]:
    table, batches = source.table, dict[Hashable, tuple[int, Row]]()
    rows = [*source.read(["jobs", "start"])]
    if "locked" in table.mapping:
        count, rows = len(rows), [(number, row) for number, row in rows if row.get("locked")]
        if count > len(rows):
            source.notes.append(f"Left out {counted(count - len(rows), 'row')} not marked locked.")
    by_start = not table.own and _has_a_row_a_job(source, [row for _, row in rows])
    first_in: dict[str, int] = {}
    for number, row in rows:
        try:
            if "start" in source.joined:
                moments.join(source.cells, row, "start", source.unit("start"))
        except InputError as error:
            source.refuse(number, error, "start")
            continue
        for name in row["jobs"]:
            if first_in.setdefault(name, number) != number:
                problem = f"{quoted(name)} is in {table.line(first_in[name])} already."
                source.refuse(number, problem, "jobs")
        key = row.get("batch") or (row["start"] if by_start else None)
        first, batch = batches.setdefault(
            number if key is None else (row.get("oven"), key), (number, row | {"jobs": []})
        )
        batch["jobs"] += row["jobs"]
        if row["start"] != batch["start"]:
            problem = f"it differs from that in {table.line(first)}, of the same batch."
            source.refuse(number, problem, "start")
    source.finish()
    if by_start and len(batches) < len(rows):
        source.notes.append("Locked jobs with the same start and oven were read as one batch.")
    return [Lock(row["jobs"], row["start"], row.get("oven")) for _, row in batches.values()]


def _has_a_row_a_job(source: Rows, rows: list[Row]) -> bool:
    """Under a header such as Job or Order, with no column that says which go together."""
    table = source.table
    plural = table.headers[table.mapping["jobs"]].lower().endswith("s")
    return not plural and "batch" not in table.mapping and all(len(r["jobs"]) == 1 for r in rows)
