"""The options that commands share, and the loading that they drive."""

import re
from collections.abc import Callable, Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from pbsched import opening
from pbsched.errors import InputError, quoted
from pbsched.model import NAMED, Instance
from pbsched.model.fields import SETTING
from pbsched.reading import loading
from pbsched.reading.documents import BESIDE_JOBS
from pbsched.reading.options import CHOICES, Options
from pbsched.writing.csv_files import SEPARATORS

_Command = Callable[..., None]
_Decorator = Callable[[_Command], _Command]
PATH = click.Path(path_type=Path)
option = click.option
SAVE = option("--save", type=PATH, help="Also write the scenario, with this plan, to this file.")
MOVE_COST = option(
    "--move-cost",
    metavar="C",
    help="Move a job from the earlier plan only if that saves this much.",
)


def _all(*decorators: Callable[[Any], Any]) -> _Decorator:
    def apply(command: _Command) -> _Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def _choice(name: str) -> Callable[[Any], Any]:
    words = click.Choice(SETTING[name].choices, case_sensitive=False)
    return option(f"--{name.replace('_', '-')}", type=words, help=SETTING[name].help)


def reading(*, required: bool = True) -> _Decorator:
    return _all(
        click.argument("file", type=PATH, required=required),
        option("--forbidden", type=PATH, metavar="TABLE", help="A table of forbidden intervals."),
        option("--hours", type=PATH, metavar="TABLE", help="Opening hours: days, from and to."),
        _choice("outside_hours"),
        option("--ovens", type=PATH, metavar="TABLE", help="Ovens: name, capacity, running_cost."),
        option(
            "--setups",
            type=PATH,
            metavar="TABLE",
            help="Set-ups: from, to, time and cost, or a matrix with a row for each 'from'.",
        ),
        option("--recipes", type=PATH, metavar="TABLE", help="Steps: recipe, base_time, max_wait."),
        option("--split", is_flag=True, help="Split an order that is too large into lots."),
        option("--locked", type=PATH, metavar="TABLE", help="Locked batches: jobs, start, oven."),
        option("--objective", metavar="NAME", help=f"One of {', '.join(NAMED)}."),
        option("--rate", metavar="B", help="A batch that starts at t takes B·t longer."),
        _choice("rate_from"),
        option("--horizon", metavar="T", help="A time or a date by which every batch ends."),
        option("--start", metavar="T", help="When the oven is first free."),
        option("--capacity", metavar="N", help="The most that a batch's sizes add up to."),
        option("--space-capacity", metavar="N", help=SETTING["space_capacity"].help),
        option("--running-cost", metavar="C", help=SETTING["running_cost"].help),
        option("--allowance", metavar="T", help=SETTING["allowance"].help),
        option("--margin", metavar="T", help=SETTING["margin"].help),
        option("--origin", metavar="DATE", help="The date of time 0, such as 2027-01-04T06:00."),
        option("--unit", metavar="UNIT", help="minute, hour (the default) or day."),
        option("--zone", metavar="NAME", help="The dates' time zone, such as Europe/Berlin."),
        option("--sheet", metavar="NAME", help="The workbook's sheet of jobs."),
        option(
            "--columns",
            metavar="FIELD=HEADER",
            multiple=True,
            help="Which column holds a field, as in base_time=Cure,due=D.",
        ),
        option(
            "--only",
            metavar="COLUMN=VALUE",
            multiple=True,
            help="Keep only these rows, in each table that has the column.",
        ),
        option(
            "--column-unit",
            metavar="COLUMN=UNIT",
            multiple=True,
            help="A column's unit, such as min, '8 h', h:mm, mm:ss or date.",
        ),
        option(
            "--accept",
            metavar="COLUMN",
            multiple=True,
            help="Take this column as its header says, or else keep it as a detail.",
        ),
        option("--accept-all", is_flag=True, help="Take the proposal for each table as it stands."),
        option("--header-row", type=int, metavar="N", help="The row with the jobs' headers."),
        option(
            "--blank-names",
            type=click.Choice(CHOICES["blank_names"]),
            help="A row with no name is a new job, or goes on from the row above.",
        ),
        option(
            "--repeats",
            type=click.Choice(CHOICES["repeats"]),
            help="Rows of one name are jobs apart, one job listed more than once, or its steps.",
        ),
        option("--daily", is_flag=True, help="Stops with only times of day fall on every day."),
        option("--empty", metavar="WORD", multiple=True, help="A word that means an empty cell."),
        option(
            "--status",
            metavar="WORD=STATUS",
            multiple=True,
            help="Count a word, or a job, as waiting, running, finished, cancelled or held.",
        ),
        option("--match-case", is_flag=True, help="Keep families apart that differ only in case."),
        option("--decimal", type=click.Choice([".", ","]), help="The input's decimal mark."),
        option("--day-first/--month-first", default=None, help="How to read 02/03/2027."),
        option("--year-first", is_flag=True, help="Read 27-03-04 as 4 March 2027."),
        option("--encoding", metavar="NAME", help="The input's encoding, such as gbk or cp1252."),
    )


