"""Reads tables that are drawn in text: SAP's lists, boxes, Markdown and SQL clients' output.

Each row keeps the number of its line.

A "rule" is a drawn line, such as +----+----+, and a "bar" is the | between two cells.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

from pbsched.errors import InputError, listed, quoted
from pbsched.model.fields import MAX_JOBS
from pbsched.reading.files import building, grids
from pbsched.reading.files.building import Book, SheetBuilder
from pbsched.reading.files.grids import Sheet

# Turns the characters for drawing boxes into |, - and +.
_PLAIN = str.maketrans(
    dict.fromkeys("│┃║", "|")
    | dict.fromkeys("─━═", "-")
    | {chr(code): "+" for code in [*range(0x250C, 0x254C), *range(0x2552, 0x2571)]}
)
# A line of only such signs, with --- or === or two runs of -- in it, or else Markdown's |-|-|.
_RULE = re.compile(r"(?=.*(?:---|===|--[ |+]+--)|[ :|]*-[ :-]*\|[ :|-]*-[ :]*\|\s*$)[-=+|:,; \t]+")
_LINE_END = re.compile(r"\r\n|\r|\n")
_BAR = re.compile(r"(?<!\\)\|")
# What an SQL client prints under a table, as "(3 rows)" or "3 rows in set".
_ROW_COUNT = re.compile(
    r"(?i)\(\d+ (rows?|zeilen?|lignes?|filas?)\b.*\)|\d+ rows? (in set|selected).*"
)
# Markdown's **bold** and `code`.
_EMPHASIS = re.compile(r"(\*\*|`)([^*`]+)\1")


def is_ruled(text: str) -> bool:
    """Return whether a rule is drawn near the top, and not within a quoted cell."""
    quotes = 0
    for line in _LINE_END.split(text[:20_000], 60)[:60]:
        if _RULE.fullmatch(line.translate(_PLAIN)):
            return quotes % 2 == 0
        quotes += line.count('"')
    return False


def from_list(text: str, notes: list[str]) -> list[Sheet]:
    """Return a sheet for each table of a text that `is_ruled`."""
    lines = _LINE_END.split(text.translate(_PLAIN).replace("\f", ""), 20 * MAX_JOBS)
    if len(lines) > 20 * MAX_JOBS:
        raise InputError(grids.TOO_MANY_ROWS)
    lines = ["" if _ROW_COUNT.fullmatch(line.strip()) else line for line in lines]
    rules = {k for k, line in enumerate(lines) if _RULE.fullmatch(line)}
    book, underlined = Book(notes), [k - 1 for k in sorted(rules) if k and lines[k - 1].strip()]
    beside_rules = (j for k in rules for j in (k - 1, k + 1) if 0 <= j < len(lines))
    if any(_is_barred(lines[k]) and k not in rules for k in beside_rules):
        skipped = _between_bars(lines, rules, book)
    elif aligned := [k for k in underlined if re.fullmatch(r" *[-=]+( +[-=]+)+ *", lines[k + 1])]:
        skipped = _under_dashes(lines, rules, aligned[0], book)
    else:  # The rules only adorn a table that has a separator of its own.
        written = enumerate(_LINE_END.split(text))
        kept = (line if lines[k] and k not in rules else "" for k, line in written)
        return [grids.from_text("\n".join(kept))]
    if skipped:
        texts = (f"{quoted(lines[k].strip(' |'))} (row {k + 1})" for k in skipped)
        notes.append(
            f"Skipped the titles, totals and other lines beside the list: {listed(texts)}."
        )
    return book.sheets()


def _is_barred(line: str) -> bool:
    """Return whether a bar stands between cells, and not only at the edges as round a title."""
    return "|" in line.strip().removeprefix("|").removesuffix("|")


def _between_bars(lines: Sequence[str], rules: set[int], book: Book) -> list[int]:
    """Read the tables that have bars between their cells, and return the other filled lines.

    Those are returned as indexes. Tables with the same header, under the same Markdown heading, are
    pages of one table.
    """
    tables: dict[tuple[str, ...], SheetBuilder] = {}
    builder, header, titles, heading = None, "", list[str](), ""
    skipped, follows_row = [], False
    for k, line in enumerate(lines):
        if k in rules:
            continue
        if not _is_barred(line):
            follows_row = False
            if line.startswith("#"):
                heading = line.strip("# ")[:60]
            elif line.strip(" |\t"):
                skipped.append(k)
            continue
        # A line shortly above a rule may be a header. It is one if it is the first beside a rule,
        # or if it has no numbers and does not simply go on from the row before.
        if k + 1 in rules or k + 2 in rules or builder is None:
            own = _cells(line, line)
            is_apart = not follows_row or (k - 1 in rules and len(own) != len(titles))
            is_first = builder is None and (k + 1 in rules or k - 1 in rules)
            if is_first or (is_apart and building.may_be_header(own)):
                header, titles = line, own
                if (builder := tables.get((heading, *own))) is None:
                    builder = tables[heading, *own] = SheetBuilder(book, heading)
                    book.keep(builder)
        follows_row, cells = True, _cells(line, header)
        if builder is None or _is_total(cells, titles):
            skipped.append(k)
        else:
            _add(builder, k, cells, len(titles))
    return skipped


def _cells(line: str, header: str) -> list[str]:
    """Split a line at its bars. The header shows whether there are bars at the edges too."""
    parts = _BAR.split(line)
    if len(parts) > header.count("|") + 1:  # A cell may hold a bar, if the others are lined up.
        bars = [bar.start() for bar in _BAR.finditer(header)]
        if len(line.rstrip()) == len(header.rstrip()) and all(line[k] == "|" for k in bars):
            parts = [line[a + 1 : b] for a, b in pairwise([-1, *bars, len(line)])]
    cells = [part.strip().replace("\\|", "|") for part in parts]
    first = 1 if header.lstrip().startswith("|") and not cells[0] else 0
    last = -1 if header.rstrip().endswith("|") and not cells[-1] else None
    cells = cells[first:last]
    if "**" in line or "`" in line:
        return [found[2] if (found := _EMPHASIS.fullmatch(cell)) else cell for cell in cells]
    return cells


def _is_total(cells: Sequence[str], titles: Sequence[str]) -> bool:
    """Return whether a row is a sum in one of SAP's lists.

    SAP marks it with stars, which stand in place of the row's name or before an empty one.
    """
    starred = cells[0].startswith("*") and not cells[0].strip("*")
    return starred and (
        not any(cells[1:2]) or (bool(titles[0]) and not building.may_be_header(cells[1:2]))
    )


def _under_dashes(lines: Sequence[str], rules: set[int], top: int, book: Book) -> list[int]:
    """Read a table whose columns are the runs of dashes under line `top`, and return the titles."""
    starts = [run.start() for run in re.finditer(r"[-=]+", lines[top + 1])][1:]
    filled = [k for k, line in enumerate(lines) if line.strip() and k not in rules]
    if len(starts) * len(filled) > grids.MAX_CELLS:
        raise InputError(f"Row {top + 1}: {grids.TOO_MANY_CELLS}")
    body = [lines[k] for k in filled if k > top]

    def fits(line: str) -> bool:
        return not any(line[start - 1 : start].strip() for start in starts)

    # Cells are cut where the dashes begin if no text crosses those places, and else at gaps.
    lined_up = all(map(fits, body))
    gap = " {2,}" if any("  " in line.strip() for line in body) else " "
    book.keep(builder := SheetBuilder(book, ""))
    for k in (k for k in filled if k >= top):
        line = lines[k]
        if (lined_up or line == lines[top]) and fits(line):
            cells = [line[a:b].strip() for a, b in pairwise([0, *starts, len(line)])]
        else:
            cells = re.split(gap, line.strip())
        _add(builder, k, cells, len(starts) + 1)
    return [k for k in filled if k < top]


def _add(builder: SheetBuilder, line: int, cells: Sequence[str], width: int) -> None:
    builder.begin_row(line + 1)
    if len(cells) != width:
        shown = quoted(" | ".join(cells))
        raise builder.refusal(f"{shown} does not fit the {width:,} columns of the header.")
    if "NULL" in cells:
        builder.book.note("Cells that say NULL were read as empty.")
    for column, cell in enumerate(cells):
        builder.put("" if cell == "NULL" else cell, column)
