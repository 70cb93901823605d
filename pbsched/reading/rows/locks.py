"""Reads a table of locked batches. It has a row for each batch, or for each job."""

from collections.abc import Hashable

from pbsched.cells.csv_text import fraction_in
from pbsched.cells.parsing import flag_of, is_date, shows
from pbsched.errors import InputError, counted, quoted
from pbsched.model import Lock
from pbsched.reading.rows.values import Entry, Rows


def of_rows(source: Rows) -> list[Lock]:
    """Return a lock for each batch. Rows with one batch number in one oven are joined."""
    table, rows = source.table, source.read("jobs", "start")
    if "locked" in table.places:
        rows = [row for row in rows if row.get("locked")]
        if others := len(source.rows) - len(rows):
            source.notes.append(f"Left out {counted(others, 'row')} not marked locked.")
    # Where each row names one job, and no column says which share a batch, their starts do.
    is_plural = table.column_of("jobs").header.lower().endswith("s")
    by_start = not (table.is_own or is_plural or "batch" in table.places) and all(
        len(row["jobs"]) == 1 for row in rows
    )
    batches, first_in = dict[Hashable, Entry](), dict[str, int]()
    for row in rows:
        if table.is_own and "completion" in table.headers:
            try:
                _as_exported(source, row)
            except InputError as error:
                source.refuse(row, error)
        for name in row["jobs"]:
            if (number := first_in.setdefault(name, row.number)) != row.number:
                source.refuse(row, f"{quoted(name)} is in {table.line(number)} already.", "jobs")
        key = row["start"] if by_start else row.get("batch")
        # A batch is held as the first of its rows. With no key, each row is a batch.
        batch = batches.setdefault(row.number if key is None else (row.get("oven"), key), row)
        batch.setdefault("members", []).extend(row["jobs"])
        for name in ("start", "end"):
            if row.get(name) != batch.get(name):
                problem = f"it differs from that in {table.line(batch.number)}, of the same batch."
                source.refuse(row, problem, name)
        if row.get("end", row["start"]) < row["start"]:
            source.refuse(row, "it is before the start.", "end")
    source.finish()
    if not table.is_own and any("end" in row for row in rows):
        source.notes.append("A batch with an end is a record: it ran then, whatever the rules say.")
    if by_start and len(batches) < len(rows):
        source.notes.append("Locked jobs with the same start and oven were read as one batch.")
    return [Lock(b["members"], b["start"], b.get("oven"), b.get("end")) for b in batches.values()]


def _as_exported(source: Rows, row: Entry) -> None:
    """Give a record in an exported schedule its end, and check a row's times by its dates.

    Its numbers count from the origin that it had then, so the dates hold wherever the two disagree.

    A record is a batch that has run or is running.
    """
    cells, given = source.cells, dict(zip(source.table.headers, row.cells, strict=False))
    if flag_of(given.get("is_record") or "no"):
        row["end"] = fraction_in(given["completion"]) or cells.number(given["completion"])
    for name, header in (("start", "start_at"), ("end", "completion_at")):
        dated = name in row and cells.calendar.origin and is_date(given.get(header, ""))
        if dated and not shows(given[header], cells.calendar.date_of(row[name])):
            row[name] = cells.moment(given[header])
            cells.notes["dates"] = (
                f"In {source.table.line(row.number)} the schedule's times disagree with its dates. "
                "It may have had another origin, so the dates were used."
            )
