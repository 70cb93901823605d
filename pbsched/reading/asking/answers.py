"""The answers and the phrases that questions about a column share."""

from collections.abc import Collection

from pbsched.cells.text import text_of, without_noise
from pbsched.errors import listed, quoted
from pbsched.model.fields import TABLES
from pbsched.reading import meaning
from pbsched.reading.options import Answer, accept, use
from pbsched.reading.tables import Table

_MOST_OFFERED = 4
_AS = {
    "due": "the due date",
    "release": "the release date",
    "firm": "the mark of a firm date",
    "ovens": "the jobs' ovens",
    "families": "the allowed families",
    "step": "the step, in order",
    "after": "the jobs that come before",
    "lead_time": "the time from release to due",
}


def in_words(field: str) -> str:
    return _AS.get(field, "the " + meaning.words(field))


def the_column(table: Table) -> str:
    """Return the words that begin a question, which name any table but that of the jobs."""
    if table.kind == "jobs" or table.kind not in TABLES:
        return "The column"
    return f"In the {TABLES[table.kind][0].lower()}, the column"


def some_values(table: Table, k: int) -> str:
    return listed((quoted(without_noise(text)) for text in table.values_in(k)), _MOST_OFFERED)


def use_as(table: Table, k: int, *fields: str) -> list[Answer]:
    return [
        use(f"Use it as {in_words(name)}", **{name: table.headers[k]})
        for name in fields
        if name not in table.chosen or name not in table.mapping
    ]


def only(table: Table, k: int) -> list[Answer]:
    values = table.values_in(k)[:_MOST_OFFERED]
    values += [""] * (len(values) == 1 and not all(map(text_of, table.column(k))))
    return [
        Answer(
            f"Only {quoted(value) if value else 'the others'}", "only", {table.headers[k]: value}
        )
        for value in values
    ]


def all_but(table: Table, k: int, values: Collection[str], label: str = "Leave them out") -> Answer:
    rest = [text for text in dict.fromkeys(map(text_of, table.column(k))) if text not in values]
    return Answer(label, "only", {table.headers[k]: rest or "none"})


def in_unit(header: str, *units: str) -> list[Answer]:
    return [Answer(f"In {unit}", "column_unit", {header: unit}) for unit in units]


def leave(table: Table, headers: str | tuple[str, ...]) -> Answer:
    """Return the answer that leaves one column, or several, unused."""
    if isinstance(headers, str):
        return accept(headers, "Keep it as a detail" if table.kind == "jobs" else "Ignore it")
    return accept(headers, "Keep them as details" if table.kind == "jobs" else "Ignore them")
