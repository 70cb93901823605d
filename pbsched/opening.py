"""Opens a scenario's files, for `read_instance` and for the command."""

import warnings
from collections.abc import Collection, Mapping
from datetime import date

from pbsched.days import memory
from pbsched.errors import InputError, InputWarning, Located
from pbsched.model import Instance
from pbsched.model.numbers import Number
from pbsched.reading import loading, orders
from pbsched.reading.columns import PROGRESS, title_of
from pbsched.reading.documents import BESIDE_JOBS, Document, SourceOrFrame
from pbsched.reading.options import Only, Options
from pbsched.reading.rows import families
from pbsched.reading.statuses import WAITING

_TIMES = {"started", "ended"}


def load(
    source: SourceOrFrame,
    options: Options,
    beside: Mapping[str, SourceOrFrame | None] | None = None,
    **settings: object,
) -> tuple[Instance, list[str], list[str]]:
    """Return the instance, the notes on it, and how each table's columns were read.

    `beside` has further files by their kind of table. They and the `settings` replace the source's.
    """
    document, sources = Document(source, options.encoding), {}
    if document.data is None:
        with document.naming():
            sheets = document.found(options.sheet)
            if "jobs" not in sheets and "base_time" not in options.columns:
                kind = next(iter(sheets))
                raise InputError(
                    f"This looks like a table of {title_of(kind)}. Give it with "
                    f"--{kind} beside a table of jobs, or use --columns base_time=HEADER."
                )
            sheets = sheets if "jobs" in sheets else {"jobs": document.sheet_for("jobs")}
        sources = {kind: (document, sheet) for kind, sheet in sheets.items()}
    for kind, file in (beside or {}).items():
        if file is not None:
            other = Document(file, options.encoding)
            with other.naming():
                sources[kind] = other, other.sheet_for(kind)
    found = loading.read(document, sources, options, settings)
    if document.data is not None and (options.sheet or (options.columns and not sources)):
        found.notes.append("A scenario has no sheets or columns, so that choice was not used.")
    found.check()
    try:
        instance = with_progress(Instance(**found.arguments), found)
    except InputError as error:
        problems = []
        for problem in error.problems:  # Each goes after the name of the file that holds its row.
            kind = problem.spot.table if isinstance(problem, Located) else ""
            problems.append((sources[kind][0] if kind in sources else document).with_name(problem))
        raise InputError(*problems) from None
    if not (options.match_case or any(table.is_own for table in found.tables.values())):
        found.notes += families.notes_on(instance)
    return instance, found.notes, found.proposals()


def with_progress(instance: Instance, found: loading.Reading) -> Instance:
    """Return the scenario with what its table of jobs says has begun or ended.

    The scenario also remembers that table, so that a later update can tell what the next export has
    changed. A table that pbsched wrote gives neither.
    """
    if (records := found.records.get("jobs")) is None or records.table.is_own:
        return instance
    jobs, rows = found.jobs_as_listed, records.rows
    progress = (
        [row.only(PROGRESS) for row in rows] if records.table.places.keys() & PROGRESS else []
    )
    if any(row.get("status", WAITING) != WAITING or row.keys() & _TIMES for row in progress):
        from pbsched.days.updating import as_reported  # It brings the solvers with it.

        return as_reported(instance, orders.of_export(found, instance), found.notes)
    export = memory.columns_of(jobs, orders.fields_given(records, jobs), progress)
    return instance.remembering({"export": export})


def read_instance(
    source: SourceOrFrame,
    *,
    forbidden: SourceOrFrame | None = None,
    objective: str | None = None,
    rate: Number | None = None,
    start: Number | None = None,
    capacity: Number | None = None,
    origin: date | str | None = None,
    unit: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    decimal: str | None = None,
    day_first: bool | None = None,
    encoding: str | None = None,
    hours: SourceOrFrame | None = None,
    outside_hours: str | None = None,
    rate_from: str | None = None,
    horizon: Number | date | None = None,
    zone: str | None = None,
    ovens: SourceOrFrame | None = None,
    setups: SourceOrFrame | None = None,
    running_cost: Number | None = None,
    only: Only | None = None,
    column_unit: Mapping[str, str] | None = None,
    accept: Collection[str] = (),
    year_first: bool = False,
    match_case: bool = False,
    locked: SourceOrFrame | None = None,
    space_capacity: Number | None = None,
    allowance: Number | None = None,
    margin: Number | None = None,
    recipes: SourceOrFrame | None = None,
    split: bool = False,
    accept_all: bool = False,
    header_row: int | None = None,
    blank_names: str | None = None,
    repeats: str | None = None,
    daily: bool = False,
    empty: Collection[str] = (),
    status: Mapping[str, str] | None = None,
) -> Instance:
    """Read a scenario or a job table.

    The keywords are the command line's options of the same names. One that is left out keeps what
    the file says. A table that is not plain is read only once its proposal has been accepted.

    Parameters
    ----------
    source
        The file's path, its bytes, or a pandas DataFrame. That is read like a sheet whose first row
        is the header, with its index unless that is of whole numbers and has no name.
    forbidden, hours, ovens, setups, locked, recipes
        A table, in any of those forms, that replaces the source's table of that name. The
        forbidden intervals may be an iCalendar file.
    capacity, space_capacity, allowance, margin
        These replace the `Instance` arguments of the same names.
    objective, rate, rate_from, start, horizon, running_cost, outside_hours
        So do these. With an origin, the start and the horizon may be dates.
    origin, unit, zone
        These replace the `Calendar` arguments of the same names. A saved scenario holds times from
        0, so another origin moves all its dates.
    sheet
        The name of the workbook's sheet of jobs.
    columns
        For each field, such as "base_time", its column's header, letter or number. None means that
        no column holds the field.
    only
        For each header, a value or a list of them. Only rows with such a value are kept.
    column_unit
        For each header, the unit of its column, such as "min", "8 h", "h:mm" or "date".
    accept
        The headers of the columns to take as their headers say, or else to keep as details.
    accept_all
        Whether to take the proposal for every table as it stands.
    header_row
        The number of the row that has the jobs' headers, or 0 if there is none.
    blank_names
        Whether a row with no name is a "new" job, or goes on from the row "above".
    repeats
        Whether rows of one name are jobs "apart", one job listed more than "once", or its "steps".
    daily
        Whether stops that have only times of day fall on every day.
    empty
        The words that stand for an empty cell.
    status
        What each word in a column of statuses is to count as, such as "finished".
    decimal
        The decimal mark, "." or ",".
    day_first
        Whether 02/03/2027 is 2 March, and not 3 February.
    year_first
        Whether 27-03-04 is 4 March 2027.
    match_case
        Whether families that differ only in case or spacing are kept apart.
    split
        Whether an order that is too large for its ovens is split into lots.
    encoding
        The encoding of a text file, such as "cp1252".

    Returns
    -------
    Instance
        The scenario that the files and the keywords describe.

    Raises
    ------
    InputError
        If a file cannot be opened or understood, a value is not valid, or a doubt about a table
        is open. The message then shows the proposal, and the options that settle each doubt.

    Warns
    -----
    InputWarning
        For whatever is skipped or renamed.
    """
    given = dict(locals())  # Each keyword is an option, a further table, or else a setting.
    options = Options.of({name: given.pop(name) for name in vars(Options())})
    beside = {kind: given.pop(kind) for kind in BESIDE_JOBS}
    instance, notes, _ = load(given.pop("source"), options, beside, **given)
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=2)
    return instance
