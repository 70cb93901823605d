"""The commands. Each loads, calls the package, and writes."""

import os
import socket
import sys
from contextlib import suppress
from dataclasses import replace
from ipaddress import ip_address
from pathlib import Path
from typing import Any

import click

import pbsched as api
from pbsched.analysis import sweeps
from pbsched.cells.settings import sweep_range
from pbsched.cli import days, options, output
from pbsched.cli.options import flag, option, reading
from pbsched.errors import InputError, quoted
from pbsched.generate import KINDS
from pbsched.lessons import worked
from pbsched.lessons.trace import Trace
from pbsched.model.fields import MAX_OVENS
from pbsched.samples import HOME, PAPER, samples
from pbsched.scenarios import scenario
from pbsched.solvers import precompile
from pbsched.solvers.result import NO_PLAN, Result

_POINTS = ("json", "table", "csv", "xlsx", "html")


class _Group(click.Group):
    """Turns bad input, Ctrl+C and a closed pipe into their exit codes."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except KeyboardInterrupt:
            ctx.exit(130)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(2)
        except KeyboardInterrupt:  # Click would exit with 1, which means that there is no plan.
            ctx.exit(130)
        except BrokenPipeError:
            os._exit(141)  # At once, since flushing the output would fail again.


@click.group(cls=_Group, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(api.__version__)
def pbsched() -> None:
    """Plan an oven that runs jobs in batches. FILE is a scenario or a job table."""


pbsched.add_command(days.update)
pbsched.add_command(days.promise)
pbsched.add_command(days.risk)


def _finish(result: Result, notes: list[str], given: options.Given, by: str) -> None:
    """Save and print a result, whose plan was made `by` the user or the solver."""
    options.warn(result.warnings)
    result = replace(result, warnings=(*notes, *result.warnings))
    if content := output.result_as(result, given["format"], given, by):
        output.write(content, given["output"])
    if given["save"] and result.schedule:
        output.write(scenario.dumps(result.schedule.scenario(by)), given["save"])
    elif given["save"]:
        options.warn([f"There is no plan, so {quoted(given['save'])} was not written."])
    if result.schedule is None:
        sys.exit(1)


@pbsched.command()
@reading()
@options.SOLVING
@option("--near", "PLAN", "An earlier plan to start from and keep to.", type=options.PATH)
@options.MOVE_COST
@options.SAVE
@options.PERIOD
@output.SCHEDULE
def solve(near: Path | None, move_cost: str | None, **given: Any) -> None:
    """Find the best schedule."""
    instance, notes = options.load(given)
    plan, more = options.load_plan(near, instance, given) if near else (None, [])
    with output.progress_bar() as progress:
        chosen = options.solver_options(given)
        result = api.solve(instance, progress=progress, near=plan, move_cost=move_cost, **chosen)
        if result.status == "infeasible":
            found = api.conflict(instance, time_limit=given["time_limit"], progress=progress)
            result = replace(result, warnings=(*result.warnings, *([found.text] if found else [])))
    _finish(result, notes + more, given, "solver")


@pbsched.command()
@reading()
@click.option(
    "--plan", type=options.PATH, help="A table of job, batch and perhaps oven. By default FILE's."
)
@options.SAVE
@options.PERIOD
@output.SCHEDULE
def evaluate(plan: Path | None, **given: Any) -> None:
    """Time and score a plan of your own, or the one that FILE holds."""
    instance, notes = options.load(given)
    batches, more = options.load_plan(plan, instance, given) if plan else (None, [])
    result = Result.of(api.evaluate(instance, batches))
    _finish(result, notes + more, given, "user" if plan else instance.planned_by)


@pbsched.command()
@reading()
@option("--time-limit", "S", "Give up after this.", type=click.FloatRange(min=0))
@output.writing("trade-off", *_POINTS)
def tradeoff(time_limit: float | None, **given: Any) -> None:
    """List the exact frontier of the objective against the makespan."""
    instance, _ = options.load(given)
    with output.progress_bar() as progress:
        front = api.tradeoff(instance, time_limit=time_limit, progress=progress)
    rows: list[dict[str, Any]] = [
        {"value": s.value, "makespan": s.makespan}
        | {"batches": len(s.batches), "tardy_jobs": len(s.tardy)}
        for s in front
    ]
    results = [Result.of(schedule).to_dict(jobs=False) for schedule in front]
    data = [{key: result[key] for key in ("value", "makespan", "batches")} for result in results]
    options.warn(dict.fromkeys(note for result in results for note in result["warnings"]))
    output.write(output.points_as(rows, data, given, "Trade-off"), given["output"])
    if not front:
        options.warn([NO_PLAN])
        sys.exit(1)


@pbsched.command()
@reading()
@option(
    "--vary", "WHAT", "rate, capacity, ovens, start:K or length:K, for interval K.", required=True
)
@click.option("--from", "first", required=True, metavar="X", help="The first value.")
@click.option("--to", "last", required=True, metavar="Y", help="The last value.")
@click.option(
    "--steps", type=int, help="How many values, ends included: 11, or each number of ovens."
)
@options.SOLVING
@output.writing("sweep", *_POINTS)
def sweep(vary: str, first: str, last: str, steps: int | None, **given: Any) -> None:
    """Solve again and again as one input varies."""
    instance, _ = options.load(given)
    low, high = sweep_range(instance, vary, first, last)
    if steps is None:
        steps = min(int(abs(high - low)), MAX_OVENS) + 1 if vary.startswith("ovens") else 11
    values = sweeps.evenly(low, high, steps)
    with output.progress_bar() as progress:
        points = api.sweep(
            instance, vary, values, progress=progress, **options.solver_options(given)
        )
    rows = [
        {"x": p.x} | {key: getattr(p.result, key) for key in ("value", "makespan", "status")}
        for p in points
    ]
    if vary.startswith("start") and instance.calendar.origin:
        rows = [row | {"x_at": instance.calendar.date_of(row["x"])} for row in rows]
    options.warn(dict.fromkeys(note for point in points for note in point.result.warnings))
    data = [point.to_dict() for point in points]
    output.write(output.points_as(rows, data, given, "Sweep"), given["output"])
    if sweeps.best_point(points) is None:
        sys.exit(1)


@pbsched.command()
@reading()
@output.writing("trace", "json", "table", "markdown", "latex", "csv", "xlsx", "html")
def trace(**given: Any) -> None:
    """Print the steps of the paper's algorithm: DP2 for a sum, DP1 for a maximum."""
    steps, form = Trace(options.load(given)[0]), given["format"]
    if form in ("table", "markdown", "latex"):
        content: str | bytes = worked.latex(steps) if form == "latex" else worked.markdown(steps)
    else:
        content = output.points_as(steps.rows(), steps.to_dict(), given, "Trace")
    output.write(content, given["output"])
    if steps.paper.best is None:
        sys.exit(1)


