"""Reads a table's rows as jobs, intervals, ovens, set-ups, recipes, a cost curve or a plan."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction

from pbsched.cells.parsing import moment_text
from pbsched.errors import InputError, by_row, counted, listed, quoted, within
from pbsched.model import Interval, Job, Lock, Oven, Recipe, Setup, Shift, fields
from pbsched.model.jobs import KeptPlan, kept_plan
from pbsched.model.numbers import spelled
from pbsched.model.objectives.curve import Points, checked_points
from pbsched.model.times.calendar import SECONDS
from pbsched.orders import recipes
from pbsched.reading import columns
from pbsched.reading.columns import PROGRESS
from pbsched.reading.rows import details, locks, moments, shifts, steps
from pbsched.reading.rows.values import Row, Rows

_ANY_FAMILY = ("*", "any", "(any)", "all", "other", "any other", "-", "–", "—")
Batches = list[list[str]]


class Records(Rows):
    """Reads a table's rows as the items that its kind calls for."""

    progress: Mapping[int, Row] = {}  # By a row's number, what it says of how far its order is.
    quantities: Mapping[str, Fraction] = {}  # By name, the pieces that a job's size counts.
    allowed: Mapping[str, Sequence[str]] = {}  # By name, the only families that an oven runs.

    def items(self) -> Sequence[object]:
        """Return the jobs, the intervals or whatever else the table holds."""
        self.check_columns()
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

    def check_columns(self) -> None:
        """Raise an InputError if the table lacks a column that it needs."""
        table = self.table
        if table.kind != "plan" and table.is_own and "unload_at" in table.headers:
            raise InputError(
                "This is a load list, which has no base times. "
                "Open the schedule CSV or the workbook instead."
            )
        missing, has_family = columns.missing(table.kind, table.places), "family" in table.places
        if table.kind == "jobs" and missing:
            by_recipe = self.context.recipes and (has_family or "recipe" in table.places)
            if by_recipe or any(map(self.gives_times, table.texts_of("ovens"))):
                return
        if missing:
            said = f"There is no {listed(map(columns.words, missing))} column. {table.found()}"
            said += f" Name one {missing[0]}, or choose the column (--columns {missing[0]}=HEADER)."
            if table.kind == "setups":
                said += " A matrix has the same families in its first row and its first column."
            if table.kind == "jobs" and has_family:
                said += " Or add a table of recipes with their times (--recipes)."
            raise InputError(f"{table.profile.sheet}: {said}" if table.profile.sheet else said)

    def jobs(self) -> list[Job]:
        """Return the jobs. Where a recipe makes several of one row, `numbers` repeats that row."""
        table = self.table
        has_other_times = self.context.recipes or table.places.keys() & {"ovens", "oven_times"}
        rows = list(self.read([] if has_other_times else ["base_time"]))
        if table.profile.repeats == "once":
            rows = self._without_repeats(rows)
        for number, values in rows:
            self._complete(number, values)
        ranked = [values for _, values in rows if "rank" in values]
        last = max((values["rank"] for values in ranked), default=0)
        for values in ranked:
            values["weight"] = last + 1 - values["rank"]
        if "step" in table.places or table.profile.repeats == "steps":
            steps.link(self, rows)
        self._give_names(rows)
        steps.pass_on_waits([values for _, values in rows])
        if self.context.recipes and not table.is_own:
            known = recipes.by_recipe(
                [fields.changed(s, fields.RECIPE) for s in self.context.recipes]
            )
            filled = recipes.filled([values for _, values in rows], known)
            rows = [(rows[k][0], values) for k, values in filled]
        self.numbers = [number for number, _ in rows]
        steps.share(self, (values for _, values in rows))
        for number, values in rows:
            self._finish_job(number, values)
        self.finish()
        if len(rows) > fields.MAX_JOBS:
            raise InputError(f"There are {len(rows):,} jobs. The limit is {fields.MAX_JOBS:,}.")
        for name in ("weight", "size"):
            empty = [table.line(number) for number, values in rows if name not in values]
            if name in table.places and 0 < len(empty) < len(rows) and not table.is_typed:
                self.notes.append(f"An empty {name} counts as 1: {listed(empty)}.")
        if told := PROGRESS.keys() & table.places.keys():
            self.progress = {n: {key: row[key] for key in told if key in row} for n, row in rows}
        more = details.of_rows(self)
        self.quantities = {r["name"]: r["quantity"] for _, r in rows if "quantity" in r}
        return [*map(_job, (row for _, row in rows), more)]

    def _without_repeats(self, rows: list[tuple[int, Row]]) -> list[tuple[int, Row]]:
        """Return the rows without those that only repeat an earlier one of the same name."""
        first: dict[object, tuple[int, Row]] = {}
        for number, row in rows:
            same = {name: row[name] for name in row if name == "line" or name not in PROGRESS}
            first.setdefault(
                repr(same) if row.keys() & {"name", "order"} else number, (number, row)
            )
        if copies := len(rows) - len(first):
            self.notes.append(f"Skipped {counted(copies, 'row')} that repeat an earlier one.")
        return [*first.values()]

    def _finish_job(self, number: int, values: Row) -> None:
        """Give a job's row its final times, and refuse it if its values contradict each other."""
        if "base_time" not in values and values.get("oven_times"):
            values["base_time"] = min(values["oven_times"].values())
        if "base_time" not in values:
            recipe = self.context.recipes and (values.get("recipe") or values.get("family"))
            why = f", and no recipe {quoted(recipe)} gives one" if recipe else ""
            self.refuse(number, f"it is empty{why}.", "base_time")
            return
        if extra := values.get("extra_time"):
            values["base_time"] += extra
            values["oven_times"] = {o: t + extra for o, t in values.get("oven_times", {}).items()}
        if self.table.profile.exact_times:
            values["max_time"] = max(values["base_time"], *values.get("oven_times", {}).values(), 0)
        if not values.get("oven_times"):
            self._not_below(number, values, "max_time", "base_time")
        self._not_below(number, values, "max_wait", "min_wait")
        if values.get("firm") and values.get("due") is None:
            self.refuse(number, "a firm job needs a due date.", "due")

    def _not_below(self, number: int, values: Row, most: str, least: str) -> None:
        """Refuse a row in which the field `most` is less than the field `least`."""
        if most in values and values[most] < values.get(least, 0):
            below = f"is below the {columns.words(least)} of {spelled(values[least])}"
            self.refuse(number, f"{quoted(spelled(values[most]))} {below}.", most)

    def _complete(self, number: int, values: Row) -> None:
        """Work out the fields that a file gives in two columns."""
        for name in self.joined:
            try:
                moments.join(self.cells, values, name, self.seconds(name))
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
            if times:
                values["oven_times"] = {**values.get("oven_times", {}), **times}
            if len(times) < len(timed) and "base_time" not in values:
                self.refuse(number, "it is empty, and not every oven has a time.", "base_time")

    def _give_names(self, rows: list[tuple[int, Row]]) -> None:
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
            if name != typed and (typed or (given and not self.table.is_typed)):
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
        units = {name: self.seconds(name) for name in ("start", "end")}
        for number, values in self.read(["start"] if self.joined else ["start", "end"]):
            if self.table.profile.daily:
                values.setdefault(
                    "every", Fraction(SECONDS["day"], SECONDS[self.cells.calendar.unit])
                )
            try:
                if self.joined or moments.has_range(values):
                    moments.span(self.cells, values, units)
            except InputError as error:
                self.refuse(number, error, "end")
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
                problem = f"{quoted(end)} must be after the start, {quoted(start)}."
                if self.cells.calendar.origin:
                    problem += " Give its date and its time."
                self.refuse(number, problem, "end")
            else:
                try:
                    found.append(Interval(**values))
                except InputError as error:
                    self.refuse(number, error)
        if self.table.is_typed:  # The chart shows at once how they were read.
            self.cells.notes.pop("days", None)
            self.cells.notes.pop("night", None)
        self.finish()
        return found

    def shifts(self) -> list[Shift]:
        return shifts.of_rows(self)

    def ovens(self) -> list[Oven]:
        rows = list(self.read(["name"]))
        self._refuse_repeats((number, f"the oven {row['name']!r}") for number, row in rows)
        self.finish()
        bare = [quoted(row["name"]) for _, row in rows if len(row) == 1]
        if 0 < len(bare) < len(rows) and not self.table.is_own:
            self.notes.append(f"A row with only a name counts as an oven too: {listed(bare)}.")
        for _, row in rows:
            self.context.ovens.add(row["name"], row["name"])
        for row in (row for _, row in rows if "id" in row):
            self.context.ovens.setdefault(row.pop("id"), row["name"])
        self.allowed = {row["name"]: row.pop("families") for _, row in rows if "families" in row}
        return [Oven(**row) for _, row in rows]

    def setups(self) -> list[Setup]:
        rows = list(self.read(["to"]))
        for _, row in rows:
            if not self.table.is_own and row.get("from", "").lower() in _ANY_FAMILY:
                word = quoted(row.pop("from"))
                self.cells.notes["any"] = f"A set-up from {word} holds after any other family."

        def change(row: Row) -> str:
            source = repr(row["from"]) if "from" in row else "any family"
            where = f" in {row['oven']!r}" if "oven" in row else ""
            return f"the set-up from {source} to {row['to']!r}{where}"

        self._refuse_repeats((number, change(row)) for number, row in rows)
        self.finish()
        return [Setup(from_=row.pop("from", None), **row) for _, row in rows]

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

    def _refuse_repeats(self, rows: Iterable[tuple[int, str]]) -> None:
        """Refuse each row that is about the same thing as an earlier one."""
        first: dict[str, int] = {}
        for number, what in rows:
            if first.setdefault(what, number) != number:
                self.refuse(number, f"{what} is in {self.table.line(first[what])} already.")

    def points(self) -> Points:
        rows = list(self.read(["lateness", "cost"]))
        self.finish()
        try:
            return checked_points((row["lateness"], row["cost"]) for _, row in rows)
        except InputError as error:
            numbers = {"cost_curve": [number for number, _ in rows]}
            raise InputError(*by_row(error.problems, numbers)) from None

    def plan(self) -> Batches | dict[str, Batches] | KeptPlan:
        """Return the batches in the order of their numbers, and by oven if the rows name ovens.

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
        if self.table.is_own and (k := self.table.headed("running_order")) is not None:
            cells = {number: row[k] for number, row in self.table.rows}
            places: dict[Fraction, Fraction] = {}
            for number, values in rows:
                with within(f"{self.table.place(number)}, running order"):
                    places.setdefault(values["batch"], self.cells.number(cells[number]))
            batches: list[Row] = [
                {"jobs": jobs, "oven": oven, "number": number}
                for oven, own in found.items()
                for number, jobs in own.items()
            ]
            return kept_plan(sorted(batches, key=lambda batch: places[batch["number"]]))
        plan = {oven: [own[number] for number in sorted(own)] for oven, own in found.items()}
        return plan if by_oven else plan.get("", [])


def _job(row: Row, texts: Mapping[str, str]) -> Job:
    texts = {recipes.DETAIL: row["recipe"], **texts} if "recipe" in row else texts
    return Job(**{name: row[name] for name in row if name in fields.JOB}, details=texts)
