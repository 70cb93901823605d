"""Every unused column is plainly a remark, or gets a question as close as its meaning allows."""

import re
from collections import defaultdict

from pbsched.cells.languages import folded
from pbsched.cells.text import text_of
from pbsched.errors import listed, quoted
from pbsched.reading.asking import unknown
from pbsched.reading.asking.answers import (
    all_but,
    in_words,
    leave,
    only,
    some_values,
    the_column,
    use_as,
)
from pbsched.reading.columns import names
from pbsched.reading.columns.deciding import CLOCKS, MOST_WEIGHED
from pbsched.reading.columns.headers import parse, spellings
from pbsched.reading.columns.looks import DATED
from pbsched.reading.columns.statuses import GONE, WAITING, status_of
from pbsched.reading.columns.steps import names_jobs
from pbsched.reading.options import Answer, Question, accept, use
from pbsched.reading.tables import Table

_Asked = tuple[str, list[Answer]] | None


def questions(table: Table) -> tuple[list[Question], set[str]]:
    """Return the questions about a table's unused columns, and the headers that they name."""
    ask = {"jobs": _of_jobs, "forbidden": _of_stops}.get(table.kind, _of_others)
    found, others = [], []
    for k in table.unused():
        header = table.headers[k]
        if k in table.narrowed or table.accepts(k):
            continue
        named = table.evidence.header(k).named(table.kind)
        if named and named.field != "ovens" and table.chosen.get(named.field, "") is None:
            continue  # The user wants no such column.
        if k < MOST_WEIGHED and (asked := ask(table, k)):
            answers = asked[1] + [leave(table, header)] * (not any(map(_leaves_it, asked[1])))
            text = f"{the_column(table)} {quoted(header)} {asked[0]}"
            found.append(Question(header, text, answers))
        elif k >= MOST_WEIGHED or not (_adds_nothing(table, k) or unknown.is_remark(table, k)):
            others.append(k)
    spoken_of = {*(question.header for question in found), *(table.headers[k] for k in others)}
    return [*found, *unknown.questions(table, others)], spoken_of


def _adds_nothing(table: Table, k: int) -> bool:
    """Return whether a column whose meaning is known says no more than those that are used."""
    header, values = table.evidence.header(k), table.values_in(k)
    named = table.evidence.proposal(k)
    used = table.mapping.get(named.field) if named else None
    if named and used is not None:
        return named.field in ("name", "label", *table.chosen) or (
            table.column(used) == table.column(k)
        )
    if table.kind != "jobs":
        return False
    return (
        (header.about("status") and {*map(status_of, values)} == {WAITING})
        or (header.about("quantity") and values == ["1"])
        or (header.about("machine") and len(values) == 1 and not table.has_ovens)
        or (header.about("step") and "step" in table.mapping and table.evidence.look(k) == "text")
        or (_is_recipe(table, k) and ("recipe" in table.mapping or _follows_family(table, k)))
    )


def _leaves_it(answer: Answer) -> bool:
    return answer.option == "accept" or (
        answer.option == "columns" and None in answer.value.values()
    )


def _machines(table: Table, k: int) -> _Asked:
    if table.kind == "jobs" and len(table.values_in(k)) < 2:
        return None
    field = "ovens" if table.kind == "jobs" else "oven"
    if table.has_ovens:
        return f"names the machines {some_values(table, k)}, and was not used.", use_as(
            table, k, field
        )
    return (
        f"names {some_values(table, k)}, but no ovens are listed (--ovens), so all rows count "
        "for one machine.",
        [
            *only(table, k),
            *(use_as(table, k, field) if table.kind == "jobs" else []),
            accept(table.headers[k], "Count all for one oven"),
        ],
    )


