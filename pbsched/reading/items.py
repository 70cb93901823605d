"""A table's rows to jobs, intervals, shifts, curve points or a plan."""

from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction

from pbsched.cells.parsing import moment_text
from pbsched.errors import InputError, listed, quoted
from pbsched.model import Interval, Job, Shift, fields
from pbsched.model.curve import Points, checked_points
from pbsched.reading import details
from pbsched.reading.values import Row, Rows

# Headers that often mean something else, and what follows from reading them as these fields.
_LOOSE_NAMES = ("prio", "优先", "kg", "group", "类别", "load", "volume", "available")
_CONSEQUENCES = {
    "weight": "a larger number counts for more",
    "family": "jobs that differ in it never share a batch",
    "size": "it counts against the oven's capacity",
    "release": "no job starts before it",
}


class Records(Rows):
    def items(self) -> Sequence[object]:
        """What the table's kind calls for."""
        makers: dict[str, Callable[[], Sequence[object]]] = {
            "forbidden": self.intervals,
            "hours": self.shifts,
            "cost_curve": self.points,
        }
        return makers.get(self.table.kind, self.jobs)()

    def jobs(self) -> list[Job]:
        rows = list(self.read(["base_time"]))
        for number, values in rows:
            if values.get("firm") and values.get("due") is None:
                self.refuse(number, "a firm job needs a due date.", "due")
        self.finish()
        if len(rows) > fields.MAX_JOBS:
            raise InputError(f"There are {len(rows):,} jobs. The limit is {fields.MAX_JOBS:,}.")
        self._name(rows)
        table = self.table
        for name in ("weight", "size"):
            empty = [table.line(number) for number, values in rows if name not in values]
            if name in table.mapping and 0 < len(empty) < len(rows) and not table.typed:
                self.notes.append(f"An empty {name} counts as 1: {listed(empty)}.")
        for name, meaning in _CONSEQUENCES.items():
            header = table.headers[table.mapping[name]] if name in table.mapping else ""
            if any(word in header.lower() for word in _LOOSE_NAMES):
                self.notes.append(f"{quoted(header)} was read as {name}, so {meaning}.")
        more = details.of_rows(table, [number for number, _ in rows], self.notes)
        return [Job(**row, details=texts) for (_, row), texts in zip(rows, more, strict=True)]

    def _name(self, rows: list[tuple[int, Row]]) -> None:
        """Name the jobs that have no name, and rename those that repeat one."""
        given = {values["name"] for _, values in rows if "name" in values}
        used, copies, changes = set[str](), Counter[str](), []
        for position, (number, values) in enumerate(rows, 1):
            typed = values.get("name")
            name = stem = typed or f"J{position}"
            while name in used or (name != typed and name in given):
                copies[stem] += 1
                name = f"{stem} ({copies[stem] + 1})"
            used.add(name)
            values["name"] = name
            if name != typed and (typed or (given and not self.table.typed)):
                changes.append(
                    f"{quoted(typed) if typed else 'no name'} in "
                    f"{self.table.line(number)} to {quoted(name)}"
                )
        if changes:
            self.notes.append(
                f"Each job needs a name of its own, so these were renamed: {listed(changes)}."
            )

    def intervals(self) -> list[Interval]:
        found = []
        ending = "end" if "end" in self.table.mapping else "length"
        for number, values in self.read(["start", ending]):
            if "length" in values:
                end = values["start"] + values.pop("length")
                if values.setdefault("end", end) != end:
                    self.cells.notes["length"] = "Where an end and a length disagree, the end won."
            if "every" in values:
                values.setdefault("times", "always")
            if values.get("times", 1) != 1 and "every" not in values:
                self.refuse(number, "it is empty, but the interval repeats.", "every")
            elif values["end"] <= values["start"]:
                start, end = (moment_text(values[k], self.cells.calendar) for k in ("start", "end"))
                self.refuse(
                    number, f"{quoted(end)} must be after the start, {quoted(start)}.", "end"
                )
            else:
                try:
                    found.append(Interval(**values))
                except InputError as error:
                    self.refuse(number, error)
        self.finish()
        return found

    def shifts(self) -> list[Shift]:
        found = list(self.read(["days", "from", "to"]))
        self.finish()
        whole = [self.table.line(number) for number, row in found if row["from"] == row["to"]]
        if whole and not (self.table.typed or self.table.exported):
            self.notes.append(
                f"A shift that ends when it begins lasts 24 hours: {listed(whole)}. "
                "Leave out the days on which the oven is closed."
            )
        rows = [row for _, row in found]
        return [Shift(**{fields.attribute(key): cell for key, cell in row.items()}) for row in rows]

    def points(self) -> Points:
        points = [(row["lateness"], row["cost"]) for _, row in self.read(["lateness", "cost"])]
        self.finish()
        return checked_points(points)

    def plan(self) -> list[list[str]]:
        """The batches in the order of their numbers."""
        batches: dict[Fraction, list[str]] = {}
        for _, values in self.read(["name", "batch"]):
            batches.setdefault(values["batch"], []).append(values["name"])
        self.finish()
        return [batches[number] for number in sorted(batches)]
