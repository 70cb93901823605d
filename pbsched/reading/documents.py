"""Opens a file of any format, and tells which of its sheets holds which table."""

import os
import re
from contextlib import AbstractContextManager, nullcontext
from functools import cached_property
from operator import itemgetter
from pathlib import Path
from typing import Any

from pbsched.cells.parsing import check_date_cell
from pbsched.cells.text import text_of
from pbsched.errors import InputError, listed, quoted, within
from pbsched.migrations import exports
from pbsched.model import Calendar, fields
from pbsched.reading import own, tables
from pbsched.reading.files import decoding, frames, grids, ruled_lists, web_pages, xml_2003
from pbsched.reading.files.grids import Sheet
from pbsched.reading.profile import DATED_WORKBOOK, SCHEDULE_CSV, WORKBOOK
from pbsched.reading.proposing import headers, sheets
from pbsched.reading.shapes import events, lekin
from pbsched.scenarios import strict_json

Source = str | os.PathLike[str] | bytes
SourceOrFrame = Source | frames.Frame
# The sheets of our own workbook: one for each kind of table, and those that only show the result.
SHEETS = {kind: title for kind, (title, _) in fields.TABLES.items()}
SHEETS |= {"forbidden": "Forbidden", "locked": "Locked", "plan": "Schedule"}
SETTINGS_SHEET, LOAD_SHEET, GANTT_SHEET, USE_SHEET = "Settings", "Load list", "Gantt", "Oven use"
RESULT_SHEET, MEMORY_SHEET = "Result", "Memory"
CALENDAR = ("origin", "unit", "zone")
# The kinds that stand beside the jobs, in a sheet or a file of their own.
BESIDE_JOBS = [kind for kind in fields.TABLES if kind not in ("jobs", "cost_curve")]
# The start of JSON, perhaps after a comment or a Markdown fence. Those are not valid, but the
# reader of JSON then says what is wrong, where a reader of tables would find nonsense.
_JSON = re.compile(r'\s*(\{|\[\s*[\[{\]])|\s*(//|/\*|#|```)(?s:.*?)(\n|\*/) *\{\s*"\w+"\s*:')


