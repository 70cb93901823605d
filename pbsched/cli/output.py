"""Results to standard output or a file; progress to standard error."""

import io
import json
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from rich import box
from rich.console import Console
from rich.progress import Progress as Bar
from rich.table import Table
from rich.text import Text

from pbsched.analysis.compare import value_name
from pbsched.cells.parsing import CellReader
from pbsched.cells.settings import period_of
from pbsched.cli.options import PATH, Decorator, Given, together
from pbsched.days.promising import Promise, described
from pbsched.days.updating import Update
from pbsched.errors import InputError, counted, listed, quoted
from pbsched.model import Instance, Schedule
from pbsched.model.columns import Row
from pbsched.model.numbers import shown
from pbsched.reading.documents import BESIDE_JOBS
from pbsched.scenarios.saving import ENDINGS, check, save
from pbsched.solvers.budget import OnProgress, Progress
from pbsched.solvers.result import Result
from pbsched.writing import chances, csv_files, display, load_list

if TYPE_CHECKING:
    from pbsched.analysis.risk import Risk

_IN_A_TERMINAL = ("job", "batch", "oven", "start", "completion", "due", "tardiness", "locked")
_MOST_BOXED = 500  # Longer tables are printed plain, which is many times quicker.


@contextmanager
def progress_bar() -> Iterator[OnProgress]:
    """Give a callback that shows a solve's progress, if standard error is a terminal."""
    console = Console(stderr=True)
    with Bar(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Solving", total=1, visible=False)

        def show(progress: Progress) -> None:
            if progress.phase == "compiling":
                console.print("Compiling the fast solver. This happens once.")
            bar.update(task, completed=progress.fraction, visible=progress.seconds > 0.3)

        yield show


def writing(kind: str, *formats: str) -> Decorator:
    """Return the options of a command that writes this kind of output. The first format is usual.

    The command gets its `format` checked before it reads anything, so a refusal costs no solve.
    """

    def checking(command: Callable[..., None]) -> Callable[..., None]:
        @wraps(command)
        def checked(**given: Any) -> None:
            command(**given | {"format": checked_format(given, kind, formats)})

        return checked

    of_csv = [
        click.option("--csv-separator", type=click.Choice(csv_files.SEPARATORS), default="comma"),
        click.option("--csv-decimal", type=click.Choice([".", ","]), default="."),
    ]
    return together(
        click.option(
            "--format",
            type=click.Choice(formats),
            help=f"By default {formats[0]}, or what the output's name ends in.",
        ),
        click.option("--output", type=PATH, help="Write to this file, not to standard output."),
        *(of_csv if "csv" in formats else []),
        checking,
    )


SCHEDULE = writing("schedule", "table", "json", "csv", "loads", "xlsx", "html")


def checked_format(given: Given, kind: str, formats: Sequence[str]) -> str:
    """Return the output's format, once it is clear that the command may write all its files."""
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
    """Refuse a path to which this kind of output cannot, or must not, be written."""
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
    """Write to this file or, with none, to standard output."""
    if path:
        with _writing(path):
            save(path, content.encode() if isinstance(content, str) else content)
    elif isinstance(content, str):
        sys.stdout.write(content)
    else:
        sys.stdout.buffer.write(content)


def write_report(given: Given, data: object, text: str) -> None:
    """Write the `data` if the format is JSON, and otherwise the `text`."""
    write(as_json(data) if given["format"] == "json" else text, given["output"])


def as_json(data: object) -> str:
    return json.dumps(data, indent=1) + "\n"


def as_csv(rows: list[Row], given: Given) -> bytes:
    return csv_files.to_csv(
        rows, csv_files.SEPARATORS[given["csv_separator"]], given["csv_decimal"]
    )


def as_table(rows: Sequence[Row]) -> str:
    """Return rows as a table for the terminal."""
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


def _period(instance: Instance, given: Given) -> load_list.Period:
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
    delays = (
        f"If loads go in up to {span(risk.delay)} late, and run up to "
        f"{shown(100 * risk.overrun)}% longer:"
    )
    tables = chances.order_rows(schedule, risk), chances.wait_rows(schedule, risk)
    return _with_tables([delays, f"{headline}. {average}"], *tables)


def promise_text(found: Promise) -> str:
    """Say both offers, a line each."""
    offers = {"Safe": found.safe, "Rush": found.rush}
    return "".join(f"{name}: {' '.join(described(offer))}\n" for name, offer in offers.items())


def result_as(result: Result, form: str, given: Given, by: str) -> str | bytes:
    """Return a result in this format. Its plan was made `by` the "user" or the "solver"."""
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
    calendar, name = schedule.instance.calendar, value_name(schedule.objective, schedule.instance)
    lines = [
        f"{name}: {shown(schedule.value)} ({result.status}). {display.proof(result)}",
        display.cost_split(schedule),
        f"Makespan {calendar.length(schedule.makespan)}, "
        f"{counted(len(schedule.batches), 'batch')}, "
        f"{counted(len(schedule.tardy), 'tardy job')}.",
    ]
    jobs = [
        {key: row[key] for key in _IN_A_TERMINAL if key in row}
        for row in display.for_people(schedule.rows(), calendar)
    ]
    return _with_tables(lines, display.oven_rows(schedule), jobs)


def _with_tables(lines: list[str], *tables: list[Row]) -> str:
    """Return lines of text and then tables, leaving out whichever are empty."""
    text = "".join(f"{line}\n" for line in lines if line)
    return "\n".join([text, *(as_table(rows) for rows in tables if rows)])


def points_as(rows: list[Row], data: object, given: Given, title: str) -> str | bytes:
    """Return a sweep, a frontier or a trace, for which `data` is the JSON and `rows` the table."""
    form = given["format"]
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
