"""A worked solution, as Markdown or as a LaTeX document."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pbsched.errors import InputError
from pbsched.lessons.notation import Grid, jobs_table, setting
from pbsched.lessons.steps import steps_of
from pbsched.lessons.table import Table
from pbsched.lessons.trace import Trace

MOST_CELLS = 300

_SIGNS = {"\\": "backslash", "~": "asciitilde", "^": "asciicircum", "|": "bar"}
_SIGNS |= {"<": "less", ">": "greater"}
_IN_LATEX = {
    **{char: "\\" + char for char in "&%$#_{}"},
    **{char: f"{{{char}}}" for char in "[]*"},
    **{char: rf"\text{name}{{}}" for char, name in _SIGNS.items()},
    "∞": r"$\infty$",
    "★": r"$\star$",
    "…": r"\ldots{}",
    "\n": " ",
}


class _Markup(NamedTuple):
    """How a language writes a solution. `heading` and `formula` are patterns for `str.format`."""

    text: Callable[[str], str]
    table: Callable[[Grid], str]
    heading: str
    formula: str


def _blocks(trace: Trace, markup: _Markup) -> Iterator[str]:
    """Yield the solution's headings, paragraphs, formulas and tables."""
    if len(trace.cells) > MOST_CELLS:
        raise InputError(
            f"The table has {len(trace.cells):,} cells, and a worked solution is limited to "
            f"{MOST_CELLS}. Try fewer jobs, or the format json."
        )
    title = f"{trace.instance.name or 'Worked solution'}: {trace.goal.label.lower()}"
    yield markup.heading.format(markup.text(title))
    yield markup.text(f"{setting(trace)} The jobs are numbered in order of base time.")
    yield markup.table(jobs_table(trace))
    if trace.goal.is_sum:
        yield markup.heading.format("The table of DP2")
        yield markup.table(Table(trace).grid())
    yield markup.heading.format("Step by step")
    for step in steps_of(trace):
        if step.is_result:
            yield markup.text(step.says)
            if trace.goal.is_sum and step.formulas:
                yield markup.formula.format(" ".join(step.formulas))
            if step.options or step.table[-1][1]:  # A round's table is empty when it begins.
                yield markup.table(step.options or step.table)


def markdown(trace: Trace) -> str:
    """Return the worked solution in Markdown."""

    def text(words: str) -> str:
        return re.sub(r"[\\`*_<>|$&~!#]|\](?=[(\[])", r"\\\g<0>", " ".join(words.split()))

    def table(grid: Grid) -> str:
        head, *rows = ("| " + " | ".join(map(text, row)) + " |" for row in grid)
        return "\n".join([head, "|" + "---|" * len(grid[0]), *rows])

    return "\n\n".join(_blocks(trace, _Markup(text, table, "## {}", "$${}$$"))) + "\n"


def latex(trace: Trace) -> str:
    """Return the worked solution as a whole LaTeX document."""

    def text(words: str) -> str:
        return "".join(_IN_LATEX.get(char, char) for char in words)

    def table(grid: Grid) -> str:
        head, *rows = (" & ".join(map(text, row)) + r" \\" for row in grid)
        begin = r"\begin{center}\begin{tabular}{l" + "r" * (len(grid[0]) - 1) + "}"
        return "\n".join([begin, head, r"\hline", *rows, r"\end{tabular}\end{center}"])

    preamble = [r"\documentclass{article}", r"\setlength{\parindent}{0pt}", r"\begin{document}"]
    blocks = _blocks(trace, _Markup(text, table, r"\section*{{{}}}", r"\[ {} \]"))
    return "\n\n".join([*preamble, *blocks, r"\end{document}"]) + "\n"
