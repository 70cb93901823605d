"""Decides on each column that no header has placed: it is a remark, or else it raises a doubt."""

from collections.abc import Iterator

from pbsched.cells.languages import folded, spellings
from pbsched.cells.names import names_in
from pbsched.cells.parsing import flag_of
from pbsched.cells.text import plain_name
from pbsched.errors import quoted
from pbsched.reading import columns
from pbsched.reading.options import Answer, accept
from pbsched.reading.proposing import fields, headers, looks
from pbsched.reading.proposing.evidence import Proposal
from pbsched.reading.proposing.looks import DATED
from pbsched.reading.proposing.words import HINTS, LISTS, RANKS, SWITCHES, TOPICS

_FEW, _DOZEN = 3, 12
_NOUNS = {"due": "due date", "release": "release date", "firm": "mark of a firm date"}
_MEANINGS = {
    "family": "the family, so that jobs that differ in it never share a batch",
    "ovens": "the ovens that each job may use",
    "extra_time": "a time that adds to the job's own",
    "size": "the size, which counts against the capacity",
    "counts": "a mark of the rows that count",
    "break": "a mark of the rows that are breaks",
}


def propose(found: Proposal) -> None:
    """Propose a use for the columns that are left, and doubt all that is not plain."""
    for k in sorted(found.guessed):
        if field := found.columns[k].field:
            answers = accept(found.name(k)), found.use("It is not", field, None)
            found.doubt(k, _may_be(field), *answers, is_of_field=True)
    left = []
    for k in found.free():
        own = fields.named(found, k)
        is_displaced = own and own.field in found.chosen  # The user has chosen another column.
        if not (is_displaced or found.options.accepts(found.name(k)) or _is_remark(found, k)):
            _, is_likely = next(_hints(found, k), ("", False))
            left.append((not is_likely, k, own))
    for _, k, own in sorted(left):  # The likely ones take their fields first.
        _doubt_unused(found, k, found.place(own.field) if own else None)


def _may_be(field: str) -> str:
    return f"may be {_MEANINGS.get(field) or _the(field)}."


def _the(field: str) -> str:
    return f"the {_NOUNS.get(field) or columns.words(field)}"


def _doubt_unused(found: Proposal, k: int, rival: int | None) -> None:
    """Add a doubt about an unused column, and give it a field if one is likely.

    The `rival` is the column that already has the field that this one's header names.
    """
    hints = [*_hints(found, k)]
    if rival is not None and not fields.fits(found, k, found.columns[rival].field):
        rival = None
    if rival is not None:
        hints.insert(0, (found.columns[rival].field, False))
    able = [*dict.fromkeys(field for field, _ in hints)][:_FEW]
    answers = [found.use(f"Use it as {_the(field)}", field, k) for field in able]
    if any(map(found.header(k).about, ("machine", "status", "step"))) or found.is_flag(k):
        picks = [*dict.fromkeys(found.texts(k))][:_FEW]
        for value in picks if len(picks) > 1 else ():
            label = f"Keep only {quoted(value) if value else 'the rows where it is empty'}"
            answers.append(Answer(label, "only", {found.name(k): value}))
    unused = accept(found.name(k), "Keep it as a detail" if found.kind == "jobs" else "Ignore it")
    answers.append(unused)
    if rival is not None:
        if found.texts(rival) != found.texts(k) and able[0] != "label":
            text = f"is not used, as {quoted(found.name(rival))} is {_the(able[0])}."
            found.doubt(k, text, *answers)
    elif hints and hints[0][1]:
        found.change(k, field=able[0])
        found.doubt(k, _may_be(able[0]), *answers, is_of_field=True)
    elif found.kind == "hours" and found.look(k) in DATED:
        text = "has dates, but shifts cannot be limited to a season. Keep only today's rows."
        found.doubt(k, text, unused, blocks=True)
    else:
        found.doubt(k, "is not used.", *answers, is_of_field=True)


