"""Sizes and a capacity count only together."""

from collections.abc import Sequence

from pbsched.errors import listed, quoted
from pbsched.reading.options import MISREAD, Answer, Question, accept, use
from pbsched.reading.tables import Table

_MOST_OFFERED = 3


def question(table: Table, *, limited: bool) -> Question | None:
    """For a table of jobs. `limited` is whether an oven has a capacity."""
    if table.own:
        return None
    k = table.mapping.get("size", table.mapping.get("quantity"))
    if k is not None:
        if limited or table.accepts(k) or not table.evidence.look(k):
            return None
        title = table.headers[k]
        return Question(
            title,
            f"The column {quoted(title)} was read as size, but the oven has no capacity, so any "
            "load fits.",
            [Answer("Give the capacity", "capacity"), accept(title, "There is no limit")],
        )
    if not limited or "size" in table.chosen:
        return None
    evidence = table.evidence
    weight = [k for name, k in table.mapping.items() if name == "weight"]
    able = [k for k in table.unused() if k in evidence.weighed and evidence.look(k) == "number"]
    able += [k for k in weight if evidence.header(k).about("weight")]
    able.sort(key=lambda k: not any(map(evidence.header(k).about, ("quantity", "weight"))))
    titles = [table.headers[k] for k in able[:_MOST_OFFERED]]
    return Question(
        titles[0] if titles else "",
        "The oven has a capacity, but no column was read as size, so each job counts as 1.",
        [
            *(use(f"Use {quoted(title)} as the size", size=title) for title in titles),
            use("Count jobs", size=None),
        ],
    )


def of_ovens(table: Table, unlimited: Sequence[str]) -> Question | None:
    """Ask about the ovens that have no capacity, where others have one."""
    names = tuple(name for name in unlimited if not table.options.accepts(name))
    if table.own or not names or table.mapping.keys().isdisjoint(("size", "quantity")):
        return None
    text = f"The jobs have sizes, but any load fits {listed(map(quoted, names))}, with no capacity."
    answers = [Answer("Give the capacity", "capacity"), accept(names, "There is no limit")]
    return Question("", text, answers, MISREAD)


def of_space(table: Table, *, limited: bool) -> Question | None:
    """The same for the second capacity. `limited` is whether an oven has one."""
    k = table.mapping.get("space")
    if table.own or limited == (k is not None) or table.chosen.get("space", "") is None:
        return None
    if k is None:
        numbers = (j for j in table.unused() if table.evidence.look(j) == "number")
        titles = [table.headers[j] for j in numbers][:_MOST_OFFERED]
        answers = [use(f"Use {quoted(title)} as the space", space=title) for title in titles]
        text = (
            "The oven has a space capacity, but no column was read as space, so no job takes any."
        )
        return Question("", text, [*answers, use("Go on without it", space=None)])
    title = table.headers[k]
    text = f"The column {quoted(title)} was read as space, but the oven has no space capacity."
    answers = [Answer("Give it", "space_capacity"), accept(title, "There is no limit on space")]
    return None if table.accepts(k) else Question(title, text, answers)
