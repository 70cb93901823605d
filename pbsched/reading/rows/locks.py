"""Reads a table of locked batches. It has a row for each batch, or for each job."""

from collections.abc import Hashable

from pbsched.cells.csv_text import fraction_in
from pbsched.cells.parsing import flag_of, is_date, shows
from pbsched.errors import InputError, counted, quoted
from pbsched.model import Lock
from pbsched.reading.rows import moments
from pbsched.reading.rows.values import Row, Rows


def of_rows(source: Rows) -> list[Lock]:
    """Return a lock for each batch. Rows with one batch number in one oven are joined."""
    table, batches = source.table, dict[Hashable, tuple[int, Row]]()
    rows = [*source.read(["jobs", "start"])]
    if "locked" in table.places:
        count, rows = len(rows), [(number, row) for number, row in rows if row.get("locked")]
        if count > len(rows):
            source.notes.append(f"Left out {counted(count - len(rows), 'row')} not marked locked.")
    if table.is_own and "completion" in table.headers:
        _as_exported(source, rows)
    by_start = not table.is_own and _has_a_row_a_job(source, [row for _, row in rows])
    first_in: dict[str, int] = {}
    for number, row in rows:
        try:
            if "start" in source.joined:
                moments.join(source.cells, row, "start", source.seconds("start"))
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
        for name in (name for name in ("start", "end") if row.get(name) != batch.get(name)):
            problem = f"it differs from that in {table.line(first)}, of the same batch."
            source.refuse(number, problem, name)
        if row.get("end", row["start"]) < row["start"]:
            source.refuse(number, "it is before the start.", "end")
    source.finish()
    if not table.is_own and any("end" in row for _, row in rows):
        source.notes.append("A batch with an end is a record: it ran then, whatever the rules say.")
    if by_start and len(batches) < len(rows):
        source.notes.append("Locked jobs with the same start and oven were read as one batch.")
    return [Lock(r["jobs"], r["start"], r.get("oven"), r.get("end")) for _, r in batches.values()]


def _as_exported(source: Rows, rows: list[tuple[int, Row]]) -> None:
    """Give the records of an exported schedule their ends, and check its times by its dates.

    Its numbers count from the origin that it had then, so the dates hold wherever the two disagree.
    """
    table, cells, by_number = source.table, source.cells, dict(source.table.rows)
    for number, row in rows:
        given = dict(zip(table.headers, by_number[number], strict=False))
        try:
            if flag_of(given.get("is_record") or "no"):
                row["end"] = fraction_in(given["completion"]) or cells.number(given["completion"])
            for name, header in (("start", "start_at"), ("end", "completion_at")):
                dated = name in row and cells.calendar.origin and is_date(given.get(header, ""))
                if dated and not shows(given[header], cells.calendar.date_of(row[name])):
                    row[name] = cells.moment(given[header])
                    cells.notes["dates"] = (
                        f"In {table.line(number)} the schedule's times disagree with its dates. "
                        "It may have had another origin, so the dates were used."
                    )
        except InputError as error:
            source.refuse(number, error)


def _has_a_row_a_job(source: Rows, rows: list[Row]) -> bool:
    """Return whether each row names one job, and no column says which jobs share a batch."""
    table = source.table
    plural = table.column_of("jobs").header.lower().endswith("s")
    return not plural and "batch" not in table.places and all(len(r["jobs"]) == 1 for r in rows)