@pbsched.command()
@click.option("--jobs", type=int, default=12, show_default=True)
@click.option("--intervals", type=int, help="By default 2. A shop has opening hours instead.")
@click.option("--kind", type=click.Choice(KINDS), default="uniform", show_default=True)
@click.option("--rate", help="By default 0.05, or 0 for a shop.")
@click.option("--seed", type=int, default=0, show_default=True)
@click.option("--output", "path", type=options.PATH, help="Write to this file.")
def generate(path: Path | None, **given: Any) -> None:
    """Write a seeded random scenario."""
    output.checked_format({"output": path}, "scenario", ["json"])
    chosen = {name: value for name, value in given.items() if value is not None}
    output.write(scenario.dumps(api.random_instance(**chosen)), path)


@pbsched.command()
@reading(required=False)
@click.option(
    "--port", type=click.IntRange(1, 65535), help="By default the first free one from 8501."
)
@flag("--no-browser", "Do not open a browser.")
@option("--host", "NAME", "Serve others too, at this name or address of this machine.")
def app(port: int | None, no_browser: bool, host: str | None, **given: Any) -> None:
    """Open the planner in a browser, on FILE, or else on your last work or the paper's example."""
    precompile.start()
    from streamlit.web.cli import main as streamlit

    from pbsched.ui.workspace import startup

    if host:
        _check_host(host)
    file = given["file"] or HOME / "sample_instances" / f"{PAPER}.json"
    instance = options.load(given | {"file": file})[0]
    startup.instance = instance if given["file"] or instance != samples()[PAPER] else None
    startup.opens_browser = not no_browser
    flags = ["--server.headless=true"]
    if port:
        flags.append(f"--server.port={port}")
    if host:
        keys = "server.address", "server.allowedHosts", "browser.serverAddress"
        flags += [f"--{key}={host}" for key in keys]
    with suppress(click.Abort):  # Ctrl+C is the usual way to stop a server, and no failure.
        streamlit(
            ["run", str(HOME / "app.py"), *flags], prog_name="streamlit", standalone_mode=False
        )


def _check_host(host: str) -> None:
    """Refuse a host that others could not type, and warn of one that they cannot reach."""
    try:
        found = ip_address(socket.getaddrinfo(host, None)[0][4][0]) if host != "*" else None
    except (OSError, ValueError):
        found = None
    if not found or found.is_unspecified:
        raise InputError(f"host: give a name or address that others can type, not {quoted(host)}.")
    if found.is_loopback:
        options.warn([f"{quoted(host)} is {found} here, which no other machine can reach."])