def _of_any(table: Table, k: int) -> _Asked:
    evidence = table.evidence
    named = evidence.proposal(k)
    if named and named.field in ("oven", "ovens") and named.field not in table.mapping:
        return _machines(table, k)
    if not named or named.field in ("name", "label") or named.field in table.chosen:
        return None
    used = table.mapping.get(named.field)
    if used is None or table.column(used) == table.column(k):
        return None
    fields = [named.field]
    if named.field in CLOCKS and evidence.look(used) == "date" and evidence.look(k) not in DATED:
        fields.insert(0, CLOCKS[named.field])
    what, source = in_words(named.field), quoted(table.headers[used])
    return f"could also be {what}, which was read from {source}.", use_as(table, k, *fields)


def _of_others(table: Table, k: int) -> _Asked:
    words = table.values_in(k) if table.kind == "hours" else []
    if pauses := [word for word in words if _is_pause(word)]:
        text = f"holds {listed(map(quoted, pauses))}, but the oven is open in those rows too."
        return text, [all_but(table, k, pauses)]
    return _of_any(table, k) or _status(table, k)


def _is_pause(text: str) -> bool:
    words = parse(text)
    return words.about("break") and {"before", "after", "vor", "nach"}.isdisjoint(words.words)


def _of_stops(table: Table, k: int) -> _Asked:
    evidence, header = table.evidence, table.evidence.header(k)
    if asked := _of_any(table, k):
        return asked
    if evidence.look(k) in DATED:
        return "holds dates, and was not used.", use_as(table, k, "start", "end")
    ended = bool({"end", "end_clock", "length"} & table.mapping.keys())
    if evidence.look(k) == "clock" and evidence.look(table.mapping["start"]) != "stamp":
        fields = use_as(table, k, "start_clock", "end_clock", *["length"] * (not ended))
        return "holds times of day, and was not used.", fields
    if not ended and evidence.look(k) in ("length", "clock", "number"):
        return "may say how long each stop lasts, and was not used.", use_as(table, k, "length")
    if header.about("repeat") and "every" not in table.mapping:
        return "may say how a stop repeats, but each was read once.", use_as(table, k, "every")
    if (header.about("machine") or evidence.names_ovens(k)) and "oven" not in table.mapping:
        return _machines(table, k)
    return _status(table, k)


def _status(table: Table, k: int) -> _Asked:
    words = table.values_in(k)
    if table.evidence.header(k).about("status") and words[1:] and not _adds_nothing(table, k):
        gone = [word for word in words if status_of(word) in GONE and table.kind == "jobs"]
        but = all_but(table, k, gone, "All but the finished")
        left = len({*map(text_of, table.column(k))}) - len(gone)
        answers = [but] * bool(gone and left > 1) + only(table, k)
        return f"holds {some_values(table, k)}, and the rows count whatever it says.", answers
    return None


def _of_jobs(table: Table, k: int) -> _Asked:
    return _of_any(table, k) or _times(table, k) or _amounts(table, k) or _groups(table, k)


def _times(table: Table, k: int) -> _Asked:
    evidence, header, look = table.evidence, table.evidence.header(k), table.evidence.look(k)
    if look in DATED:
        return "holds dates, and was not used.", use_as(table, k, "release", "due")
    if look in ("text", "mixed") and header.about("date"):
        text = f"may hold dates, but {quoted(table.values_in(k)[0])} cannot be read as one."
        return text, []
    if look in ("text", "mixed") or evidence.is_extent(k) or evidence.is_mass(k):
        return None
    if look == "clock" or header.made_of(names.TIME):
        dated = [name for name in ("due", "release") if table.look_of(name) == "date"]
        fields = [*(CLOCKS[name] for name in dated), "base_time"]
        return "holds times, and was not used.", use_as(table, k, *fields)
    if header.about("due") or (header.about("date") and not header.seconds):
        return "may hold due dates, and was not used.", use_as(table, k, "due")
    lasts = header.seconds or header.about("duration") or header.about("waiting")
    if look == "length" or (lasts and not header.is_rate):
        waits = ["max_wait", "min_wait"] * bool({"step", "after"} & table.mapping.keys())
        fields = waits if header.about("waiting") else ["base_time", "max_time"]
        if "due" not in table.mapping and not re.search("(?i)set-? ?up|change", table.headers[k]):
            fields.append("lead_time" if "release" in table.mapping else "due")
        return "holds lengths of time, and was not used.", use_as(table, k, *fields)
    if header.made_of(names.TREATMENT) and not header.about("recipe") and look == "number":
        return "may hold base times, and was not used.", use_as(table, k, "base_time", "family")
    return None


