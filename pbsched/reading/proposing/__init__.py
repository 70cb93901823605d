"""Proposes how to read a sheet. This is the only part of the reader that guesses.

A proposal takes the user's options first, then the profile of an earlier export, and guesses the
rest. Each guess that is not plain becomes a doubt. The words that it goes by are in `words`.
"""

from collections.abc import Mapping
from dataclasses import replace

from pbsched.cells.parsing import CellReader
from pbsched.cells.text import letters, text_of
from pbsched.cells.units import unit_named
from pbsched.errors import InputError, listed, quoted, within
from pbsched.model import Calendar
from pbsched.reading import columns, tables
from pbsched.reading.files.grids import Sheet
from pbsched.reading.options import Options
from pbsched.reading.profile import FORMS, Profile
from pbsched.reading.proposing import fields, formats, headers, layout, leftovers, meanings
from pbsched.reading.proposing.evidence import Proposal, Shop
from pbsched.reading.tables import Table


def propose(
    sheet: Sheet, kind: str, options: Options, shop: Shop, known: Profile | None = None
) -> Table:
    """Return the sheet as a table of this kind, with its profile and the doubts that are open.

    The `options` must name only this table's fields. A `known` profile was confirmed earlier.
    """
    earlier = {column.header: column for column in known.columns} if known else {}
    row = options.header_row if kind == "jobs" else None
    profile, titles, notes = layout.find(sheet, kind, earlier, row)
    is_known = 2 * len(earlier.keys() & {c.header for c in profile.columns}) > len(profile.columns)
    known = known if known and is_known else Profile()
    whole = tables.cut(sheet, profile)
    only = {
        k: own.only
        for k, c in enumerate(profile.columns)
        if (own := earlier.get(c.header)) and own.field != "status"
    }
    only |= _rows_wanted(whole, options)
    profile = replace(
        profile, columns=[replace(c, only=only.get(k, ())) for k, c in enumerate(profile.columns)]
    )
    table = tables.cut(sheet, profile) if any(only.values()) else whole
    table.is_known = is_known
    found = Proposal(table, titles, options, shop)
    for k, column in enumerate(profile.columns):
        own = earlier.get(column.header)
        if own and (not own.constant or {*found.texts(k)} <= {*own.constant}):
            found.columns[k] = replace(own, only=column.only)
            found.decided.add(k)
    found.choices = {
        "encoding": options.encoding or known.encoding,
        "daily": options.daily,
        "exact_times": known.exact_times,
        "lists_finished": known.lists_finished,
        "match_case": options.match_case or known.match_case,
        "split": options.split or known.split,
    }
    _take_choices(found)
    fields.assign(found)
    found.decided |= {k for k, values in only.items() if values}
    formats.take_unit_columns(found)
    leftovers.propose(found)
    formats.propose(found, known)
    if kind == "jobs":
        meanings.of_jobs(found, known)
    elif kind == "forbidden":
        meanings.of_stops(found)
    elif kind == "hours":
        meanings.of_hours(found)
    if len(titles) > len(found.weighed) and not is_known:
        found.doubt(len(found.weighed), "and all after it are not used.")
    return Table(
        replace(profile, columns=found.columns, **found.choices),
        table.rows,
        sheet.separator,
        [*notes, *table.notes],
        options.unanswered(found.doubts),
        is_known,
    )


def corrected(table: Table, sheet: Sheet, options: Options) -> Table:
    """Return one of our own exports, with only such changes to its profile as the user names."""
    found = Proposal(table, table.headers, options, Shop())
    _take_choices(found)
    for k, values in _rows_wanted(table, options).items():
        found.change(k, only=values)
    found.choices |= {
        "split": options.split,
        "decimal": options.decimal or table.profile.decimal,
        "date_order": options.date_order or table.profile.date_order,
    }
    again = tables.cut(sheet, replace(table.profile, columns=found.columns, **found.choices))
    return replace(again, notes=[*table.notes, *again.notes])


def _rows_wanted(table: Table, options: Options) -> dict[int, list[str]]:
    """Return by column the values of the rows that the user wants."""
    found = {}
    for header, given in options.only.items():
        if (k := table.headed(header)) is None:
            continue
        values = [*map(text_of, given if isinstance(given, list | tuple) else [str(given)])]
        held = dict.fromkeys(table.texts(k))
        is_held = not {*map(str.casefold, values)}.isdisjoint(map(str.casefold, held))
        if values and not is_held and table.kind in ("jobs", "ovens", "plan"):
            raise InputError(
                f"only: there is no row where {quoted(table.headers[k])} is "
                f"{' or '.join(map(quoted, values))}. "
                f"The column holds {listed(map(quoted, filter(None, held))) or 'nothing'}."
            )
        # What names no oven holds for all, except that an oven's own hours replace the general.
        is_general = table.kind == "forbidden" or (table.kind == "hours" and not is_held)
        if values and is_general and "" in held and headers.parse(header).about("machine"):
            values.append("")
        found[k] = values
    return found


def _take_choices(found: Proposal) -> None:
    """Give columns the fields and the units that the user has chosen."""
    table, options = found.table, found.options
    chosen = _chosen_columns(table, options.columns)
    for k, column in enumerate(found.columns):
        if column.field in chosen:
            found.change(k, field="")
    if (shared := chosen.get("max_time")) is not None:
        own = fields.named(found, shared)
        if shared == chosen.get("base_time", shared if own and own.field == "base_time" else None):
            chosen |= {"max_time": None, "base_time": shared}
        found.choices["exact_times"] = chosen["max_time"] is None
    for field, place in chosen.items():
        if place is None:
            continue
        if len(both := [columns.words(name) for name in chosen if chosen[name] == place]) > 1:
            raise InputError(
                f"The column {quoted(found.name(place))} is chosen for both {listed(both)}."
            )
        found.change(place, field=field, unit="", unit_from="", words={}, constant=())
        found.decided.add(place)
    found.chosen = chosen
    for header, unit in options.column_unit.items():
        if (place := table.headed(str(header))) is not None:
            with within(f"The unit of {quoted(header)}"):
                found.change(place, unit=_checked_unit(str(unit).strip().lower()), unit_from="")


def _chosen_columns(table: Table, chosen: Mapping[str, str | None]) -> dict[str, int | None]:
    """Return by field the column that the user names, by its header, its letter or its number."""

    def place(wanted: str) -> int:
        if (k := table.headed(wanted)) is not None:
            return k
        for k in range(len(table.headers)):
            if wanted.strip().upper() in (letters(k), str(k + 1)):
                return k
        raise InputError(f"There is no column {quoted(wanted)}. {table.found()}")

    return {field: place(wanted) if wanted else None for field, wanted in chosen.items()}


def _checked_unit(unit: str) -> str:
    """Return the unit that the user has given a column, or raise an InputError if it is none."""
    named = unit_named(unit)
    if unit in FORMS or (named and (named.size or named.measure == "mass")):
        return unit
    if unit[:1].isdigit() and unit[-1].isalpha() and CellReader(Calendar()).length(unit):
        return unit
    raise InputError(f"{quoted(unit)} is not a unit such as min, '8 h', kg, h:mm, mm:ss or date.")