def _is_remark(found: Proposal, k: int) -> bool:
    """Return whether a column plainly has no bearing on the plan."""
    header, look, values = found.header(k), found.look(k), found.values(k)
    filled = sum(map(bool, found.texts(k)))
    if (
        header.made_of(LISTS["listed"], f"{LISTS['prose']} {LISTS['beside_remarks']}")
        and look not in DATED
    ):
        return True
    # A column of ovens, families or other rows of the table is a rule, whatever its header says.
    choices = (word for field in columns.COLUMNS[found.kind].values() for word in field.choices)
    known = {*found.shop.ovens, *found.shop.families, *choices} - {""}
    if found.kind == "setups" and (j := found.place("to")) is not None:
        known.update(found.values(j))
    if values and (
        fields.names_rows(found, k) or all({*names_in(v)} <= known for v in values[:50])
    ):
        return False
    if header.made_of(LISTS["prose"], LISTS["beside_remarks"]):
        # A few words that come again and again are no prose, and may name a recipe.
        is_coded = 1 < len(values) <= filled / 2 and 2 * filled > len(found.table.rows)
        return look in ("", "text", "mixed") and not (is_coded or found.is_flag(k))
    is_text = look in ("text", "mixed") and not found.is_flag(k) and not looks.are_units(values)
    is_same = is_text and len({*found.texts(k)}) == 1
    if not values or (
        is_same and (filled >= _FEW or (found.kind == "jobs" and header.about("machine")))
    ):
        found.change(k, constant=values or [""])
        return True
    may_name_jobs = found.kind == "jobs" and found.key() is None
    differs = is_text and filled >= _DOZEN and len(values) >= 0.9 * filled
    return differs and not may_name_jobs


def _hints(found: Proposal, k: int) -> Iterator[tuple[str, bool]]:
    """Yield the open fields that a column could hold, each with whether it is likely."""
    header, known = found.header(k), columns.COLUMNS[found.kind]
    if (switch := switch_in(found, k)[0]) and found.is_open(switch):
        yield switch, True
    for hint in HINTS.get(found.kind, HINTS["others"]):
        topic, names = hint.get("topic"), hint["fields"].split()
        is_about = not topic or header.about(topic) or (topic == "duration" and header.seconds)
        for field in names if is_about and found.look(k) in hint["looks"].split() else ():
            if field == "family" and not topic and found.is_key(k):
                continue
            if field in known and found.is_open(field) and _is_sound(found, k, field):
                limit = columns.FURTHER_LIMITS.get(field)
                is_likely = limit in found.shop.limited if limit else hint.get("likely")
                yield field, bool(is_likely) and field == names[0]


def _is_sound(found: Proposal, k: int, field: str) -> bool:
    """Return whether a column would work as this field."""
    if field == "weight" and found.look(k) != "number":
        return all(map(rank_of, found.values(k)))
    if field == "after":
        return fields.names_rows(found, k)
    if field in ("oven", "ovens"):  # With no list of ovens, the jobs' column makes one.
        named = {plain_name(name) for text in found.values(k) for name in names_in(text)}
        is_listed = not named.isdisjoint(map(plain_name, found.shop.ovens))
        return is_listed or (found.kind == "jobs" and not found.shop.ovens)
    held = {column.field for column in found.columns}
    return columns.has_support(found.kind, field, held) and fields.fits(found, k, field)


def rank_of(text: str) -> str:
    """Return the weight that a word such as "High" stands for, or nothing."""
    return next((rank for rank in RANKS if folded(text) in spellings(RANKS[rank])), "")


def switch_in(found: Proposal, k: int) -> tuple[str, dict[str, str]]:
    """Return the field of a column that switches a calendar's rows, and its texts as yes or no."""
    header, values, switches = found.header(k), found.values(k), SWITCHES.get(found.kind, {})
    if found.is_flag(k) and (topic := next(filter(header.about, switches), None)):
        field, word = switches[topic]
        if topic != "holiday" and (
            header.core.startswith("un") or {"not", "non"} & {*header.words}
        ):
            word = not word
        said = {text: flag_of(text) == word for text in values}
        said[""] = field == "counts" and topic != "holiday"
    elif found.kind == "hours" and any(map(names_a_break, values)):
        field, said = "break", {text: names_a_break(text) for text in values}
    else:
        return "", {}
    return field, {plain_name(text): "yes" if is_so else "no" for text, is_so in said.items()}


def names_a_break(text: str) -> bool:
    """Return whether a cell is such as "Lunch break", and not such as "Before the break"."""
    return headers.parse(text).made_of(TOPICS["break"], "time period")
