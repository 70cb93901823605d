"""The commands for a plan in use."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

import pbsched as api
from pbsched.cli import options, output
from pbsched.cli.options import flag, option, repeatable, table
from pbsched.scenarios import scenario


@click.command()
@options.reading()
@option("--now", "T", "The new start, as a time or a date.", required=True)
@table("--orders", "A fresh export of the orders.")
@flag("--keep", "Fit the changes in, and move nothing else.")
@flag("--replan", "Go on to the best plan that is found.")
@options.MOVE_COST
@repeatable("--match", "ROW=JOB", "A row's job. None means a new one.")
@repeatable(
    "--prefer",
    "JOB.FIELD=mine|export",
    "Whose value counts, where you and the export have both changed it.",
)
@click.option(
    "--lists-finished/--lists-open-only",
    default=None,
    help="Whether an export with no statuses lists finished orders too.",
)
@flag("--confirm", "Take a table that removes most waiting jobs.")
@options.SOLVING
@options.SAVE
@options.PERIOD
@output.SCHEDULE
def update(now: str, orders: Path | None, **given: Any) -> None:
    """Record what has run by now, take fresh orders, and move what is worth moving."""
    instance, notes, reading = options.load_with_orders(given)
    chosen = {
        key: given[key] for key in ("keep", "replan", "move_cost", "confirm", "lists_finished")
    }
    chosen |= {key: dict(options.pairs(key, given[key])) for key in ("status", "match", "prefer")}
    with output.progress_bar() as progress:
        chosen |= options.solver_options(given) | {"progress": progress, "reading": reading}
        found = api.update(instance, now, orders, **chosen)
    options.warn(found.result.warnings)
    found = replace(found, result=replace(found.result, warnings=(*notes, *found.result.warnings)))
    form = given["format"]
    content = output.result_as(found.result, form, given, found.instance.planned_by)
    if form == "json":
        content = output.as_json(found.to_dict())
    elif form == "table":
        content = output.changes_text(found) + str(content)
    if content:
        output.write(content, given["output"])
    if given["save"]:
        output.write(scenario.dumps(found.instance), given["save"])
    if found.result.schedule is None or found.unmet:
        sys.exit(1)


@click.command()
@options.reading()
@table("--orders", "The one order.", required=True)
@option("--now", "T", "First record what has run by this time or date.")
@option("--time-limit", "S", "For all searches.", type=click.FloatRange(min=0))
@output.writing("promise", "table", "json")
def promise(orders: Path, now: str | None, time_limit: float | None, **given: Any) -> None:
    """Find when one more order can be done: with harm to nobody, and at the earliest."""
    instance, _, reading = options.load_with_orders(given)
    with output.progress_bar() as progress:
        found = api.promise(
            instance, orders, now, time_limit=time_limit, progress=progress, reading=reading
        )
    options.warn(found.warnings)
    output.write_report(given, found.to_dict(), output.promise_text(found))
    if found.rush is None:
        sys.exit(1)


@click.command()
@options.reading()
@option("--delay", "T", "Each load goes in late by up to this, such as '30 min'.")
@option("--overrun", "S", "Each runs longer by up to this share, such as 10%.")
@click.option("--runs", type=int, default=200, help="How often the plan is played through.")
@click.option("--seed", type=int, default=0, help="For the random delays.")
@output.writing("risk", "table", "json")
def risk(delay: str | None, overrun: str | None, runs: int, seed: int, **given: Any) -> None:
    """Find each order's chance of being late in FILE's plan, if loads run late."""
    schedule = api.evaluate(options.load(given)[0])
    options.warn(schedule.warnings)
    found = api.risk(schedule, delay, overrun, runs, seed)
    output.write_report(given, found.to_dict(), output.risk_text(schedule, found))
