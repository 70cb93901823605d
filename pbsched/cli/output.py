"""Results to standard output or a file; progress to standard error."""

import io
import json
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.progress import Progress as Bar
from rich.table import Table
from rich.text import Text

from pbsched.analysis.compare import value_name
from pbsched.cells.parsing import CellReader
from pbsched.cells.settings import period_of
from pbsched.days.promising import Promise, described
from pbsched.days.updating import Update
from pbsched.errors import InputError, counted, listed, quoted
from pbsched.model import Instance, Schedule
from pbsched.model.numbers import shown
from pbsched.reading.documents import BESIDE_JOBS
from pbsched.scenarios.saving import ENDINGS, check, save
from pbsched.solvers.budget import OnProgress, Progress
from pbsched.solvers.result import Result
from pbsched.writing import chances, csv_files, display, load_list
from pbsched.writing.display import proof

if TYPE_CHECKING:
    from pbsched.analysis.risk import Risk

RESULT_FORMATS = ("table", "json", "csv", "loads", "xlsx", "html")
_MOST_BOXED = 500  # Longer tables are printed plain, which is many times quicker.


@contextmanager
def progress_bar() -> Iterator[OnProgress]:
    console = Console(stderr=True)
    with Bar(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Solving", total=1, visible=False)

        def show(progress: Progress) -> None:
            if progress.phase == "compiling":
                console.print("Compiling the fast solver. This happens once.")
            bar.update(task, completed=progress.fraction, visible=progress.seconds > 0.3)

        yield show


def checked_format(given: dict[str, Any], kind: str, formats: Sequence[str]) -> str:
    """Return the output's format, once it is clear that the command may write all its files.

    Every command calls this before it reads anything, so a refusal costs no solve.
    """
    path, saved = given["output"], given.get("save")
    named = ENDINGS.get(path.suffix.lower(), formats) if path else formats
    form = given.get("format") or next((each for each in named if each in formats), None)
    if not form:
        raise InputError(
            f"{quoted(path.name)} cannot be written, as the formats are {listed(formats)}. "
            "Give a name with the ending of one of those."
        )
    if form == "xlsx" and not path and sys.stdout.isatty():
        raise InputError("A workbook cannot be shown in a terminal. Add --output PATH.")
    if path:
        for key in ("file", "orders", *BESIDE_JOBS, "save"):
            if given.get(key) and _is_same_file(path, given[key]):
                other = "FILE" if key == "file" else f"--{key}"
                raise InputError(
                    f"--output and {other} both name {quoted(path.name)}. Give --output another "
                    "name." + (" Use --save to write a scenario." if "save" in given else "")
                )
        _check(path, kind, form)
    if saved:
        _check(saved, "scenario", "json")
    return form


def _is_same_file(one: Path, other: Path) -> bool:
    """Return whether two paths lead to one file, which need not exist yet. A device is no file."""
    try:
        return one.samefile(other) and one.is_file()
    except OSError:  # Many a file system ignores the case of a name.
        return os.path.realpath(one).casefold() == os.path.realpath(other).casefold()


def _check(path: Path, kind: str, form: str) -> None:
    with _writing(path):
        check(path, kind, form)
        if path.is_dir() or not path.parent.is_dir():
            raise OSError(0, "it is a folder" if path.is_dir() else "its folder does not exist")


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{quoted(path)} cannot be written: {error.strerror}.") from None


def write(content: str | bytes, path: Path | None) -> None:
    if path is None and isinstance(content, str):
        sys.stdout.write(content)
        return
    data = content.encode() if isinstance(content, str) else content
    if path is None:
        sys.stdout.buffer.write(data)
        return
    with _writing(path):
        save(path, data)


def as_json(data: object) -> str:
    return json.dumps(data, indent=1) + "\n"


def as_csv(rows: list[dict[str, Any]], given: dict[str, Any]) -> bytes:
    return csv_files.to_csv(
        rows, csv_files.SEPARATORS[given["csv_separator"]], given["csv_decimal"]
    )


def as_table(rows: Sequence[dict[str, Any]]) -> str:
    cells = [[display.cell_text(value) for value in row.values()] for row in rows]
    if len(rows) > _MOST_BOXED:
        return "".join("\t".join(line) + "\n" for line in [list(rows[0]), *cells])
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for name, first in rows[0].items():
        table.add_column(
            display.heading(name),
            justify="left" if isinstance(first, str) else "right",
            overflow="fold",
        )
    for line in cells:
        table.add_row(*map(Text, line))
    text = io.StringIO()
    Console(file=text, width=Console().width if sys.stdout.isatty() else 160).print(table)
    return "".join(line.rstrip() + "\n" for line in text.getvalue().splitlines())


def _period(instance: Instance, given: dict[str, Any]) -> load_list.Period:
    first, last = (given.get(key) or "" for key in ("first", "last"))
    return load_list.Period(*period_of(first, last, CellReader(instance.calendar), instance.start))


def changes_text(update: Update) -> str:
    """Say what an update changed, a line for each kind of change."""
    changes = {**update.changes, "upset_in_the_next_shift": update.upset}
    lines = [f"{display.heading(k)}: {listed(names, 12)}." for k, names in changes.items() if names]
    return "\n".join(lines or ["No job is new, changed, gone or moved."]) + "\n\n"


def risk_text(schedule: Schedule, risk: "Risk") -> str:
    """Say what is most at risk, and list the shakiest orders and waits."""
    span, (headline, average) = schedule.instance.calendar.length, chances.verdict(schedule, risk)
    tables = chances.order_rows(schedule, risk), chances.wait_rows(schedule, risk)
    return (
        f"If loads go in up to {span(risk.delay)} late, and run up to "
        f"{shown(100 * risk.overrun)}% longer:\n{headline}. {average}\n"
    ) + "".join(f"\n{as_table(rows)}" for rows in tables if rows)


def promise_text(found: Promise) -> str:
    """Say both offers, a line each."""
    offers = {"Safe": found.safe, "Rush": found.rush}
    return "".join(f"{name}: {' '.join(described(offer))}\n" for name, offer in offers.items())


def result_as(result: Result, form: str, given: dict[str, Any], by: str) -> str | bytes:
    schedule = result.schedule
    if form == "json":
        return as_json(result.to_dict())
    if schedule is None:
        return f"Status: {result.status}\n" if form == "table" else ""
    if form == "csv":
        return as_csv(schedule.rows(), given)
    if form == "loads":
        return as_csv(load_list.rows(schedule, _period(schedule.instance, given)), given)
    if form == "xlsx":
        from pbsched.writing.workbook import to_xlsx

        return to_xlsx(result, by)
    if form == "html":
        from pbsched.writing.report import to_html

        return to_html(result, _period(schedule.instance, given))
    calendar = schedule.instance.calendar
    brief = ["job", "batch", "start", "completion", "due", "tardiness"]
    brief[2:2] = ["oven"] if schedule.instance.ovens else []
    brief += ["locked"] if schedule.instance.locked else []
    rows = [
        {key: row[key] for key in brief} for row in display.for_people(schedule.rows(), calendar)
    ]
    costs, ovens = display.cost_split(schedule), display.oven_rows(schedule)
    return (
        f"{value_name(schedule.objective, schedule.instance)}: {shown(schedule.value)} "
        f"({result.status}). {proof(result)}\n"
        + f"{costs}\n"
        * bool(costs)
        + f"Makespan {calendar.length(schedule.makespan)}, "
        f"{counted(len(schedule.batches), 'batch')}, "
        f"{counted(len(schedule.tardy), 'tardy job')}.\n\n"
        + (f"{as_table(ovens)}\n" if ovens else "")
        + as_table(rows)
    )


def points_as(
    rows: list[dict[str, Any]], data: object, form: str, given: dict[str, Any], title: str
) -> str | bytes:
    """A sweep or a frontier. `data` is its JSON, and `rows` its table."""
    if form == "json":
        return as_json(data)
    if not rows:
        return ""
    if form == "xlsx":
        from pbsched.writing.workbook import rows_to_xlsx

        return rows_to_xlsx(title, rows)
    if form == "html":
        from pbsched.writing.report import rows_to_html

        return rows_to_html(title, rows)
    return as_csv(rows, given) if form == "csv" else as_table(rows)
