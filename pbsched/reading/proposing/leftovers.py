"""Decides on each column that no header has given a field.

Such a column is either a "remark", which plainly has no bearing on the plan and is passed over in
silence, or else it raises a doubt that offers the fields that it could hold.
"""

from pbsched.cells.languages import folded
from pbsched.cells.names import names_in
from pbsched.cells.parsing import flag_of
from pbsched.cells.text import plain_name
from pbsched.errors import quoted
from pbsched.reading import columns
from pbsched.reading.options import Answer, accept
from pbsched.reading.proposing import fields, headers, looks
from pbsched.reading.proposing.evidence import Candidate, Proposal
from pbsched.reading.proposing.words import HINTS, RANKS, SWITCHES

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
    for column in found.weighed:
        if column.is_guessed and column.field:
            answers = accept(column.header), found.table.choice(column.field, None, "It is not")
            column.doubt(_may_be(column.field), *answers, is_of_field=True)
    left = [
        column
        for column in found.free()
        if column.named not in found.chosen  # Otherwise the user has chosen another column.
        and not (found.options.accepts(column.header) or _is_remark(found, column))
    ]
    # The columns that are likely to hold a field take theirs first.
    for column in sorted(left, key=lambda each: not _hints(found, each)[1]):
        _doubt_unused(found, column)


def _may_be(field: str) -> str:
    return f"may be {_MEANINGS.get(field) or _the(field)}."


def _the(field: str) -> str:
    return f"the {_NOUNS.get(field) or columns.words(field)}"


def _doubt_unused(found: Proposal, column: Candidate) -> None:
    """Add a doubt about an unused column, and give it a field if one is likely."""
    able, is_likely = _hints(found, column)
    # Another column may already have the field that this one's header names.
    rival = column.named and column.fits(column.named) and found.column_of(column.named)
    if rival:
        able.insert(0, rival.field)
    answers = [column.use(f"Use it as {_the(field)}", field) for field in able[:_FEW]]
    picks = [*dict.fromkeys(column.texts)][:_FEW]
    if len(picks) > 1 and (column.title.about("machine", "status", "step") or column.is_flag):
        for value in picks:
            label = f"Keep only {quoted(value) if value else 'the rows where it is empty'}"
            answers.append(Answer(label, "only", {column.header: value}))
    unused = accept(column.header, "Keep it as a detail" if found.kind == "jobs" else "Ignore it")
    answers.append(unused)
    if rival:
        if rival.texts != column.texts and rival.field != "label":
            text = f"is not used, as {quoted(rival.header)} is {_the(rival.field)}."
            column.doubt(text, *answers)
    elif is_likely:
        column.field = able[0]
        column.doubt(_may_be(column.field), *answers, is_of_field=True)
    elif found.kind == "hours" and column.is_dated:
        text = "has dates, but shifts cannot be limited to a season. Keep only today's rows."
        column.doubt(text, unused, blocks=True)
    else:
        column.doubt("is not used.", *answers, is_of_field=True)


def _is_remark(found: Proposal, column: Candidate) -> bool:
    """Return whether a column plainly has no bearing on the plan."""
    title, values, filled = column.title, column.values, sum(map(bool, column.texts))
    # Such as "Customer" or "Part number".
    if title.made_of("listed", "beside_listed") and not column.is_dated:
        return True
    # A column of ovens, families or other rows of the table is a rule, whatever its header says.
    choices = (word for field in columns.COLUMNS[found.kind].values() for word in field.choices)
    known = {*found.shop.ovens, *found.shop.families, *choices}
    if found.kind == "setups" and (families := found.column_of("to")):
        known.update(families.values)
    names_known = values and all({*names_in(text)} <= known for text in values[:50])
    if names_known or fields.names_rows(found, column):
        return False
    is_text = column.look in ("", "text", "mixed") and not column.is_flag
    if title.made_of("prose", "beside_remarks"):
        # A few words that come again and again are no prose, and may name a recipe.
        return is_text and not (1 < len(values) <= filled / 2 and 2 * filled > len(column.texts))
    if not is_text or looks.are_units(values):
        return False
    # A column that never varies is a remark, if there are enough rows to show that.
    is_telling = filled >= _FEW or (found.kind == "jobs" and title.about("machine"))
    if not values or (len({*column.texts}) == 1 and is_telling):
        column.constant = values or [""]
        return True
    # So is text that differs in nearly every row, unless it may be the names that the jobs lack.
    may_name_jobs = found.kind == "jobs" and not found.key()
    return filled >= _DOZEN and len(values) >= 0.9 * filled and not may_name_jobs


