"""One family that was typed in several ways."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from pbsched.cells.text import plain_name
from pbsched.errors import listed, quoted
from pbsched.reading.options import Answer, Question, accept
from pbsched.reading.tables import Table


def unite(table: Table, rows: Iterable[dict[str, Any]]) -> list[Question]:
    """Give the jobs of a family its first spelling."""
    if table.own or table.options.match_case or "family" not in table.mapping:
        return []
    first, changed = dict[str, str](), dict[str, str]()
    for row in rows:
        if typed := row.get("family"):
            row["family"] = first.setdefault(plain_name(typed), typed)
            if row["family"] != typed:
                changed[typed] = row["family"]
    if not changed or table.accepts(k := table.mapping["family"]):
        return []
    title = table.headers[k]
    pairs = listed((f"{quoted(a)} as {quoted(b)}" for a, b in changed.items()), 4)
    answers = [accept(title, "They are one family"), Answer("Keep them apart", "match_case", True)]
    return [Question(title, f"In the column {quoted(title)}, read {pairs}.", answers)]


def respelled(items: Iterable[Any], jobs: Iterable[Any]) -> list[Any]:
    """Set-ups or ovens, with each family spelled as the jobs have it."""
    known = {job.family for job in jobs} - {None}
    spelled = {plain_name(family): family for family in sorted(known)}

    def as_known(item: Any) -> Any:
        named = {key: getattr(item, key, None) for key in ("family", "from_", "to")}
        other = {key: name for key, name in named.items() if name and name not in known}
        return replace(
            item, **{k: spelled.get(plain_name(name), name) for k, name in other.items()}
        )

    return [*map(as_known, items)]
