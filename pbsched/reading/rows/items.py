"""A table's rows to jobs, intervals, shifts, ovens, set-ups, locks, curve points or a plan."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction

from pbsched.cells.parsing import moment_text
from pbsched.errors import InputError, by_row, listed, quoted, within
from pbsched.model import Interval, Job, Lock, Oven, Recipe, Setup, Shift, fields
from pbsched.model.jobs import KeptPlan, kept_plan
from pbsched.model.numbers import spelled
from pbsched.model.objectives.curve import Points, checked_points
from pbsched.reading import meaning
from pbsched.reading.columns.headers import COMPOSED
from pbsched.reading.columns.looks import DATED
from pbsched.reading.rows import details, families, locks, moments, shifts, steps
from pbsched.reading.rows.values import Row, Rows
from pbsched.scenarios import recipes

# Headers that often mean something else, and what follows from reading them as these fields.
_LOOSE_NAMES = ("prio", "优先", "kg", "group", "类别", "load", "volume", "available")
_CONSEQUENCES = {
    "weight": "a larger number counts for more",
    "family": "jobs that differ in it never share a batch",
    "size": "it counts against the oven's capacity",
    "release": "no job starts before it",
    "due": "a job that ends after it is late",
    "max_time": "no longer job shares the batch",
}
_ANY_FAMILY = ("*", "any", "(any)", "all", "other", "any other", "-", "–", "—")
Batches = list[list[str]]


class Records(Rows):
    quantities: Mapping[str, Fraction] = {}  # By name, the pieces that a job's size counts.
    allowed: Mapping[str, Sequence[str]] = {}  # By name, the only families that an oven runs.

    def items(self) -> Sequence[object]:
        """What the table's kind calls for."""
        makers: dict[str, Callable[[], Sequence[object]]] = {
            "forbidden": self.intervals,
            "hours": self.shifts,
            "ovens": self.ovens,
            "setups": self.setups,
            "recipes": self.recipes,
            "locked": self.locks,
            "cost_curve": self.points,
        }
        return makers.get(self.table.kind, self.jobs)()

    def jobs(self) -> list[Job]:
        """Return the jobs. Where a recipe makes several of one row, `numbers` repeats that row."""
        table, rows = self.table, list(self.read(["base_time"]))
        for number, values in rows:
            self._complete(number, values)
        last = max((values["rank"] for _, values in rows if "rank" in values), default=0)
        for values in (values for _, values in rows if "rank" in values):
            values["weight"] = last + 1 - values["rank"]
        if "step" in table.mapping:
            steps.link(self, rows)
        self._name(rows)
        self.questions += families.unite(table, (values for _, values in rows))
        if table.recipes and not table.own:
            known = recipes.by_recipe([fields.changed(s, fields.RECIPE) for s in table.recipes])
            filled = recipes.filled([values for _, values in rows], known)
            rows = [(rows[k][0], values) for k, values in filled]
            self.numbers = [number for number, _ in rows]
        steps.share(self, (values for _, values in rows))
        for number, values in rows:
            self._check_job(number, values)
        self.finish()
        if len(rows) > fields.MAX_JOBS:
            raise InputError(f"There are {len(rows):,} jobs. The limit is {fields.MAX_JOBS:,}.")
        for name in ("weight", "size"):
            empty = [table.line(number) for number, values in rows if name not in values]
            if name in table.mapping and 0 < len(empty) < len(rows) and not table.typed:
                self.notes.append(f"An empty {name} counts as 1: {listed(empty)}.")
        for name, effect in _CONSEQUENCES.items():
            header = table.headers[table.mapping[name]] if name in table.mapping else ""
            loose = any(word in header.lower() for word in _LOOSE_NAMES)
            loose |= table.ranks.get(name, 0) >= COMPOSED
            if header and loose and name not in table.chosen and header not in self.asked:
                self.notes.append(f"{quoted(header)} was read as {name}, so {effect}.")
        more = details.of_rows(table, [number for number, _ in rows], self.notes, self.asked)
        self.quantities = {r["name"]: r["quantity"] for _, r in rows if "quantity" in r}
        return [*map(_job, (row for _, row in rows), more)]

    def _check_job(self, number: int, values: Row) -> None:
        if "base_time" not in values and values.get("oven_times"):
            values["base_time"] = min(values["oven_times"].values())
        if "base_time" not in values:
            recipe = self.table.recipes and (values.get("recipe") or values.get("family"))
            why = f", and no recipe {quoted(recipe)} gives one" if recipe else ""
            self.refuse(number, f"it is empty{why}.", "base_time")
        elif not values.get("oven_times"):
            self._not_below(number, values, "max_time", "base_time")
        self._not_below(number, values, "max_wait", "min_wait")
        if values.get("firm") and values.get("due") is None:
            self.refuse(number, "a firm job needs a due date.", "due")

    def _not_below(self, number: int, values: Row, most: str, least: str) -> None:
        if most in values and values[most] < values.get(least, 0):
            below = f"is below the {meaning.words(least)} of {spelled(values[least])}"
            self.refuse(number, f"{quoted(spelled(values[most]))} {below}.", most)

    def _complete(self, number: int, values: Row) -> None:
        """Work out the fields that a file gives in two columns."""
        for name in self.joined:
            try:
                moments.join(self.cells, values, name, self.unit(name))
            except InputError as error:
                self.refuse(number, error, name)
        if "lead_time" in values:
            due = values.get("release", 0) + values.pop("lead_time")
            values["due"] = due if values.get("due") is None else values["due"]
        if "quantity" in values:
            values["size"] = values.get("size", 1) * values["quantity"]
        if isinstance(timed := values.get("ovens"), dict):  # As in "North: 3, South: 3.5".
            times = {oven: time for oven, time in timed.items() if time is not None}
            values["ovens"] = tuple(timed)
            values |= {"oven_times": {**values.get("oven_times", {}), **times}} if times else {}
            if len(times) < len(timed) and "base_time" not in values:
                self.refuse(number, "it is empty, and not every oven has a time.", "base_time")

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
        units = {name: self.unit(name) for name in ("start", "end")}
        dated = self.joined and self.table.look_of("start") in DATED
        for number, values in self.read(["start"] if dated else ["start", ending]):
            try:
                if self.joined or moments.has_range(values):
                    moments.span(self.cells, values, units)
            except InputError as error:
                self.refuse(number, error)
                continue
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
                cure = " Give its date and its time." * bool(self.cells.calendar.origin)
                problem = f"{quoted(end)} must be after the start, {quoted(start)}.{cure}"
                self.refuse(number, problem, "end")
            else:
                try:
                    found.append(Interval(**values))
                except InputError as error:
                    self.refuse(number, error)
        self.finish()
        return found

    def shifts(self) -> list[Shift]:
        return shifts.of_rows(self)

    def ovens(self) -> list[Oven]:
        rows = list(self.read(["name"]))
        self._once((number, f"the oven {row['name']!r}") for number, row in rows)
        self.finish()
        bare = [quoted(row["name"]) for _, row in rows if len(row) == 1]
        if 0 < len(bare) < len(rows) and not (self.table.typed or self.table.exported):
            self.notes.append(f"A row with only a name counts as an oven too: {listed(bare)}.")
        self.allowed = {row["name"]: row.pop("families") for _, row in rows if "families" in row}
        return [Oven(**row) for _, row in rows]

    def setups(self) -> list[Setup]:
        rows = list(self.read(["to"]))
        for _, row in [] if self.table.typed or self.table.exported else rows:
            if row.get("from", "").lower() in _ANY_FAMILY:
                word = quoted(row.pop("from"))
                self.cells.notes["any"] = f"A set-up from {word} holds after any other family."

        def change(row: Row) -> str:
            source = repr(row["from"]) if "from" in row else "any family"
            where = f" in {row['oven']!r}" if "oven" in row else ""
            return f"the set-up from {source} to {row['to']!r}{where}"

        self._once((number, change(row)) for number, row in rows)
        self.finish()
        return [Setup(**_arguments(row)) for _, row in rows]

    def recipes(self) -> list[Recipe]:
        """Return the recipes' steps, in the order of their numbers if all have one."""
        rows = list(self.read(["recipe"]))
        for number, values in rows:
            self._complete(number, values)
            self._not_below(number, values, "max_wait", "min_wait")
        self.finish()
        if all(row.get("step", "").isdecimal() for _, row in rows):
            first = {name: k for k, name in enumerate({row["recipe"]: 0 for _, row in rows})}
            rows.sort(key=lambda pair: (first[pair[1]["recipe"]], int(pair[1]["step"][:20])))
        return [Recipe(**{n: row[n] for n in row if n != "step"}) for _, row in rows]

    def locks(self) -> list[Lock]:
        return locks.of_rows(self)

    def _once(self, rows: Iterable[tuple[int, str]]) -> None:
        """Refuse each row that is about the same thing as an earlier one."""
        first: dict[str, int] = {}
        unused = [] if self.table.own else [self.table.headers[k] for k in self.table.unused()]
        more = f" Not used: {listed(map(quoted, unused))} (--columns)." * bool(unused)
        for number, what in rows:
            if first.setdefault(what, number) != number:
                self.refuse(number, f"{what} is in {self.table.line(first[what])} already.{more}")

    def points(self) -> Points:
        rows = list(self.read(["lateness", "cost"]))
        self.finish()
        try:
            return checked_points((row["lateness"], row["cost"]) for _, row in rows)
        except InputError as error:
            numbers = {"cost_curve": [number for number, _ in rows]}
            raise InputError(*by_row(error.problems, numbers)) from None

    def plan(self) -> Batches | dict[str, Batches] | KeptPlan:
        """The batches in the order of their numbers: by oven, if the rows name ovens.

        An export of a plan in use has lasting numbers, and its order in a column of its own.
        """
        rows = list(self.read(["name", "batch"]))
        by_oven = any("oven" in values for _, values in rows)
        found: dict[str, dict[Fraction, list[str]]] = {}
        for number, values in rows:
            if by_oven and "oven" not in values:
                self.refuse(number, "it is empty.", "oven")
            own = found.setdefault(values.get("oven", ""), {})
            own.setdefault(values["batch"], []).append(values["name"])
        self.finish()
        if self.table.ours and (k := self.table.headed("running_order")) is not None:
            cells = dict(zip((n for n, _ in self.table.rows), self.table.column(k), strict=True))
            places: dict[Fraction, Fraction] = {}
            for number, values in rows:
                with within(f"{self.table.place(number)}, running order"):
                    places.setdefault(values["batch"], self.cells.number(cells[number]))
            batches = ((n, oven, own[n]) for oven, own in found.items() for n in own)
            ordered = sorted(batches, key=lambda batch: places[batch[0]])
            return kept_plan([{"jobs": j, "oven": oven, "number": n} for n, oven, j in ordered])
        plan = {oven: [own[number] for number in sorted(own)] for oven, own in found.items()}
        return plan if by_oven else plan.get("", [])


def _job(row: Row, texts: Mapping[str, str]) -> Job:
    texts = {recipes.DETAIL: row["recipe"], **texts} if "recipe" in row else texts
    return Job(**{name: row[name] for name in row if name in fields.JOB}, details=texts)


def _arguments(row: Row) -> Row:
    return {fields.attribute(key): value for key, value in row.items()}
