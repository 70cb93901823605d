"""Exercises to print, a page each, and their answer key. Each is one self-contained HTML file."""

from collections.abc import Iterator, Sequence

from jinja2 import Environment, PackageLoader

from pbsched.errors import InputError
from pbsched.lessons import notation
from pbsched.lessons.exercise import LAST_NUMBER, RULES, exercise
from pbsched.lessons.notation import Grid, batch_text, number, plan_text, setting, waits
from pbsched.lessons.practice import Practice
from pbsched.lessons.trace import Trace
from pbsched.model import evaluate
from pbsched.solvers.heuristics.rules_of_thumb import LABELS, rule_of_thumb

MOST = 200
LAST_FIRST = 990_000  # Leaves room for the largest set.
_ROWS, _FINITE_CELLS = 10, 20
_TEMPLATES = Environment(loader=PackageLoader("pbsched.lessons"), autoescape=True, trim_blocks=True)


def chosen(first: int, count: int) -> list[int]:
    """Return the numbers of `count` different exercises, from `first` on, that suit a page."""
    if not 1 <= count <= MOST:
        raise InputError(f"A set has 1 to {MOST} exercises, not {count:,}.")
    if not 0 <= first <= LAST_FIRST:
        raise InputError(f"A set starts from a number between 0 and {LAST_FIRST:,}, not {first:,}.")
    found: dict[tuple[object, ...], int] = {}
    for seed in range(first, LAST_NUMBER + 1):
        trace = Trace(exercise(seed))
        if _suits(trace):
            jobs = sorted((job.base_time, job.due, job.weight) for job in trace.paper.jobs)
            found.setdefault((*jobs, setting(trace)), seed)
        if len(found) == count:
            break
    return list(found.values())


def _suits(trace: Trace) -> bool:
    """Return whether an exercise has a small table, nothing finer than quarters, and a wait."""
    return (
        len(trace.costs) <= _ROWS
        and len(trace.cells) <= _FINITE_CELLS
        and all(move.end.denominator <= 4 for move in trace.paper.tried)
        and any(map(waits, trace.cells))
    )


def document(seeds: Sequence[int], *, is_key: bool = False) -> str:
    """Return these exercises in HTML: each with an empty table or, in the key, with its answer."""
    template = _TEMPLATES.get_template("sheets.html")
    return template.render(sheets=map(_Sheet, seeds), is_key=is_key, notation=notation)


class _Sheet(Practice):
    """One exercise, with what the template shows of its answer."""

    def __init__(self, seed: int) -> None:
        super().__init__(exercise(seed))
        self.seed = seed

    @property
    def filled(self) -> Grid:
        """The finished table, with each cell's last batch beside its value."""
        table = self.grid()
        for cell in self.cells:
            if cell.best:
                table[cell.row][cell.j] += f" {batch_text(cell.best.i, cell.j)}"
        return table

    @property
    def ties(self) -> list[str]:
        """The other plans of the least weight, in words."""
        best, (plans, _) = self.result, self.trace.optimal
        others = (move for move in plans if best and move.cuts != best.cuts)
        return [f"{plan_text(move)} ends at {number(move.end)}" for move in others]

    @property
    def by_rules(self) -> Iterator[str]:
        """Each rule of thumb's plan and its weight, with the jobs numbered as on the sheet."""
        instance, jobs = self.trace.instance, self.jobs
        for rule in RULES:
            schedule = evaluate(instance, rule_of_thumb(instance, rule))
            plan = "".join(
                "{" + ",".join(str(j) for j, job in enumerate(jobs, 1) if job in batch.jobs) + "}"
                for batch in schedule.batches
            )
            yield f"{LABELS[rule].lower()}, {plan}, weighs {schedule.value}"
