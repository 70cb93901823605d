"""A worked solution, as Markdown or as a LaTeX document."""

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Literal

from pbsched.errors import InputError, listed
from pbsched.lessons.steps import Grid, h_table, number, steps_of
from pbsched.lessons.trace import Trace
from pbsched.model.numbers import spelled
from pbsched.model.times.intervals import union
from pbsched.model.times.timeline import NEVER

MOST_CELLS = 300
Block = tuple[Literal["heading", "text", "formula"], str] | tuple[Literal["table"], Grid]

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


def jobs_table(trace: Trace) -> Grid:
    jobs = trace.paper.jobs
    return [
        ["j", *map(str, range(1, len(jobs) + 1))],
        ["Job", *(job.name for job in jobs)],
        ["Base time", *(number(job.base_time) for job in jobs)],
        ["Due", *(number(job.due) + " firm" * job.firm for job in jobs)],
        *([["Weight", *(number(job.weight) for job in jobs)]] if trace.goal.weighted else []),
    ]


def forbidden_spans(trace: Trace) -> list[tuple[Fraction, Fraction]]:
    stops = [stop[:2] for stop in trace.instance.shop[0].availability.until(NEVER)]
    return [(a, b) for a, b in union(stops) if b > 0]


def setting(trace: Trace) -> str:
    instance = trace.instance
    spans = [f"[{number(a)}, {number(b)})" for a, b in forbidden_spans(trace)]
    start = f", free from {number(instance.start)}" if instance.start else ""
    return f"Rate b = {spelled(instance.rate)}{start}. Forbidden: {listed(spans, 4) or 'never'}."


def _blocks(trace: Trace) -> Iterator[Block]:
    if len(trace.cells) > MOST_CELLS:
        raise InputError(
            f"The table has {len(trace.cells):,} cells, and a worked solution is limited to "
            f"{MOST_CELLS}. Try fewer jobs, or the format json."
        )
    yield "heading", f"{trace.instance.name or 'Worked solution'}: {trace.goal.label.lower()}"
    yield "text", f"{setting(trace)} The jobs are numbered in order of base time."
    yield "table", jobs_table(trace)
    if trace.goal.is_sum:
        yield "heading", "The table of DP2"
        yield "table", h_table(trace)
    yield "heading", "Step by step"
    for step in steps_of(trace):
        if step.is_result:
            yield "text", step.says
            if trace.goal.is_sum and step.formulas:
                yield "formula", " ".join(step.formulas)
            if step.options:
                yield "table", step.options
            elif step.table[-1][1]:
                yield "table", step.table


def markdown(trace: Trace) -> str:
    def safe(text: str) -> str:
        return re.sub(r"[\\`*_<>|$&~!#]|\](?=[(\[])", r"\\\g<0>", " ".join(text.split()))

    parts = []
    for block in _blocks(trace):
        if block[0] == "table":
            rows = ["| " + " | ".join(map(safe, row)) + " |" for row in block[1]]
            parts.append("\n".join([rows[0], "|" + "---|" * len(block[1][0]), *rows[1:]]))
        else:
            forms = {"heading": "## {}", "text": "{}", "formula": "$${}$$"}
            parts.append(
                forms[block[0]].format(block[1] if block[0] == "formula" else safe(block[1]))
            )
    return "\n\n".join(parts) + "\n"


def latex(trace: Trace) -> str:
    def safe(text: str) -> str:
        return "".join(_IN_LATEX.get(char, char) for char in text)

    parts = [r"\documentclass{article}", r"\setlength{\parindent}{0pt}", r"\begin{document}"]
    for block in _blocks(trace):
        if block[0] == "table":
            head, *rows = (" & ".join(map(safe, row)) + r" \\" for row in block[1])
            columns = "l" + "r" * (len(block[1][0]) - 1)
            begin = rf"\begin{{center}}\begin{{tabular}}{{{columns}}}"
            end = r"\end{tabular}\end{center}"
            parts.append("\n".join([begin, head, r"\hline", *rows, end]))
        elif block[0] == "formula":
            parts.append(rf"\[ {block[1]} \]")
        else:
            parts.append(
                rf"\section*{{{safe(block[1])}}}" if block[0] == "heading" else safe(block[1])
            )
    return "\n\n".join([*parts, r"\end{document}"]) + "\n"
