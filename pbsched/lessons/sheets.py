"""Exercises to print, a page each, and their answer key. Each is one self-contained HTML file."""

from collections.abc import Collection, Iterable, Sequence
from html import escape
from pathlib import Path

from pbsched.errors import InputError
from pbsched.lessons.exercise import LAST_NUMBER, RULES, exercise
from pbsched.lessons.practice import Practice
from pbsched.lessons.steps import Grid, batch_text, number, plan_text
from pbsched.lessons.trace import Trace
from pbsched.lessons.worked import setting
from pbsched.model import evaluate
from pbsched.solvers.heuristics.rules_of_thumb import LABELS, rule_of_thumb

MOST = 200
LAST_FIRST = 990_000  # Leaves room for the largest set.
_ROWS, _FINITE_CELLS = 10, 20


def chosen(first: int, count: int) -> list[int]:
    """The numbers of `count` different exercises from `first` on that suit a page and a pencil."""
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
    """A small table, no arithmetic finer than quarters, and a wait that shows in a cell."""
    return (
        len(trace.costs) <= _ROWS
        and len(trace.cells) <= _FINITE_CELLS
        and all(move.end.denominator <= 4 for move in trace.paper.tried)
        and any(move.before and move.start > move.before.end for move in trace.cells)
    )


def exercises(seeds: Sequence[int]) -> str:
    return _document("Exercises", map(_sheet, seeds))


def key(seeds: Sequence[int]) -> str:
    return _document("Answer key", map(_answer, seeds))


def _sheet(seed: int) -> str:
    practice = Practice(exercise(seed))
    rule = "".join(f"<li>{escape(line)}</li>" for line in practice.rule)
    return f"""<section class="sheet">
<header><h1>Exercise {seed}</h1><p class="blank">Name</p></header>
<p>An oven runs one batch at a time, of any number of jobs, which all end together.
{escape(practice.goal)}</p>
{_table(practice.data, "data")}
<p><b>{escape(setting(practice.trace))}</b></p>
<h2>1. Fill in the table of DP2, column by column</h2>
<ol>{rule}</ol>
{_table(practice.grid(0), "empty")}
<h2>2. Read off the answer, and trace its plan back</h2>
<div class="answers"><p class="blank">Least weight</p><p class="blank">Ends at</p>
<p class="blank">Batches</p></div>
<h2>Working</h2>
</section>"""


def _answer(seed: int) -> str:
    practice = Practice(exercise(seed))
    best, (plans, _) = practice.result, practice.trace.optimal
    assert best is not None
    table = practice.grid(len(practice.cells))
    for cell in practice.cells:
        if cell.best:
            table[cell.spot[0]][cell.j] += f" {batch_text(cell.best.i, cell.j)}"
    others = [f"{plan_text(m)} ends at {number(m.end)}" for m in plans if m.cuts != best.cuts]
    return f"""<section class="answer">
<h1>Answer to exercise {seed}</h1>
<p><b>Least weight {best.cost}. Ends at {number(best.end)}. Batches {plan_text(best)}.</b>
{f"Of the same weight: {'; '.join(others)}." if others else ""}</p>
{_table(table, "filled", [cell.spot for cell in practice.path])}
<p class="note">Each cell shows its last batch, the larger in a tie. The shaded ones are the plan's.
Rules of thumb: {"; ".join(_by_rule(practice, rule) for rule in RULES)}.
The last two give each job its own batch, but jobs that tie on the due date, or on the base time,
share one.
In the app, jobs 1 to {len(practice.jobs)} are {", ".join(job.name for job in practice.jobs)}.</p>
</section>"""


def _by_rule(practice: Practice, rule: str) -> str:
    """Word a rule's plan and its weight, with the jobs numbered as on the sheet."""
    instance = practice.trace.instance
    schedule = evaluate(instance, rule_of_thumb(instance, rule))
    plan = "".join(
        "{" + ",".join(str(j) for j, job in enumerate(practice.jobs, 1) if job in batch.jobs) + "}"
        for batch in schedule.batches
    )
    return f"{LABELS[rule].lower()}, {plan}, weighs {schedule.value}"


def _table(rows: Grid, kind: str, marked: Collection[tuple[int, int]] = ()) -> str:
    def cell(r: int, c: int) -> str:
        tag, mark = "td" if r and c else "th", ' class="path"' * ((r, c) in marked)
        return f"<{tag}{mark}>{escape(rows[r][c])}</{tag}>"

    lines = ("".join(cell(r, c) for c in range(len(row))) for r, row in enumerate(rows))
    return f'<table class="{kind}"><tr>{"</tr><tr>".join(lines)}</tr></table>'


def _document(title: str, sections: Iterable[str]) -> str:
    style = Path(__file__).with_name("sheets.css").read_text(encoding="utf-8")
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{title}</title><style>{style}</style></head>\n<body>"
        + "\n".join(sections)
        + "</body></html>\n"
    )
