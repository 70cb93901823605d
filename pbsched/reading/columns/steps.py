"""Decide whether a table of jobs has a row for each step, and which columns then tell of that.

Such words as Order and Sequence mostly mean something else, so only the cells can say.
"""

from collections.abc import Mapping

from pbsched.cells.text import text_of
from pbsched.reading.columns.deciding import Evidence

_WAITS = ("min_wait", "max_wait")


def with_steps(evidence: Evidence, mapping: Mapping[str, int], *, known: bool) -> dict[str, int]:
    """Return the mapping with the columns of steps that the cells bear out, and no others.

    If steps are `known` to be meant, an order may have only one of them left.
    """
    found = {name: k for name, k in mapping.items() if name not in ("after", "order", "step")}
    free = [k for k in evidence.weighed if k not in found.values()]
    if "oven_times" in evidence.titles:  # In any other spelling, it is a header of base times.
        own = evidence.titles.index("oven_times")
        found = {name: k for name, k in found.items() if k != own} | {"oven_times": own}
    named = [k for k in (found.get("name"), *free) if k is not None]
    order = next((k for k in named if evidence.header(k).about("order")), found.get("name"))
    order = order if order is None or names_jobs(evidence, order) else found.get("name")
    step = next((k for k in free if _numbers_steps(evidence, k, order, known=known)), None)
    if step is not None and order is not None:
        found |= {"order": order, "step": step}
        names = _texts(evidence, found.get("name", order))
        if found.get("name") == order or len({*names}) < len(names):
            found.pop("name", None)
    elif "after" in mapping and "name" in found:
        names, after = _texts(evidence, found["name"]), _texts(evidence, mapping["after"])
        if not {*names}.isdisjoint(filter(None, (n.strip() for a in after for n in a.split(",")))):
            found["after"] = mapping["after"]
            found |= {"order": order} if order is not None and order != found["name"] else {}
    has_steps = known or "step" in found or "after" in found
    return {name: k for name, k in found.items() if has_steps or name not in _WAITS}


def _texts(evidence: Evidence, k: int) -> list[str]:
    return [*map(text_of, evidence.cells(k))]


def names_jobs(evidence: Evidence, k: int) -> bool:
    """Return whether this column's header is one for the names of jobs."""
    named = evidence.header(k).named("jobs")
    return bool(named and named.field == "name")


def _numbers_steps(evidence: Evidence, k: int, order: int | None, *, known: bool) -> bool:
    """Return whether this column numbers the rows of each order, and not those of the table."""
    named = evidence.header(k).whole("progress")
    if order is None or not named or named.field != "step" or evidence.look(k) != "number":
        return False
    rows = zip(_texts(evidence, order), _texts(evidence, k), strict=False)
    pairs = [pair for pair in rows if all(pair)]
    orders, steps = (len({pair[side] for pair in pairs}) for side in (0, 1))
    repeat = orders < len(pairs) and (steps < len(pairs) or orders == 1)
    return len({*pairs}) == len(pairs) and (known or repeat)
