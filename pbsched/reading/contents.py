"""An opened file, and which of its sheets holds what."""

import re
from collections.abc import Collection, Mapping
from contextlib import nullcontext
from datetime import date
from itertools import islice
from typing import Any

from pbsched.cells import dates
from pbsched.cells.parsing import Cell, check_date_cell, text_of
from pbsched.errors import InputError, listed, quoted, within
from pbsched.model import fields
from pbsched.reading import finding, meaning
from pbsched.reading.columns import looks
from pbsched.reading.columns.headers import COMPOSED
from pbsched.reading.files import decoding, frames, grids, text_tables, web_pages
from pbsched.reading.files.grids import Sheet
from pbsched.reading.shapes import events, lekin, matrix
from pbsched.reading.tables import Table, is_blank
from pbsched.scenarios import strict_json

# The sheets of our own workbook: one for each kind of table, and those that only show the result.
SHEETS = {kind: title for kind, (title, _) in fields.TABLES.items()}
SHEETS |= {"forbidden": "Forbidden", "locked": "Locked", "plan": "Schedule"}
SETTINGS_SHEET, LOAD_SHEET, GANTT_SHEET, USE_SHEET = "Settings", "Load list", "Gantt", "Oven use"
RESULT_SHEET = "Result"
DATED_FORMAT = 3  # From this format on, a workbook with an origin holds its times as dates.
CALENDAR = ("origin", "unit", "zone")
# The kinds that stand beside the jobs, in a sheet or a file of their own.
BESIDE_JOBS = [kind for kind in fields.TABLES if kind not in ("jobs", "cost_curve")]
_HOURS_NAME = re.compile(r"(?i)((open|opening|work|working|business) ?)?(hours|shifts)")
_OVENS_NAME = re.compile(r"(?i)(oven|furnace|kiln|autoclave|machine)(s| list)")
_LOCKS_NAME = re.compile(r"(?i)locks|(locked|frozen)( (batch(es)?|loads?|jobs))?|锁定|gesperrt")
_RECIPES_NAME = re.compile(r"(?i)recipes?( list)?|routings?|rezepte?|recettes?|recetas?|配方")
_JSON = re.compile(r'\s*(\{|\[\s*[\[{\]])|\s*(//|/\*|#|```)(?s:.*?)(\n|\*/) *\{\s*"\w+"\s*:')
_SETUPS_NAME = re.compile(r"(?i)set[- _]?up|change[- _]?over|rüst|换型")


