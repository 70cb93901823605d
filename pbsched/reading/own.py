"""Gives the fixed profiles of pbsched's own exports, and of the tables in the app."""

from collections.abc import Iterable, Sequence

from pbsched.cells.parsing import marks_shown
from pbsched.cells.text import Cell, letters, text_of
from pbsched.errors import listed, quoted
from pbsched.migrations import exports
from pbsched.model.columns import COMPUTED
from pbsched.model.fields import JOB, TABLES
from pbsched.model.orders import LINKS
from pbsched.reading import tables
from pbsched.reading.columns import COLUMNS, words
from pbsched.reading.files.grids import Sheet
from pbsched.reading.profile import SCHEDULE_CSV, TYPED, Column, Profile
from pbsched.reading.proposing import formats, headers
from pbsched.reading.tables import Table

# The headers by which each of our two exports is recognised.
SCHEDULE = {"job", "batch", "completion", "base_time"}
LOAD_LIST = {"job", "batch", "load_at", "unload_at"}


def is_export(sheet: Sheet) -> bool:
    """Return whether a sheet is a schedule or a load list that pbsched wrote."""
    header = {*next(tables.lines(sheet), (0, ()))[1]}
    return header >= SCHEDULE or header >= LOAD_LIST


def exported(sheet: Sheet, kind: str, source: str, version: float) -> Table:
    """Return a table that pbsched wrote, in the format of this `version`.

    `source` says in what sort of file, as `Profile.source` does.
    """
    number, cells = next(tables.lines(sheet), (0, ()))
    titles = [text_of(cell) or f"column {letters(k)}" for k, cell in enumerate(cells)]
    fields, held, last = COLUMNS[kind], set[str](), _first_detail(titles, version)
    columns = [*map(Column, titles)]
    # A header that is exactly a field's name comes first, and so wins over another spelling.
    for column in sorted(columns[:last], key=lambda each: each.header not in fields):
        title = column.header
        field = title if kind in TABLES and title in TABLES[kind][1] else _field_of(title, kind)
        # A schedule's `oven` is where a job ran, and not where it may run.
        is_input = (kind, title) != ("jobs", "oven") and exports.had_field(version, kind, field)
        if is_input and field not in held:
            column.field = field
            held.add(field)
    profile = Profile(kind, columns, source, sheet.name, header_row=number, match_case=True)
    table = tables.cut(sheet, Table(profile, [], sheet.separator))
    like_fields = [quoted(t) for t in titles[last:] if _field_of(t, kind) not in ("", *held)]
    if kind == "jobs" and like_fields:
        table.notes.append(f"Kept as details, which do not affect the plan: {listed(like_fields)}.")
    shown = {"."}
    if source == SCHEDULE_CSV:
        numeric = (name for name in table.places if fields[name].kind not in ("text", "names"))
        shown = marks_shown(table.different_cells(numeric))
        if not shown and sheet.separator != ";":
            shown = {"."}
    profile.decimal = shown.pop() if len(shown) == 1 else ""
    return _with_date_order(table)


def _field_of(header: str, kind: str) -> str:
    """Return the field that a whole header names, or no text."""
    return headers.parse(header).whole(kind).field


def _first_detail(titles: list[str], version: float) -> int:
    """Return where the details begin, whose headers may be like those of fields.

    In a load list that is after the job, and in a schedule or a Jobs sheet after the last of our
    own columns. Other tables have no details.
    """
    names = {*titles}
    if names >= LOAD_LIST:
        return titles.index("job") + 1
    if names >= SCHEDULE or (exports.had_details(version) and names >= {"name", "base_time"}):
        own = COMPUTED.union(JOB) - (set() if names >= LINKS else LINKS)
        return max(k for k, title in enumerate(titles, 1) if title in own)
    return len(titles)


def typed(
    kind: str,
    title: str,
    fields: Iterable[str],
    rows: Iterable[Sequence[Cell]],
    details: Sequence[str] = (),
) -> Table:
    """Return one of the app's tables, which has a column for each field and then the details."""
    columns = [*(Column(words(field), field) for field in fields), *map(Column, details)]
    table = Table(Profile(kind, columns, TYPED, title, match_case=True), [*enumerate(rows, 1)])
    for k, (number, row) in enumerate(table.rows):
        if _is_header(row, table):  # It was pasted along with its rows.
            table.notes.append(f"{table.place(number)} was skipped: it is a header.")
            table.rows[k] = number, [""] * len(row)
    return _with_date_order(table)


def _is_header(row: Sequence[Cell], table: Table) -> bool:
    """Return whether a row of one of the app's tables repeats the table's own headers."""
    # A quick test: a header has words, and no digit, in its second and third cells.
    if any(map(str.isdigit, "".join(map(str, row[1:3])))) or not any(row[1:3]):
        return False
    named = [(field, k) for k, c in enumerate(row) if (field := _field_of(str(c), table.kind))]
    return len(named) > 1 and {*named} <= table.places.items()


def _with_date_order(table: Table) -> Table:
    """Return the table, with the order of day and month that its dates show."""
    moments = (name for name, field in table.fields.items() if field.is_moment)
    table.profile.date_order = formats.order_shown(table.different_cells(moments))
    return table
