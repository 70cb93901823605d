"""What the user chose of the tables: which column is which, and which rows count."""

from collections.abc import Iterable, Mapping, Sequence

from pbsched.cells.parsing import CellReader
from pbsched.cells.text import plain_name, text_of
from pbsched.cells.units import seconds_in
from pbsched.errors import InputError, counted, listed, quoted, within
from pbsched.model import Calendar, Recipe
from pbsched.reading import meaning
from pbsched.reading.options import Only, Options
from pbsched.reading.shapes import switches
from pbsched.reading.tables import Table

_FORMS = ("h:mm", "mm:ss", "date", "week of the year")


def check(every: Sequence[Table], options: Options) -> None:
    for name in ("only", "column_unit"):
        for header in getattr(options, name):
            if all(table.headed(str(header)) is None for table in every):
                have = every[0].found() if every else "A scenario has no columns."
                option = name.replace("_", " ")
                raise InputError(f"{option}: no table has a column {quoted(header)}. {have}")


def apply(table: Table, every: Iterable[Table], options: Options) -> None:
    """Give one of the tables the choices that concern it."""
    table.options = options
    table.remap(_columns_for(table, every, options.columns))
    keep_only(table, options.only)
    switches.heed(table)
    for header, unit in options.column_unit.items():
        if (k := table.headed(str(header))) is not None:
            with within(f"The unit of {quoted(header)}"):
                _state_unit(table, table.headers[k], str(unit).strip().lower())


def _state_unit(table: Table, header: str, unit: str) -> None:
    table.stated[header] = unit
    table.units.pop(header, None)
    if unit in _FORMS:
        return
    seconds = seconds_in(unit)
    if not seconds and unit[:1].isdigit() and unit[-1].isalpha():
        seconds = CellReader(Calendar(unit="minute")).length(unit) * 60
    if not seconds:
        raise InputError(f"{quoted(unit)} is not a unit such as min, '8 h', h:mm, mm:ss or date.")
    table.units[header] = seconds


def _columns_for(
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
        machines = table.mapping.get("oven") == k or table.evidence.header(k).about("machine")
        if general and machines and "" in texts:
            wanted, what = wanted | {""}, what + " or empty"
        rows = zip(table.rows, texts, strict=True)
        table.rows = [row for row, text in rows if text.casefold() in wanted]
        table.narrowed.add(k)
        if table.mapping.get("step") == k and len(values) == 1 and "step" not in table.chosen:
            table.drop_steps()  # Only one step of each order is left.
        if count := len(texts) - len(table.rows):
            table.notes.append(f"Kept the rows where {what}, and left out {counted(count, 'row')}.")


def settle_space(table: Table, *, limited: bool) -> None:
    """Decide which column of the jobs is their space, by whether any oven's is `limited`.

    If none is, a column headed Space and no other for a size is the size.
    """
    if table.own or "space" in table.chosen:
        return
    if limited and "space" not in table.mapping:
        evidence = table.evidence
        able = (k for k in table.unused() if k in evidence.weighed and evidence.look(k) == "number")
        if (k := next((k for k in able if evidence.header(k).about("space")), None)) is not None:
            table.mapping["space"] = k
    elif not limited and "space" in table.mapping and "size" not in (*table.mapping, *table.chosen):
        table.mapping["size"] = table.mapping.pop("space")


def take_recipes(table: Table, recipes: Sequence[Recipe]) -> None:
    """Give a table of jobs its recipes, and the column beside the family that names them."""
    table.recipes, known = recipes, {plain_name(step.recipe) for step in recipes}
    if recipes and not table.own and "recipe" not in (*table.mapping, *table.chosen):
        for k in (k for k in table.unused() if k in table.evidence.weighed):
            cells = (plain_name(text_of(cell)) for cell in table.evidence.sample(k))
            if table.evidence.header(k).about("recipe") and not known.isdisjoint(cells):
                table.mapping.setdefault("recipe", k)


def limits_space(found: Mapping[str, Table]) -> bool:
    """Return whether a table of ovens among these gives a second capacity."""
    return "ovens" in found and "space_capacity" in found["ovens"].mapping