class Document:
    """An opened file: a scenario's `data`, or `sheets` in which tables are looked for."""

    def __init__(self, content: bytes | frames.Frame, encoding: str | None = None) -> None:
        self.notes: list[str] = []
        self.data: object = None
        self.sheets: list[Sheet] = []
        self._lekin = self.icalendar = ""
        self._held: dict[int, str] = {}  # By a sheet's id, what `holds` found.
        if not isinstance(content, bytes):
            self.sheets = [frames.sheet_of(content, self.notes)]
            return
        grids.check_size(len(content))
        if grids.is_workbook(content):
            self.sheets = grids.from_workbook(content, self.notes)
        elif web_pages.is_archive(content):
            self.sheets = web_pages.from_archive(content, encoding, self.notes)
        elif not (text := decoding.decode(content, encoding, self.notes)).strip():
            raise InputError("The file is empty.")
        elif _JSON.match(text[:20_000]):
            self.data = strict_json.parse_json(text)
        elif events.is_calendar(text):
            self.icalendar, self.sheets = text, [Sheet("", [])]
        elif lekin.is_lekin(text):
            self._lekin, self.sheets = text, [Sheet("", [])]
        else:
            self.sheets = text_tables.sheets_of(text, self.notes)
        if self.data is None and not self.sheets:
            raise InputError("The workbook has no sheets.")

    def named(self, name: str) -> Sheet | None:
        return next((s for s in self.sheets if s.name.casefold() == name.casefold()), None)

    def table(self, kind: str, sheet: Sheet) -> Table:
        if self._lekin and kind == "jobs":
            return lekin.table_of(self._lekin)
        if self.icalendar and kind == "forbidden":
            return events.empty_table()
        own = self.settings()
        table = finding.find(
            sheet, kind, exported=bool(own), detailed=own.get("format", "1") != "1"
        )
        if kind == "setups" and (table.across or not table.usable):
            with within(sheet.name) if sheet.name else nullcontext():
                table = matrix.table_of(sheet) or table
        if own and kind in fields.TABLES:  # In an older workbook, such a header is a detail's.
            known, version = meaning.COLUMNS[kind], max(float(own.get("format", 1)), 2)
            table.mapping = {n: k for n, k in table.mapping.items() if known[n].since <= version}
        table.exported, table.dated = bool(own), holds_dates(own) and not table.ours
        if kind == "ovens" and sheet.name and sheet.name.strip().lower() != "ovens":
            table.notes.append(f"The sheet {quoted(sheet.name)} was read as the ovens to plan.")
        if kind == "hours" and sheet.name and not _HOURS_NAME.fullmatch(sheet.name.strip()):
            table.notes.append(
                f"The sheet {quoted(sheet.name)} was read as opening hours, "
                "so batches start only then."
            )
        return table

    def holds(self, sheet: Sheet) -> str:
        """The kind of table that the sheet seems to hold. It is "jobs" for want of another."""
        if id(sheet) not in self._held:
            self._held[id(sheet)] = self._kind_of(sheet)
        return self._held[id(sheet)]

    def _kind_of(self, sheet: Sheet) -> str:
        if self.icalendar:
            return "forbidden"
        if self.settings():
            shown = sheet.name in (GANTT_SHEET, USE_SHEET) or sheet.name.startswith(LOAD_SHEET)
            if shown or sheet.name == SETTINGS_SHEET:
                return ""
            if named := [kind for kind, name in SHEETS.items() if name == sheet.name]:
                return named[0]
        head = _head(sheet)
        if _lists_locks(head, alone=len(self.sheets) == 1):
            return "locked"
        if "batch" in meaning.match("plan", finding.find(head, "forbidden").headers):
            return "jobs"
        found = {
            kind: finding.find(head, kind) for kind in ("jobs", *BESIDE_JOBS) if kind != "locked"
        }
        if _lists_recipes(found["recipes"], found["jobs"], alone=len(self.sheets) == 1):
            return "recipes"
        if _lists_setups(found["setups"], found["jobs"]) or _is_matrix(head):
            return "setups"
        usable = [found[kind] for kind in ("jobs", "forbidden") if _is_plain(found[kind])]
        if _lists_ovens(found["ovens"], rivalled=bool(usable)):
            return "ovens"
        best = max(usable, key=_signs, default=None)
        if best is found["jobs"] and not _HOURS_NAME.fullmatch(sheet.name.strip()):
            return "jobs"
        return "hours" if _is_weekly(found["hours"]) else (best or found["jobs"]).kind

    def could_read(self, sheet: Sheet, kinds: Collection[str]) -> bool:
        """Return whether the sheet holds a table of one of these kinds."""
        table = finding.find(_head(sheet), kind) if (kind := self.holds(sheet)) in kinds else None
        return bool(table and table.usable and table.rows and not table.lists_stock)

    def best(self, kind: str, name: str | None = None) -> Table:
        """The named sheet's table, or else the one most like this kind."""
        if self.data is not None:
            raise InputError("This is a scenario file, not a table.")
        if name:
            if not (sheet := self.named(name)):
                names = listed(quoted(sheet.name) for sheet in self.sheets if sheet.name)
                raise InputError(
                    f"There is no sheet {quoted(name)}. The sheets are {names or 'none'}."
                )
            return self.table(kind, sheet)

        def fitness(sheet: Sheet) -> tuple[int, ...]:
            table = found[sheet.name]
            held = self.holds(sheet)
            fits = table.usable and (held == kind or (held, kind) == ("jobs", "plan"))
            size = bool(table.rows), len(table.mapping), len(table.headers)
            # The times of recipes may be all that the file has, and so may those of stock.
            rival = kind == "jobs" and (held == "recipes" or table.lists_stock)
            return (
                fits,
                not (sheet.hidden or rival),
                sheet.name.lower() in (kind, SHEETS[kind].lower()),
                *size,
            )

        # Only a sheet of set-ups is to be refused for being a faulty matrix.
        sheets = [s for s in self.sheets if kind == "setups" == self.holds(s)] or self.sheets
        found = {sheet.name: self.table(kind, sheet) for sheet in sheets}
        return found[max(sheets, key=fitness).name]

    def found(self, sheet: str | None = None) -> dict[str, Table]:
        """By kind, each table that the file seems to hold. `sheet` names that of the jobs."""
        jobs, found = self.best("jobs", sheet), dict[str, Table]()
        for other in sorted(self.sheets, key=lambda s: s.hidden):
            chosen = sheet and other.name == jobs.name
            if not chosen and (kind := self.holds(other)) in BESIDE_JOBS and kind not in found:
                found[kind] = self.table(kind, other)
        taken = any(table.name == jobs.name for table in found.values())
        return ({} if taken else {"jobs": jobs}) | {k: found[k] for k in BESIDE_JOBS if k in found}

    def settings(self) -> dict[str, Any]:
        """What the Settings sheet of one of our own workbooks holds."""
        sheet = self.named(SETTINGS_SHEET)
        if not sheet or not sheet.rows or sheet.rows[0][:2] != ["setting", "value"]:
            return {}
        given: dict[str, Any] = {
            text_of(row[0]): text_of(row[1]) for row in sheet.rows[1:] if text_of(row[1])
        }
        with within(SETTINGS_SHEET):
            own = strict_json.checked(given, ["format", *fields.SETTING, "objective", *CALENDAR])
            for key, cell, *_ in sheet.rows[1:] if holds_dates(own) else []:
                if key in ("origin", "start", "horizon"):
                    with within(text_of(key).capitalize()):
                        check_date_cell(cell)
        return own


