"""One family that was typed in several ways, or misspelt."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

from pbsched.cells.text import plain_name
from pbsched.errors import listed, quoted
from pbsched.model import Instance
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


def twins(instance: Instance) -> list[str]:
    """Return a warning if a scenario has families that differ only in case or spacing."""
    spellings = defaultdict(list)
    for family in filter(None, dict.fromkeys(job.family for job in instance.jobs)):
        spellings[plain_name(family)].append(quoted(family))
    alike = "; ".join([listed(own) for own in spellings.values() if own[1:]][:4])
    return [f"Families that are spelled differently never share a batch: {alike}."] * bool(alike)


def idle_setups(instance: Instance) -> list[str]:
    """Return a warning if a family of the set-ups is no job's, and so may be misspelt."""
    known = {job.family for job in instance.jobs} | {oven.family for oven in instance.ovens}
    idle = listed(quoted(family) for family in instance.setup_table.families if family not in known)
    return [f"Set-ups of a family that no job has do nothing: {idle}."] * bool(idle)


def unknown_last(instance: Instance) -> list[str]:
    """Return a warning for each oven whose last family is named nowhere else."""
    if not (ovens := [oven for oven in instance.ovens if oven.family]):
        return []
    named = {job.family for job in instance.jobs} | {*instance.setup_table.families}
    known = sorted(filter(None, named | {step.family or step.recipe for step in instance.recipes}))
    found = []
    for oven in (oven for oven in ovens if oven.family not in known):
        close = get_close_matches(str(oven.family), known, 1, 0.75)
        if close or instance.setups:
            found.append(
                f"The oven {quoted(oven.name)} last ran {quoted(oven.family)}, which no job or "
                "set-up has." + "".join(f" Perhaps {quoted(each)} is meant." for each in close)
            )
    return found