class Document:
    """An opened file. It has a scenario's `data`, iCalendar `events`, or `sheets` of cells."""

    def __init__(self, source: SourceOrFrame, encoding: str | None = None) -> None:
        self.name = Path(source).name if isinstance(source, str | os.PathLike) else ""
        self.notes: list[str] = []
        self.data: object = None
        self.events = ""
        with self.naming():
            self.sheets = self._sheets(_content(source), encoding)

    def naming(self) -> AbstractContextManager[None]:
        """Put the file's name in front of every problem that is raised inside the block."""
        return within(self.name) if self.name else nullcontext()

    def with_name(self, problem: str) -> str:
        """Return a problem with the file's name in front, if it has one."""
        return f"{self.name}: {problem}" if self.name else problem

    def _sheets(self, content: bytes | frames.Frame, encoding: str | None) -> list[Sheet]:
        """Return the file's sheets, by the reader for the format that its content shows."""
        notes = self.notes
        if not isinstance(content, bytes):
            return [frames.sheet_of(content, notes, _names_jobs)]
        if len(content) > fields.MAX_BYTES:
            raise InputError("The file is larger than the limit of 20 MB.")
        if grids.is_workbook(content):
            return grids.from_workbook(content, notes) or [Sheet("", [])]
        if web_pages.is_archive(content):
            return web_pages.from_archive(content, encoding, notes)
        if not (text := decoding.decode(content, encoding, notes)).strip():
            raise InputError("The file is empty.")
        if _JSON.match(text[:20_000]):
            self.data = strict_json.parse_json(text)
            return []
        if events.is_calendar(text):
            self.events = text
            return [Sheet("", [])]
        if fenced := re.fullmatch(r"(?s)```\w*(\r?\n.*\n)```\s*", text):  # As copied from a README.
            text = fenced[1]
        if lekin.is_lekin(text):
            return [lekin.sheet_of(text, notes)]
        if web_pages.is_page(text) and not xml_2003.is_workbook(text):
            return web_pages.from_pages([text], notes)
        if xml_2003.is_xml(text):
            return xml_2003.from_xml(text, notes)
        if ruled_lists.is_ruled(text):
            return ruled_lists.from_list(text, notes)
        return [grids.from_text(text)]

    def named(self, name: str) -> Sheet | None:
        """Return the sheet with this name, in any case."""
        return next((s for s in self.sheets if s.name.casefold() == name.casefold()), None)

    @cached_property
    def settings(self) -> dict[str, Any]:
        """What the Settings sheet of one of our own workbooks holds. Other files have none."""
        sheet = self.named(SETTINGS_SHEET)
        if not sheet or not sheet.rows or sheet.rows[0][:2] != ["setting", "value"]:
            return {}
        given = {text_of(row[0]): text_of(row[1]) for row in sheet.rows[1:] if text_of(row[1])}
        keys = ["format", *fields.SETTING, "objective", *CALENDAR]
        with within(SETTINGS_SHEET):
            found = {"format": exports.UNNUMBERED} | strict_json.checked(given, keys)
            for key, cell, *_ in sheet.rows[1:]:
                if key in ("origin", "start", "horizon") and _holds_dates(found):
                    with within(text_of(key).capitalize()):
                        check_date_cell(cell)
        return found

    @property
    def holds_dates(self) -> bool:
        """Whether it is a workbook of ours with dates, and not numbers, for its points in time."""
        return _holds_dates(self.settings)

    @cached_property
    def calendar(self) -> Calendar:
        """The calendar by which one of our own workbooks was written."""
        return Calendar(**{key: self.settings[key] for key in CALENDAR if key in self.settings})

    def is_from_pbsched(self, sheet: Sheet) -> bool:
        """Return whether pbsched wrote this sheet."""
        return bool(self.settings) or own.is_export(sheet)

    def own_table(self, sheet: Sheet, kind: str) -> tables.Table:
        """Return a sheet that pbsched wrote as a table of this kind."""
        source = SCHEDULE_CSV if sheet.separator else WORKBOOK
        if self.holds_dates and not own.is_export(sheet):
            source = DATED_WORKBOOK
        return own.exported(
            sheet, kind, source, float(self.settings.get("format", strict_json.FORMAT))
        )

    @cached_property
    def kinds(self) -> list[tuple[str, Sheet]]:
        """Each sheet that seems to hold a table, as (kind, sheet), with the likeliest first."""
        if self.events:
            return [("forbidden", self.sheets[0])]
        if self.settings:
            return [(k, sheet) for k in fields.TABLES if (sheet := self.named(SHEETS[k]))]
        rated = []
        for sheet in self.sheets:
            if own.is_export(sheet):
                kind, score = "jobs", 1
            else:
                kind, score = sheets.kind_of(sheet, is_alone=len(self.sheets) == 1)
            # Hidden sheets sort last, and before them those with no more than a header.
            rated.append(((sheet.hidden, len(sheet.rows) < 2, -score), kind, sheet))
        return [(kind, sheet) for _, kind, sheet in sorted(rated, key=itemgetter(0)) if kind]

    def sheet_for(self, kind: str, name: str | None = None) -> Sheet:
        """Return the sheet with this `name`, or else the one that is most like this kind."""
        if self.data is not None:
            raise InputError("This is a scenario file, not a table.")
        if name and not self.named(name):
            names = listed(quoted(sheet.name) for sheet in self.sheets if sheet.name)
            raise InputError(f"There is no sheet {quoted(name)}. The sheets are {names or 'none'}.")
        if len(self.sheets) == 1:
            return self.sheets[0]
        alike = (sheet for held, sheet in self.kinds if held == kind)
        return (
            self.named(name or "")
            or next(alike, None)
            or self.named(SHEETS[kind])
            or _fullest(self.sheets)
        )

    def found(self, jobs: str | None = None) -> dict[str, Sheet]:
        """Return by kind the sheet of each table that the file seems to hold.

        `jobs` names the sheet of jobs. If nothing else is found, some sheet is taken for that.
        """
        found = {"jobs": self.sheet_for("jobs", jobs)} if jobs else {}
        for kind, sheet in self.kinds:
            if sheet is not found.get("jobs"):
                found.setdefault(kind, sheet)
        others = [s for s in self.sheets if all(s is not used for used in found.values())]
        if "jobs" not in found and others:
            found["jobs"] = _fullest(others)
        return found


def _content(source: SourceOrFrame) -> bytes | frames.Frame:
    if not isinstance(source, str | os.PathLike):
        return source
    try:
        with Path(source).open("rb") as file:
            return file.read(fields.MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"The file cannot be opened: {reason}.") from None


def _fullest(sheets: list[Sheet]) -> Sheet:
    """Return the sheet with the most rows. A hidden one counts only if all are."""
    return max(sheets, key=lambda sheet: (not sheet.hidden, len(sheet.rows)))


def _names_jobs(header: str) -> bool:
    return headers.parse(header).named("jobs") == "name"


def _holds_dates(settings: dict[str, Any]) -> bool:
    return "origin" in settings and exports.had_date_cells(float(settings["format"]))