def holds_dates(settings: Mapping[str, Any]) -> bool:
    """Whether a workbook with these settings has dates, and not numbers, for its points in time."""
    return "origin" in settings and float(settings.get("format", 1)) >= DATED_FORMAT


def _head(sheet: Sheet) -> Sheet:
    """Return as much of a sheet as tells its kind."""
    filled = (row for row in sheet.rows if not is_blank(row))
    return Sheet(sheet.name, [*islice(filled, 250)], sheet.separator)


def _is_plain(table: Table) -> bool:
    """Many a sheet has dates. One of stops names a start and an end, or else speaks of stops."""
    if table.kind != "forbidden" or not table.usable:
        return table.usable
    whole = meaning.match("forbidden", table.headers, whole=True)
    return table.speaks_of("stop") or ("start" in whole and bool({"end", "length"} & whole.keys()))


def _signs(table: Table) -> int:
    """How many columns speak for the table's kind. A header such as "kind" may be in any table."""
    if table.kind == "forbidden" and not table.speaks_of("stop"):
        named = [name for name, rank in table.ranks.items() if rank < COMPOSED]
        return len({*named} - {"kind"})
    return sum(not field.choices for field in table.fields.values())


def _lists_ovens(table: Table, *, rivalled: bool) -> bool:
    """Any table has names. If it could be of another kind, its title and columns must both tell."""
    titled = bool(_OVENS_NAME.fullmatch(table.name.strip()))
    described = "capacity" in table.mapping or any(
        re.search("(?i)running", table.headers[k]) for k in table.mapping.values()
    )
    return table.usable and (titled and described if rivalled else titled or described)


def _lists_locks(sheet: Sheet, *, alone: bool) -> bool:
    """A log of past batches has the same columns, so beside other sheets only the title tells."""
    titled = bool(_LOCKS_NAME.fullmatch(sheet.name.strip()))
    if not (titled or alone):
        return False
    locks, jobs = finding.find(sheet, "locked"), finding.find(sheet, "jobs")
    if alone:
        return locks.usable and not jobs.usable and (titled or not locks.unused())
    return locks.usable or not jobs.usable


def _lists_recipes(table: Table, as_jobs: Table, *, alone: bool) -> bool:
    """Jobs may have recipes and times too, so a lone table is one only if its waits say so."""
    if not table.usable or as_jobs.mapping.keys() & {"due", "size", "release", "order", "weight"}:
        return False
    titled = bool(_RECIPES_NAME.fullmatch(table.name.strip()))
    waits = "name" not in as_jobs.mapping and bool(table.mapping.keys() & {"min_wait", "max_wait"})
    return len(table.mapping) > 1 and (waits or (titled and not alone))


def _lists_setups(table: Table, as_jobs: Table) -> bool:
    """Whether `from` and `to` are families, and not times or the places of a job."""
    if not table.usable or as_jobs.mapping.keys() - {"base_time", "family", "ovens"}:
        return False
    cells = [cell for cell in table.column(table.mapping["to"]) if text_of(cell)]
    if any(_is_date(cell) or re.match(r"\d+:\d\d", text_of(cell)) for cell in cells):
        return False
    if _SETUPS_NAME.search(table.name):
        return True
    if any(map(_SETUPS_NAME.search, table.headers)):
        return "from" in table.mapping or not as_jobs.usable
    return "from" in table.mapping and any(text_of(cell)[0].isalpha() for cell in cells)


def _is_matrix(sheet: Sheet) -> bool:
    """Whether it is a matrix that says that it holds set-ups, and not distances or the like."""
    texts = [sheet.name, *(text_of(cell) for row in sheet.rows[:5] for cell in row[:5])]
    try:
        return any(map(_SETUPS_NAME.search, texts)) and bool(matrix.table_of(sheet))
    except InputError:  # It is one, with a fault that reading it will name.
        return True


def _is_weekly(table: Table) -> bool:
    """Whether a table with a start and an end means days of the week, and not dates."""
    if not {"from", "to"} <= table.mapping.keys():
        return False
    if _HOURS_NAME.fullmatch(table.name.strip()) and not table.speaks_of_stops:
        return True
    if any(map(_is_date, table.column(table.mapping["from"]))):
        return False
    if any(map(table.evidence.is_day, table.evidence.weighed)):
        return False
    labels = meaning.match("forbidden", table.headers).values()
    if table.aiding.get(table.mapping.get("days", -1)):  # It names none, and so may hold stops.
        return False
    if "days" in table.mapping:  # Unless the column holds dates, or counts days.
        days = {*map(text_of, table.column(table.mapping["days"]))} - {""}
        is_label = table.mapping["days"] in labels
        return not is_label and (not days or any(re.fullmatch(r"\D+", day) for day in days))
    others = (table.column(k) for k in table.unused() if k not in labels)
    return any(all(looks.names_days(cell) for cell in cells if text_of(cell)) for cells in others)


def _is_date(cell: Cell) -> bool:
    return isinstance(cell, date) or dates.looks_like_date(text_of(cell)[:80])
