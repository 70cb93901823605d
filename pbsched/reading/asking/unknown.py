"""The unused columns of which nothing is known. Each is plainly a remark, or is asked about."""

from collections.abc import Iterator, Sequence

from pbsched.cells.names import names_in
from pbsched.cells.parsing import flag_of
from pbsched.cells.text import text_of
from pbsched.cells.units import unit_named
from pbsched.errors import listed, quoted
from pbsched.reading import meaning
from pbsched.reading.asking import answers
from pbsched.reading.columns.headers import spellings
from pbsched.reading.columns.looks import DATED
from pbsched.reading.columns.names import BESIDE_NOTES, LABELS, NOTES
from pbsched.reading.options import UNKNOWN, Answer, Question
from pbsched.reading.tables import Table

_MOST_ALONE = 2  # The other columns share one question.
_MANY = 12  # So many texts that all differ are names of things, and no families.
_PROSE = 4  # Words.
# The kinds of field that a column could hold, by what its cells look like.
_FITTING = {
    "yes and no": ("flag",),
    "numbers": ("deadline", "moment", "number", "length", "count"),
    "dates": ("deadline", "moment"),
    "times": ("length", "clock", "deadline", "moment"),
    "words": ("text", "names"),
}


def is_remark(table: Table, k: int) -> bool:
    """Return whether a column plainly cannot bear on the plan."""
    header, values, holds = table.evidence.header(k), table.values_in(k), _holds(table, k)
    is_note = header.made_of(NOTES, BESIDE_NOTES)
    is_label = header.made_of(LABELS, BESIDE_NOTES)
    are_distinct = len(values) == sum(map(bool, map(text_of, table.column(k))))
    if holds == "numbers" and all(map(str.isdecimal, values)):
        is_numbered = not {*header.words}.isdisjoint(spellings(LABELS))
        are_long = min(map(len, values)) > 4
        if is_note:
            return is_numbered or are_long or header.core.endswith(spellings(LABELS))
        return are_distinct and (is_label or (is_numbered and are_long))
    if holds != "words" or _names_others(table, values):
        return False
    if is_note or (is_label and (are_distinct or len(values) == 1)):
        return True
    is_prose = 2 * sum(len(value.split()) >= _PROSE for value in values) > len(values)
    is_named = table.kind != "jobs" or not table.mapping.keys().isdisjoint(("name", "order"))
    return are_distinct and (is_prose or (len(values) >= _MANY and is_named))


def _names_others(table: Table, values: Sequence[str]) -> bool:
    """Return whether the cells list ovens, or other rows of the table."""
    known = {*table.oven_names} if table.kind != "ovens" else set()
    if table.kind == "jobs" and "name" in table.mapping:
        known.update(table.values_in(table.mapping["name"]))
    parts = (name for value in values[:20] for name in names_in(value))
    return all(name in known or name.partition(":")[0] in known for name in parts)


def _holds(table: Table, k: int) -> str:
    evidence, look = table.evidence, table.evidence.look(k)
    if evidence.is_flag(k):  # But neither X beside Y, nor nothing but ones.
        words = {text_of(cell).casefold() for cell in evidence.sample(k)}
        if len({*map(flag_of, words)}) == len(words) > (look == "number"):
            return "yes and no"
    if look in ("text", "mixed", ""):
        texts = [*map(text_of, evidence.sample(k))]
        return "units" if all(t.isalpha() and unit_named(t) for t in texts) else "words"
    return "dates" if look in DATED else "times" if look in ("clock", "length") else "numbers"


def questions(table: Table, columns: Sequence[int]) -> Iterator[Question]:
    """Yield a question for each of the likeliest columns, and one for all the others."""

    def unlikeliness(k: int) -> tuple[bool, bool]:
        count = len(table.values_in(k))
        return count < 2, count > _MANY

    ranked = sorted(columns, key=unlikeliness)
    alone = ranked if len(ranked) <= _MOST_ALONE + 1 else ranked[:_MOST_ALONE]
    for k in alone:
        header, shown = table.headers[k], answers.some_values(table, k)
        text = f"{answers.the_column(table)} {quoted(header)} holds {shown}, and was not used."
        yield Question(header, text, [*_uses(table, k), answers.leave(table, header)], UNKNOWN)
    if rest := tuple(table.headers[k] for k in sorted(ranked[len(alone) :])):
        text = (
            f"{answers.the_column(table)}s {listed(map(quoted, rest), len(rest))} were not used. "
            "If one bears on the plan, choose what it holds (--columns)."
        )
        yield Question("", text, [answers.leave(table, rest)], UNKNOWN)


def _uses(table: Table, k: int) -> list[Answer]:
    """Return the likeliest things to do with a column: a field that has none, or picking rows."""
    holds, values = _holds(table, k), table.values_in(k)
    if holds == "units" and "base_time" in table.mapping:
        return answers.in_unit(
            table.headers[table.mapping["base_time"]], "minutes", "hours", "days"
        )
    repeats = 1 < len(values) < len(table.rows)
    known = meaning.COLUMNS[table.kind]
    fitting = [name for name, field in known.items() if field.kind in _FITTING.get(holds, ())]
    lower = {*map(str.lower, values)}
    fitting = [name for name in fitting if lower <= {*(known[name].choices or lower)}]
    names = ["family"] * (repeats and table.kind == "jobs") + fitting
    unlikely = {"order", "step", "recipe", "rank", *table.mapping}
    unlikely |= {"weight"} if "rank" in table.mapping else set()
    unlikely |= set() if _names_others(table, values) else {"after", "oven", "ovens"}
    free = [name for name in dict.fromkeys(names) if name not in unlikely]
    picks = answers.only(table, k)[:2] if holds in ("yes and no", "words") else []
    picks = picks if picks[1:] else []
    return answers.use_as(table, k, *free[: 2 if picks else 3]) + picks
