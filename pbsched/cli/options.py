"""The options that commands share, and the loading that they drive."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from pbsched import opening
from pbsched.errors import InputError, quoted
from pbsched.model import NAMED, Instance
from pbsched.model.fields import LIMITS, SETTING
from pbsched.reading import loading
from pbsched.reading.documents import BESIDE_JOBS
from pbsched.reading.options import CHOICES, Options

Given = dict[str, Any]  # What a command was given, by the names of its options.
Decorator = Callable[[Any], Any]
PATH = click.Path(path_type=Path)


def option(name: str, metavar: str | None, about: str, **more: Any) -> Decorator:
    """Return an option that takes a value, which its help calls `metavar`."""
    return click.option(name, metavar=metavar, help=about, **more)


def flag(name: str, about: str) -> Decorator:
    return click.option(name, is_flag=True, help=about)


def choice(name: str, words: Iterable[str], about: str, **more: Any) -> Decorator:
    return click.option(name, type=click.Choice(words), help=about, **more)


def table(name: str, about: str, **more: Any) -> Decorator:
    return option(name, "TABLE", about, type=PATH, **more)


def repeatable(name: str, metavar: str, about: str) -> Decorator:
    return option(name, metavar, about, multiple=True)


SAVE = option("--save", None, "Also write the scenario, with this plan, to this file.", type=PATH)
MOVE_COST = option(
    "--move-cost", "C", "Move a job from the earlier plan only if that saves this much."
)


def together(*decorators: Decorator) -> Decorator:
    """Return one decorator that adds all these options, in this order."""

    def apply(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def _setting(name: str, metavar: str | None = None) -> Decorator:
    """Return the option that replaces one of the scenario's settings."""
    field = SETTING[name]
    words = click.Choice(field.choices, case_sensitive=False) if field.choices else None
    return option(f"--{name.replace('_', '-')}", metavar, field.help, type=words)


def reading(*, required: bool = True) -> Decorator:
    """Return FILE, with the options that say how to read it or replace what it says."""
    return together(
        click.argument("file", type=PATH, required=required),
        table("--forbidden", "A table of forbidden intervals."),
        table("--hours", "Opening hours: days, from and to."),
        _setting("outside_hours"),
        table("--ovens", "Ovens: name, capacity, running_cost."),
        table(
            "--setups", "Set-ups: from, to, time and cost, or a matrix with a row for each 'from'."
        ),
        table("--recipes", "Steps: recipe, base_time, max_wait."),
        flag("--split", "Split an order that is too large into lots."),
        table("--locked", "Locked batches: jobs, start, oven."),
        option("--objective", "NAME", f"One of {', '.join(NAMED)}."),
        option("--rate", "B", "A batch that starts at t takes B·t longer."),
        _setting("rate_from"),
        option("--horizon", "T", "A time or a date by which every batch ends."),
        option("--start", "T", "When the oven is first free."),
        *(_setting(limit, "N") for limit in LIMITS),
        _setting("running_cost", "C"),
        _setting("allowance", "T"),
        _setting("margin", "T"),
        option("--origin", "DATE", "The date of time 0, such as 2027-01-04T06:00."),
        option("--unit", "UNIT", "minute, hour (the default) or day."),
        option("--zone", "NAME", "The dates' time zone, such as Europe/Berlin."),
        option("--sheet", "NAME", "The workbook's sheet of jobs."),
        repeatable(
            "--columns", "FIELD=HEADER", "Which column holds a field, as in base_time=Cure,due=D."
        ),
        repeatable(
            "--only", "COLUMN=VALUE", "Keep only these rows, in each table that has the column."
        ),
        repeatable(
            "--column-unit",
            "COLUMN=UNIT",
            "A column's unit, such as min, '8 h', h:mm, mm:ss or date.",
        ),
        repeatable(
            "--accept",
            "COLUMN",
            "Take this column as its header says, or else keep it as a detail.",
        ),
        flag("--accept-all", "Take the proposal for each table as it stands."),
        option("--header-row", "N", "The row with the jobs' headers.", type=int),
        choice(
            "--blank-names",
            CHOICES["blank_names"],
            "A row with no name is a new job, or goes on from the row above.",
        ),
        choice(
            "--repeats",
            CHOICES["repeats"],
            "Rows of one name are jobs apart, one job listed more than once, or its steps.",
        ),
        flag("--daily", "Stops with only times of day fall on every day."),
        repeatable("--empty", "WORD", "A word that means an empty cell."),
        repeatable(
            "--status",
            "WORD=STATUS",
            "Count a word, or a job, as waiting, running, finished, cancelled or held.",
        ),
        flag("--match-case", "Keep families apart that differ only in case."),
        choice("--decimal", [".", ","], "The input's decimal mark."),
        click.option("--day-first/--month-first", default=None, help="How to read 02/03/2027."),
        flag("--year-first", "Read 27-03-04 as 4 March 2027."),
        option("--encoding", "NAME", "The input's encoding, such as gbk or cp1252."),
    )