def _hints(found: Proposal, column: Candidate) -> tuple[list[str], bool]:
    """Return the open fields that a column could hold, and whether the first of them is likely.

    The rules for that are the [hints] of words.toml.
    """
    title, switch = column.title, switch_in(column)[0]
    likely = {switch: True} if found.is_open(switch) else {}
    for hint in HINTS.get(found.kind, HINTS["others"]):
        topic, names = hint.get("topic"), hint["fields"].split()
        is_about = not topic or title.about(topic) or (topic == "duration" and title.seconds)
        if not is_about or column.look not in hint["looks"].split():
            continue
        for field in filter(found.is_open, names):
            # A column that differs in every row is offered as the family only if its header hints
            # at that.
            if _is_sound(found, column, field) and (
                topic or field != "family" or not column.is_key
            ):
                # An amount such as the space is likely just if some oven has a limit for it.
                limit = columns.FURTHER_LIMITS.get(field)
                is_likely = limit in found.shop.limited if limit else hint.get("likely", False)
                likely.setdefault(field, is_likely and field == names[0])
    return [*likely], next(iter(likely.values()), False)


def _is_sound(found: Proposal, column: Candidate, field: str) -> bool:
    """Return whether a column would work as this field."""
    if field == "weight" and column.look != "number":
        return all(map(rank_of, column.values))
    if field == "after":
        return fields.names_rows(found, column)
    if field in ("oven", "ovens"):  # With no list of ovens, the jobs' column makes one.
        named = {plain_name(name) for text in column.values for name in names_in(text)}
        is_listed = not named.isdisjoint(map(plain_name, found.shop.ovens))
        return is_listed or (found.kind == "jobs" and not found.shop.ovens)
    held = {each.field for each in found.columns}
    return columns.has_support(found.kind, field, held) and column.fits(field)


def rank_of(text: str) -> str:
    """Return the weight that a word such as "High" stands for, or nothing."""
    return next((rank for rank in RANKS if folded(text) in RANKS[rank]), "")


def switch_in(column: Candidate) -> tuple[str, dict[str, str]]:
    """Return the field of a column that marks rows, and what each of its texts says: yes or no.

    The field is "counts", as for a column "Enabled" or "Cancelled", or else "break". Under
    "Cancelled", a yes becomes a no. Any other column gives no field and no texts.
    """
    title, values, switches = column.title, column.values, SWITCHES.get(column.table.kind, {})
    if column.is_flag and (topic := next(filter(title.about, switches), None)):
        # `word` is the answer that sets the field. A header such as "Not working" turns it round,
        # but those about holidays, which include "Unavailable", are listed with their meaning.
        field, word = switches[topic]
        if topic != "holiday" and (title.core.startswith("un") or {"not", "non"} & {*title.words}):
            word = not word
        said = {text: flag_of(text) == word for text in values}
        # A row with an empty cell is no break, and it counts unless the column marks the holidays.
        said[""] = field == "counts" and topic != "holiday"
    elif column.table.kind == "hours" and any(map(names_a_break, values)):
        field, said = "break", {text: names_a_break(text) for text in values}
    else:
        return "", {}
    return field, {plain_name(text): "yes" if is_so else "no" for text, is_so in said.items()}


def names_a_break(text: str) -> bool:
    """Return whether a cell is such as "Lunch break", and not such as "Before the break"."""
    return headers.parse(text).made_of("break", "beside_break")