def _amounts(table: Table, k: int) -> _Asked:
    evidence, header = table.evidence, table.evidence.header(k)
    named = header.named("jobs")
    if named and named.field == "weight" and "weight" not in table.mapping:
        if evidence.is_width(k):
            text = "stands beside a length, so it was taken for a width, and not for a weight."
            return text, [*use_as(table, k, "weight", "size"), use("Go on without it", weight=None)]
        if evidence.look(k) == "text":
            known = {word for words in names.RANKS.values() for word in spellings(words)}
            ranked = {*map(folded, table.values_in(k))} <= known
            rank = use("Count low as 1, medium as 2, high as 3", weight=table.headers[k])
            return (
                f"holds words such as {quoted(table.values_in(k)[0])}, not numbers, so all jobs "
                "count the same.",
                [*[rank] * ranked, use("Go on without it", weight=None)],
            )
    if evidence.look(k) == "number" and header.about("space") and "space" not in table.mapping:
        return "may count baskets or other space, and was not used.", use_as(table, k, "space")
    if evidence.look(k) not in ("number", "mass") or table.chosen.get("size", "") is None:
        return None
    if header.about("quantity") and table.values_in(k) != ["1"]:
        if (size := table.mapping.get("size")) is None:
            return "holds quantities, which were not read as sizes.", use_as(table, k, "size")
        return (
            f"holds quantities, and {quoted(table.headers[size])} was read as a whole job's size.",
            [use("Multiply the size by it", quantity=table.headers[k])],
        )
    if "size" not in table.mapping and (header.about("weight") or evidence.is_mass(k)):
        return "may hold sizes, and was not used.", use_as(table, k, "size")
    return None


def _groups(table: Table, k: int) -> _Asked:
    header = table.evidence.header(k)
    if len(table.values_in(k)) < 2:
        return None
    if header.about("step"):
        if "step" in table.mapping or "after" in table.mapping:
            return None
        text = "looks like steps of an order, but its rows may share a batch and run in any order."
        return text, [*use_as(table, k, "step"), *only(table, k)]
    if header.about("order") and "order" not in table.mapping and _repeats(table, k):
        text = "puts several jobs in one order, but each job counts by itself."
        return text, [use("Count each order once, when its last job ends", order=table.headers[k])]
    if _is_recipe(table, k):
        if _adds_nothing(table, k) or "family" in table.chosen:
            return None
        text = "looks like a recipe, but jobs that differ in it may share a batch."
        return text, use_as(table, k, "family")
    if (header.about("machine") or table.evidence.names_ovens(k)) and "ovens" not in table.mapping:
        return _machines(table, k)
    return _status(table, k)


def _is_recipe(table: Table, k: int) -> bool:
    is_named = table.evidence.header(k).about("recipe") or "°" in table.headers[k]
    return is_named and (table.evidence.look(k) == "number" or not table.evidence.is_flag(k))


def _repeats(table: Table, k: int) -> bool:
    """Whether a column that could name the jobs has one value on several rows."""
    cells = [*filter(text_of, table.column(k))]
    return names_jobs(table.evidence, k) and len(table.values_in(k)) < len(cells)


def _follows_family(table: Table, k: int) -> bool:
    """Whether the jobs of one family never differ in this column."""
    if "family" not in table.mapping:
        return False
    found = defaultdict(set)
    for family, cell in zip(table.column(table.mapping["family"]), table.column(k), strict=True):
        found[text_of(family).casefold()].add(text_of(cell).casefold())
    return all(len(values - {""}) < 2 for values in found.values())