PERIOD = together(
    click.option("--from", "first", metavar="T", help="List loads from then. By default from now."),
    click.option("--to", "last", metavar="T", help="List loads until then, in loads and html."),
)
SOLVING = together(
    choice("--method", ["auto", "paper"], "paper runs DP1 or DP2 as published.", default="auto"),
    option("--epsilon", "E", "Accept a sum within 1+E of the optimum."),
    option("--time-limit", "S", "Then return the best plan so far.", type=float),
    click.option("--seed", type=int, default=0, help="For the local search of large ovens."),
)


def solver_options(given: Given) -> Given:
    """Return what was given for the options of `SOLVING`."""
    return {key: given[key] for key in ("method", "epsilon", "time_limit", "seed")}


def pairs(name: str, typed: Iterable[str], form: str = "KEY=VALUE") -> Iterator[tuple[str, str]]:
    """Yield the keys and values that were typed for the option of this name.

    A side that is a user's own text may hold more equals signs. Mostly that is the key.
    """
    split = str.partition if name in ("columns", "only", "match") else str.rpartition
    for pair in typed:
        key, equals, value = split(pair, "=")
        if not equals:
            raise InputError(f"{name}: {quoted(pair)} is not of the form {form}.")
        yield key.strip(), value.strip()


def reader_options(given: Given) -> Options:
    """Return the options that say how to read a table."""
    columns = (part for text in given["columns"] for part in re.split(r",(?=\s*\w+=)", text))
    only: dict[str, list[str]] = {}
    for header, value in pairs("only", given["only"], "COLUMN=VALUE"):
        only.setdefault(header.casefold(), []).append(value)
    chosen = {field.name: given[field.name] for field in fields(Options)}
    chosen.update(
        columns={key: header or None for key, header in pairs("columns", columns, "FIELD=HEADER")},
        only=only,
        column_unit=dict(pairs("column unit", given["column_unit"], "COLUMN=UNIT")),
        status=dict(pairs("status", given["status"])),
    )
    return Options(**chosen)


def load_with_orders(given: Given) -> tuple[Instance, list[str], Given]:
    """Return FILE's scenario, the notes on it, and how to read the orders beside it."""
    if given["origin"] or given["start"]:
        raise InputError("The origin stays, and --now gives the start. Leave those options out.")
    of_orders = {"sheet": None, "columns": (), "only": (), "column_unit": (), "encoding": None}
    return *load(given | of_orders), vars(reader_options(given))


def warn(notes: Iterable[str]) -> None:
    for note in notes:
        click.echo(f"Warning: {note}", err=True)


def load(given: Given) -> tuple[Instance, list[str]]:
    """Return the instance that the options describe and the notes on it, and print those."""
    settings = {key: given[key] for key in ("objective", *SETTING) if key in given}
    beside = {kind: given[kind] for kind in BESIDE_JOBS}
    instance, notes, columns = opening.load(
        given["file"], reader_options(given), beside, **settings
    )
    for line in columns:
        click.echo(line, err=True)
    warn(notes)
    return instance, notes


def load_plan(path: Path, instance: Instance, given: Given) -> tuple[Any, list[str]]:
    """Return a plan for the instance, and the notes on it, which are also printed."""
    plan, notes = loading.load_plan(path, reader_options(given), has_ovens=bool(instance.ovens))
    warn(notes)
    return plan, notes
