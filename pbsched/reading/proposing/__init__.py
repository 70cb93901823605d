"""Proposes how to read a sheet. This is the only part of the reader that guesses.

A proposal takes the user's options first, then the profile of an earlier export, and guesses the
rest. Each guess that is not plain becomes a doubt. The words that it goes by are in `words`.
"""

from dataclasses import replace

from pbsched.cells.parsing import CellReader
from pbsched.cells.text import letters, text_of
from pbsched.cells.units import unit_named
from pbsched.errors import InputError, listed, quoted, within
from pbsched.reading import columns, tables
from pbsched.reading.files.grids import Sheet
from pbsched.reading.options import Options
from pbsched.reading.profile import FORMS, Profile
from pbsched.reading.proposing import fields, formats, layout, leftovers, meanings
from pbsched.reading.proposing.evidence import MOST_WEIGHED, Candidate, Proposal, Shop
from pbsched.reading.tables import Table

# What a profile takes over from that of an earlier export, unless a later step has reason not to.
_INHERITED = "exact_times", "lists_finished", "decimal", "date_order", "blank_names", "repeats"


def propose(
    sheet: Sheet, kind: str, options: Options, shop: Shop, known: Profile | None = None
) -> Table:
    """Return the sheet as a table of this kind, with its profile and the doubts that are open.

    The `options` must name only this table's fields. A `known` profile was confirmed earlier.
    """
    earlier = {column.header: column for column in known.columns} if known else {}
    row = options.header_row if kind == "jobs" else None
    table = tables.cut(sheet, layout.find(sheet, kind, earlier, row))
    # The earlier profile holds for the table as a whole if it has most of the table's headers.
    table.is_known = 2 * len(earlier.keys() & table.headers) > len(table.headers)
    known = known if known and table.is_known else Profile()
    table.profile = replace(
        table.profile,
        encoding=options.encoding or known.encoding,
        match_case=options.match_case or known.match_case,
        split=options.split or known.split,
        **{name: getattr(known, name) for name in _INHERITED},
    )
    found = Proposal(table, options, shop)
    # Rows are filtered first, as a column's evidence is worked out only once. A filter on the
    # statuses is not taken over from the earlier export.
    seen = [(column, own) for column in found.columns if (own := earlier.get(column.header))]
    for column, own in seen:
        if own.field != "status":
            column.only = own.only
    _keep_wanted_rows(found)
    for column, own in seen:
        if not own.constant or {*column.texts} <= {*own.constant}:  # It is read as it was then.
            vars(column).update(vars(own), only=column.only, is_decided=True)
    _take_choices(found)
    # The order matters. Headers give fields first, and then columns of units are set apart, so that
    # neither is a leftover. Leftovers may get fields too, so formats and meanings come last.
    fields.assign(found)
    for column in found.columns:
        if column.only:
            column.is_decided = True
    formats.take_unit_columns(found)
    leftovers.propose(found)
    formats.propose(found)
    if kind in meanings.BY_KIND:
        meanings.BY_KIND[kind](found)
    if len(found.columns) > MOST_WEIGHED and not table.is_known:
        found.columns[MOST_WEIGHED].doubt("and all after it are not used.")
    return found.finished()


def corrected(table: Table, options: Options) -> Table:
    """Return one of our own exports, with only such changes to its profile as the user names."""
    found, profile = Proposal(table, options, Shop()), table.profile
    _take_choices(found)
    _keep_wanted_rows(found)
    profile.split = options.split
    profile.decimal = options.decimal or profile.decimal
    profile.date_order = options.date_order or profile.date_order
    return found.finished()


def _keep_wanted_rows(found: Proposal) -> None:
    """Leave out the rows that the user does not want, now or since an earlier export."""
    table = found.table
    for header, given in found.options.only.items():
        if (k := table.headed(header)) is None:
            continue
        column, held = found.columns[k], dict.fromkeys(table.texts(k))
        values = [*map(text_of, given if isinstance(given, list | tuple) else [str(given)])]
        is_held = not {*map(str.casefold, values)}.isdisjoint(map(str.casefold, held))
        if values and not is_held and table.kind in ("jobs", "ovens", "plan"):
            raise InputError(
                f"only: there is no row where {quoted(column.header)} is "
                f"{' or '.join(map(quoted, values))}. "
                f"The column holds {listed(map(quoted, filter(None, held))) or 'nothing'}."
            )
        # A row with no oven holds for all ovens, so it stays when the user keeps one oven's rows.
        # But opening hours with no oven do not stay if that oven has its own, which replace them.
        is_general = table.kind == "forbidden" or (table.kind == "hours" and not is_held)
        if values and is_general and "" in held and column.title.about("machine"):
            values.append("")
        column.only = values
    for column in found.columns:
        if column.only:
            table.keep_only(column.index, column.only)


def _take_choices(found: Proposal) -> None:
    """Give columns the fields and the units that the user has chosen."""
    chosen = found.chosen = {
        field: _column_called(found, name) if name else None
        for field, name in found.options.columns.items()
    }
    # To choose the base time's column for the longest time says that no job may stay in longer than
    # its base time. The profile keeps that as `exact_times`.
    if longest := chosen.get("max_time"):
        by_header = longest if longest.title.named(found.kind) == "base_time" else None
        found.profile.exact_times = longest is chosen.get("base_time", by_header)
        if found.profile.exact_times:
            chosen.update(max_time=None, base_time=longest)
    for column in found.columns:
        own = [field for field in chosen if chosen[field] is column]
        if len(own) > 1:
            both = listed(map(columns.words, own))
            raise InputError(f"The column {quoted(column.header)} is chosen for both {both}.")
        if own:
            column.field, column.is_decided = own[0], True
            column.unit, column.unit_from, column.words, column.constant = "", "", {}, ()
        elif column.field in chosen:
            column.field = ""
    for header, unit in found.options.column_unit.items():
        if (k := found.table.headed(str(header))) is not None:
            column = found.columns[k]
            with within(f"The unit of {quoted(header)}"):
                column.unit, column.unit_from = _checked_unit(str(unit).strip().lower()), ""


def _column_called(found: Proposal, name: str) -> Candidate:
    """Return the column that the user names, by its header, its letter or its number."""
    if (k := found.table.headed(name)) is not None:
        return found.columns[k]
    for k, column in enumerate(found.columns):
        if name.strip().upper() in (letters(k), str(k + 1)):
            return column
    raise InputError(f"There is no column {quoted(name)}. {found.table.found()}")


def _checked_unit(unit: str) -> str:
    """Return the unit that the user has given a column, or raise an InputError if it is none."""
    named = unit_named(unit)
    if unit in FORMS or (named and (named.size or named.measure == "mass")):
        return unit
    if unit[:1].isdigit() and unit[-1].isalpha() and CellReader().length(unit):
        return unit
    raise InputError(f"{quoted(unit)} is not a unit such as min, '8 h', kg, h:mm, mm:ss or date.")
