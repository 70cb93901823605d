"""An opened file, and which of its sheets holds what."""

import re
from typing import Any

from pbsched.cells.parsing import text_of
from pbsched.errors import InputError, listed, quoted, within
from pbsched.model import fields
from pbsched.reading import decoding, grids, lekin, meaning, tables
from pbsched.reading.grids import Sheet
from pbsched.reading.tables import Table
from pbsched.scenarios import strict_json

SETTINGS_SHEET, CURVE_SHEET = "Settings", fields.TABLES["cost_curve"][0]


class Document:
    """An opened file: a scenario's `data`, or `sheets` in which tables are looked for."""

    def __init__(self, content: bytes, encoding: str | None = None) -> None:
        grids.check_size(len(content))
        self.notes: list[str] = []
        self.data: object = None
        self.sheets: list[Sheet] = []
        self._lekin = ""
        if grids.is_workbook(content):
            self.sheets = grids.from_workbook(content, self.notes)
        elif not (text := decoding.decode(content, encoding, self.notes)).strip():
            raise InputError("The file is empty.")
        elif re.match(r"\s*(\{|\[\s*[\[{\]])", text):
            self.data = strict_json.parse_json(text)
        elif lekin.is_lekin(text):
            self._lekin, self.sheets = text, [Sheet("", [])]
        else:
            self.sheets = [grids.from_text(text)]
        if self.data is None and not self.sheets:
            raise InputError("The workbook has no sheets.")

    def named(self, name: str) -> Sheet | None:
        return next((s for s in self.sheets if s.name.casefold() == name.casefold()), None)

    def table(self, kind: str, sheet: Sheet) -> Table:
        if self._lekin and kind == "jobs":
            return lekin.table_of(self._lekin)
        table = tables.find(sheet, kind)
        table.exported = bool(self.settings())
        return table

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
            fits = table.usable and _holds_intervals(sheet) == (kind == "forbidden")
            size = bool(table.rows), len(table.mapping), len(table.headers)
            return fits, not sheet.hidden, sheet.name.lower() == kind, *size

        found = {sheet.name: self.table(kind, sheet) for sheet in self.sheets}
        return found[max(self.sheets, key=fitness).name]

    def found(self, sheet: str | None = None) -> dict[str, Table]:
        """The jobs table and the intervals table, each if the file seems to hold one."""
        jobs = self.best("jobs", sheet)
        holding = [s for s in self.sheets if _holds_intervals(s) and s.name != sheet]
        if not holding:
            return {"jobs": jobs}
        intervals = self.table("forbidden", min(holding, key=lambda s: s.hidden))
        return ({"jobs": jobs} if jobs.name != intervals.name else {}) | {"forbidden": intervals}

    def settings(self) -> dict[str, Any]:
        """What the Settings sheet of one of our own workbooks holds."""
        sheet = self.named(SETTINGS_SHEET)
        if not sheet or not sheet.rows or sheet.rows[0][:2] != ["setting", "value"]:
            return {}
        given: dict[str, Any] = {
            text_of(row[0]): text_of(row[1]) for row in sheet.rows[1:] if text_of(row[1])
        }
        with within(SETTINGS_SHEET):
            return strict_json.checked(
                given, ["format", *fields.SETTING, "objective", "origin", "unit"]
            )


def _holds_intervals(sheet: Sheet) -> bool:
    """A start and an end make a sheet of intervals, unless it lists jobs or batches."""
    head = Sheet(sheet.name, sheet.rows[:250], sheet.separator)
    intervals, jobs = tables.find(head, "forbidden"), tables.find(head, "jobs")
    if not intervals.usable or "batch" in meaning.match("plan", intervals.headers):
        return False
    return not jobs.usable or len(intervals.mapping) > len(jobs.mapping)