def period() -> _Decorator:
    return _all(
        option("--from", "first", metavar="T", help="List loads from then. By default from now."),
        option("--to", "last", metavar="T", help="List loads until then, in loads and html."),
    )


def pairs(name: str, typed: Iterable[str]) -> dict[str, str]:
    """Return what an option of the form KEY=VALUE was given."""
    found = {}
    for pair in typed:
        key, equals, value = pair.partition("=") if name == "match" else pair.rpartition("=")
        if not equals:
            raise InputError(f"{name}: {quoted(pair)} is not of the form KEY=VALUE.")
        found[key.strip()] = value.strip()
    return found


def load_with_orders(given: dict[str, Any]) -> tuple[Instance, list[str], dict[str, Any]]:
    """Return FILE's scenario, the notes on it, and how to read the orders beside it."""
    if given["origin"] or given["start"]:
        raise InputError("The origin stays, and --now gives the start. Leave those options out.")
    of_orders = {"sheet": None, "columns": (), "only": (), "column_unit": (), "encoding": None}
    return *load(given | of_orders), vars(reader_options(given))


def solving() -> _Decorator:
    return _all(
        option(
            "--method",
            type=click.Choice(["auto", "paper"]),
            default="auto",
            help="paper runs DP1 or DP2 as published.",
        ),
        option("--epsilon", metavar="E", help="Accept a sum within 1+E of the optimum."),
        option("--time-limit", type=float, metavar="S", help="Then return the best plan so far."),
        option("--seed", type=int, default=0, help="For the local search of large ovens."),
    )


def writing(*formats: str) -> _Decorator:
    csv_options = [
        option("--csv-separator", type=click.Choice(list(SEPARATORS)), default="comma"),
        option("--csv-decimal", type=click.Choice([".", ","]), default="."),
    ]
    return _all(
        option(
            "--format",
            type=click.Choice(formats),
            help=f"By default {formats[0]}, or what the output's name ends in.",
        ),
        option("--output", type=PATH, help="Write to this file, not to standard output."),
        *(csv_options if "csv" in formats else []),
    )


def solver_options(given: dict[str, Any]) -> dict[str, Any]:
    return {key: given[key] for key in ("method", "epsilon", "time_limit", "seed")}


def reader_options(given: dict[str, Any]) -> Options:
    columns = {}
    for pair in (part for text in given["columns"] for part in re.split(r",(?=\s*\w+=)", text)):
        name, equals, header = pair.partition("=")
        if not equals:
            raise InputError(f"columns: {quoted(pair)} is not of the form FIELD=HEADER.")
        columns[name.strip()] = header.strip() or None
    only: dict[str, list[str]] = {}
    for pair in given["only"]:
        header, equals, value = pair.partition("=")
        if not equals:
            raise InputError(f"only: {quoted(pair)} is not of the form COLUMN=VALUE.")
        only.setdefault(header.strip().casefold(), []).append(value)
    units = {}
    for pair in given["column_unit"]:
        header, equals, unit = pair.rpartition("=")
        if not equals:
            raise InputError(f"column unit: {quoted(pair)} is not of the form COLUMN=UNIT.")
        units[header.strip()] = unit
    chosen = {field.name: given[field.name] for field in fields(Options)}
    chosen.update(
        columns=columns, only=only, column_unit=units, status=pairs("status", given["status"])
    )
    return Options(**chosen)


def warn(notes: Iterable[str]) -> None:
    for note in notes:
        click.echo(f"Warning: {note}", err=True)


def load(given: dict[str, Any]) -> tuple[Instance, list[str]]:
    """The instance that the options describe, and the notes on it, which are also printed."""
    settings = {key: given[key] for key in ("objective", *SETTING) if key in given}
    beside = {kind: given[kind] for kind in BESIDE_JOBS}
    instance, notes, columns = opening.load(
        given["file"], reader_options(given), beside, **settings
    )
    for line in columns:
        click.echo(line, err=True)
    warn(notes)
    return instance, notes


def load_plan(path: Path, instance: Instance, given: dict[str, Any]) -> tuple[Any, list[str]]:
    """A plan for the instance, and the notes on it, which are also printed."""
    plan, notes = loading.load_plan(path, reader_options(given), has_ovens=bool(instance.ovens))
    warn(notes)
    return plan, notes
