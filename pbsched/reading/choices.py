"""What the user chose of the tables: which column is which, and which rows count."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from pbsched.cells.parsing import text_of
from pbsched.errors import InputError, counted, listed, quoted
from pbsched.reading import meaning
from pbsched.reading.tables import Table

Only = Mapping[str, str | Sequence[str]]


@dataclass(frozen=True)
class Options:
    """How to read a table, where the file itself does not say."""

    origin: date | str | None = None
    unit: str | None = None
    sheet: str | None = None
    columns: Mapping[str, str | None] = field(default_factory=dict)
    decimal: str | None = None
    day_first: bool | None = None
    encoding: str | None = None
    zone: str | None = None
    only: Only = field(default_factory=dict)

    def __post_init__(self) -> None:
        known = list(dict.fromkeys(name for names in meaning.FIELDS.values() for name in names))
        for name in self.columns:
            if name not in known:
                raise InputError(f"columns: {quoted(name)} is not one of {', '.join(known)}.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal: {quoted(self.decimal)} is neither '.' nor ','.")
        if not isinstance(self.only, Mapping):
            raise InputError(f"only: {quoted(self.only)} does not map columns to values.")


def columns_for(
    table: Table, every: Iterable[Table], columns: Mapping[str, str | None]
) -> dict[str, str | None]:
    """A field of several tables is chosen in those that have the header, or else in the first."""
    ordered, found = sorted(every, key=lambda t: [*meaning.FIELDS].index(t.kind)), {}
    for name, wanted in columns.items():
        able = [other for other in ordered if name in meaning.FIELDS[other.kind]]
        headed = [other for other in able if wanted and other.headed(wanted) is not None]
        if any(other is table for other in headed or able[:1]):
            found[name] = wanted
    return found


def check_only(every: Sequence[Table], only: Only) -> None:
    for header in only:
        if all(table.headed(header) is None for table in every):
            have = every[0].found() if every else "A scenario has no columns."
            raise InputError(f"only: no table has a column {quoted(header)}. {have}")


def keep_only(table: Table, only: Only) -> None:
    """Leave out the rows that hold another value in one of these columns."""
    for header, given in only.items():
        if (k := table.headed(header)) is None:
            continue
        values = [*map(text_of, given if isinstance(given, list | tuple) else [str(given)])]
        wanted = {value.casefold() for value in values}
        texts = [table.unguarded(text_of(cell)) for cell in table.column(k)]
        matched = any(text.casefold() in wanted for text in texts)
        what = f"{quoted(table.headers[k])} is {' or '.join(map(quoted, values))}"
        if not matched and table.kind in ("jobs", "ovens", "plan"):
            have = listed(map(quoted, dict.fromkeys(filter(None, texts)))) or "nothing"
            raise InputError(f"only: there is no row where {what}. The column holds {have}.")
        # What names no oven holds for all, except that an oven's own hours replace the general.
        general = table.kind == "forbidden" or (table.kind == "hours" and not matched)
        if general and table.mapping.get("oven") == k and "" in texts:
            wanted, what = wanted | {""}, what + " or empty"
        rows = zip(table.rows, texts, strict=True)
        table.rows = [row for row, text in rows if text.casefold() in wanted]
        table.narrowed.add(k)
        if count := len(texts) - len(table.rows):
            table.notes.append(f"Kept the rows where {what}, and left out {counted(count, 'row')}.")


def without_ovens(table: Table) -> None:
    """Where no ovens are listed, a column of machines is no rule."""
    k = table.mapping.pop("ovens" if table.kind == "jobs" else "oven", None)
    if k is None or k in table.narrowed:
        return
    if names := [*dict.fromkeys(filter(None, map(text_of, table.column(k))))]:
        header = table.headers[k]
        table.notes.append(
            f"The column {quoted(header)} names {listed(map(quoted, names), 4)}, but no ovens are "
            "listed, so all rows count for one oven. List the ovens (--ovens), or keep the rows "
            f"of one (--only {quoted(f'{header}={names[0]}')})."
        )
