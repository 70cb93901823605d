"""Gives each table of a scenario its profile, in the light of what the other tables say."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from pbsched.errors import InputError, quoted
from pbsched.model import Calendar, fields
from pbsched.reading import proposing
from pbsched.reading.columns import COLUMNS
from pbsched.reading.documents import Document
from pbsched.reading.files.grids import Sheet
from pbsched.reading.options import Options
from pbsched.reading.profile import Profile
from pbsched.reading.proposing import layout, matrix
from pbsched.reading.proposing.evidence import Shop
from pbsched.reading.shapes import events
from pbsched.reading.tables import Table

Sources = Mapping[str, tuple[Document, Sheet]]  # Where each kind of table is.


def shop_of(given: Mapping[str, Any], calendar: Calendar) -> Shop:
    """Return what a proposal must know of these arguments of `Instance`."""
    ovens = given.get("ovens", ())
    limited = {
        limit
        for limit in fields.LIMITS
        if given.get(limit) or any(getattr(oven, limit) for oven in ovens)
    }
    return Shop(calendar, [oven.name for oven in ovens], bool(given.get("recipes")), limited)


def propose_all(
    sources: Sources, options: Options, shop: Shop, known: Iterable[Profile] = ()
) -> dict[str, Table]:
    """Return a table of each kind, with its profile. An iCalendar file's is left for later."""
    found, profiles = dict[str, Table](), {profile.kind: profile for profile in known}
    sheets = {kind: sheet for kind, (document, sheet) in sources.items() if not document.events}
    heads = {kind: layout.find(sheet, kind) for kind, sheet in sheets.items()}
    _check_headers_named(options, heads.values())
    shop = shop._replace(has_recipes=shop.has_recipes or "recipes" in sources)
    # The order matters, as each proposal adds to `shop`. The ovens give their names to the jobs,
    # and the jobs give their families to all the rest. So the ovens are proposed a second time.
    first = [kind for kind in ("ovens", "jobs") if kind in sheets]
    for kind in [*first, *(kind for kind in sheets if kind != "jobs")]:
        document, sheet = sources[kind]
        own = replace(options, columns=_columns_for(kind, heads, options.columns))
        with document.naming():
            found[kind] = table = table_of(document, sheet, kind, own, shop, profiles.get(kind))
        if kind == "ovens":
            names = {*table.texts_of("name"), *table.texts_of("id")}
            shop = shop._replace(
                ovens=names, limited={*shop.limited, *table.places.keys() & fields.LIMITS}
            )
        elif kind == "jobs":
            ovens, families = ({*table.texts_of(name)} for name in ("ovens", "family"))
            shop = shop._replace(ovens=shop.ovens or ovens, families=families)
    return found


def _check_headers_named(options: Options, heads: Collection[Table]) -> None:
    """Raise an InputError if an option names a column that none of these tables has."""
    for option, headers in (("only", options.only), ("column unit", options.column_unit)):
        for header in map(str, headers):
            if header.lower() != events.SHOWN_AS and all(t.headed(header) is None for t in heads):
                have = next((table.found() for table in heads), "A scenario has no columns.")
                raise InputError(f"{option}: no table has a column {quoted(header)}. {have}")


def table_of(
    document: Document, sheet: Sheet, kind: str, options: Options, shop: Shop, known: Profile | None
) -> Table:
    """Return a sheet as a table: by its fixed profile if it is ours, or else by a proposal."""
    if document.is_from_pbsched(sheet):
        table = proposing.corrected(document.own_table(sheet, kind), options)
        if not (shop.ovens or (kind == "jobs" and "oven" in table.headers)):
            table.profile = table.profile.without("oven", "ovens")
        return table
    table = proposing.propose(sheet, kind, options, shop, known)
    # Set-ups that do not read well as a list may be a matrix of families.
    if kind == "setups" and (table.profile.across or "to" not in table.places or table.doubts):
        return matrix.table_of(sheet, options) or table
    return table


def _columns_for(
    kind: str, heads: Mapping[str, Table], chosen: Mapping[str, str | None]
) -> dict[str, str | None]:
    """Return the chosen columns that concern one table.

    A field of several tables is chosen in those that have the header, or else in the first.

    A key such as "forbidden.start" names its table, and so concerns no other.
    """
    found = {}
    for key, wanted in chosen.items():
        named, _, name = key.rpartition(".")
        able = [each for each in COLUMNS if each in heads and name in COLUMNS[each]]
        headed = [each for each in able if wanted and heads[each].headed(wanted) is not None]
        if kind in ([named] if named else headed or able[:1]):
            found[name] = wanted
    return found
