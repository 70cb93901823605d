"""Gives columns the fields that their headers name."""

from functools import partial

from pbsched.cells import week
from pbsched.cells.names import names_in
from pbsched.reading.columns import CLOCKS, COLUMNS, FURTHER_LIMITS
from pbsched.reading.proposing import looks
from pbsched.reading.proposing.evidence import Candidate, Proposal
from pbsched.reading.proposing.headers import COMPOSED
from pbsched.reading.proposing.words import LISTS

# A column with more different numbers than this is not guessed to number an order's steps.
_MOST_STEPS = 12
# So many headers must be weekdays before any counts as one, as "Sun" or "Do" may be other words.
_LEAST_DAYS = 3
_OF_STEPS = "order", "after", "min_wait", "max_wait"


def assign(found: Proposal) -> None:
    """Give each field the best column that names it."""
    if found.kind == "hours":
        _days_and_spans(found)
    for column in found.free():
        column.named, column.rank = _named(found, column)
    named = (column for column in found.free() if column.named)
    for column in sorted(named, key=partial(_likeliest_first, found)):
        # The fields of steps need evidence in the cells, and those of ovens need a list of ovens.
        lacks_ovens = column.named in ("oven", "ovens") and not found.shop.ovens
        if not (lacks_ovens or (found.kind == "jobs" and column.named in _OF_STEPS)):
            found.give(column, column.named, is_guessed=column.rank >= COMPOSED)
    _guess_what_is_needed(found)
    for field in CLOCKS:
        _pair_with_clock(found, field)
    if found.kind == "jobs":
        _assign_steps(found)
        _assign_progress(found)
    for column in found.free():
        if found.kind == "ovens" and column.named == "name" and column.is_key:
            found.give(column, "id")
        elif found.shop.has_recipes and column.title.made_of("recipe", "labels"):
            found.give(column, "recipe")


def _named(found: Proposal, column: Candidate) -> tuple[str, int]:
    """Return the field that a column's header names, and how surely.

    It names none if its unit or its cells rule that field out.
    """
    title, look = column.title, column.look
    field, rank = title.named(found.kind), title.whole(found.kind).rank
    is_mass = "mass" in (title.measure, look)
    # A "Weight" is also a mass if the column on its right holds a unit such as kg.
    if title.about("weight") and (right := found.weighed[column.index + 1 :]):
        is_mass |= any(looks.of_cell(f"1 {unit}") == "mass" for unit in right[0].values[:1])
    if found.kind == "jobs" and is_mass and look != "text" and (not field or title.about("weight")):
        return "size", rank
    if not field or (field == "label" and column.is_flag):
        return "", 0
    is_time = COLUMNS[found.kind][field].kind in ("length", "moment", "deadline")
    if is_time and (is_mass or title.is_extent):
        return "", 0
    if field == "weight" and title.about("priority") and title.ranks_from_one:
        return "rank", rank
    # An amount such as the space is guessed to be the size, if no oven has a limit for it.
    if field in FURTHER_LIMITS and FURTHER_LIMITS[field] not in found.shop.limited:
        return "size", COMPOSED
    # If the whole header names the field, a cell that does not fit is a mistake that reading will
    # report. But the cells must bear out a guess, and a weight or a size.
    is_strict = rank >= COMPOSED or field in ("weight", "size")
    return ("", 0) if is_strict and not column.fits(field) else (field, rank)


def _likeliest_first(found: Proposal, column: Candidate) -> tuple[bool, bool, int]:
    """Return a key that sorts the columns that name one field, with the best first.

    For a name, a vague header such as "Part" or "No" counts against a column most, and then cells
    that are empty or repeat. For other fields it is cells that are empty or do not fit, and then
    having no dates where dates are possible. The header's rank breaks ties.
    """
    title, field, k = column.title, column.named, column.index
    if field == "name" and found.kind != "ovens":
        return title.made_of("vague_name", "labels"), not column.is_key, column.rank
    # These are seldom the base time: a column of zeros, such as the time booked so far; a "Length"
    # with no unit of time; and times of day just after a column of dates.
    is_unlikely = field == "base_time" and (
        not any(text.strip("0.,:") for text in column.values)
        or (title.about("extent") and not title.seconds)
        or (column.look == "clock" and k > 0 and found.columns[k - 1].look == "date")
    )
    is_clock = field in CLOCKS and not column.is_dated
    return is_unlikely or not column.look or not column.fits(field), is_clock, column.rank


def _days_and_spans(found: Proposal) -> None:
    """Find a column for each weekday, and one that has both ends, as in 06:00-14:00."""
    free = found.free()
    titles = [each.written for each in free if each.written.rstrip(".").isalpha()]
    english = {title: week.days_in_english(title, titles) for title in titles}
    are_days = sum(looks.names_days(english[title]) for title in titles) >= _LEAST_DAYS
    for column in free:
        if are_days and looks.names_days(day := english.get(column.written, "")):
            found.give(column, day[:3].lower())
        if not column.field and any(map(week.clock_spans, column.sample)):
            found.give(column, "hours")


def _guess_what_is_needed(found: Proposal) -> None:
    """Give a field that the table needs the only column that could hold it."""
    needs = {
        "jobs": ("base_time", _may_be_base_time),
        "forbidden": ("start", lambda column: column.is_dated),
        "hours": ("days", lambda column: column.names_days),
    }
    if found.kind in needs:
        field, is_able = needs[found.kind]
        if len(able := [*filter(is_able, found.free())]) == 1:
            found.give(able[0], field, is_guessed=True)


def _may_be_base_time(column: Candidate) -> bool:
    """Return whether a column holds lengths of time, and its header gives them no other use."""
    title = column.title
    if title.is_extent or title.is_rate or title.about("waiting", "setup", "due"):
        return False
    return column.look == "length" or bool(title.seconds and column.look in ("number", "clock"))


def names_rows(found: Proposal, column: Candidate) -> bool:
    """Return whether a column of jobs lists the names of other rows."""
    if found.kind != "jobs" or not (key := found.key()) or key.texts == column.texts:
        return False
    listed = {name for text in column.values[:1000] for name in names_in(text)}
    return not listed.isdisjoint(key.values)


def _pair_with_clock(found: Proposal, field: str) -> None:
    """Join a column of dates with one of times of day, if both name the same field."""
    column, clock = found.column_of(field), CLOCKS[field]
    if not (column and found.is_open(clock)):
        return
    if column.is_dated:
        for other in found.free():
            is_rival = other.named == field
            is_next = other.index == column.index + 1 and other.look == "clock"
            if (is_next and other.title.made_of("time")) or (is_rival and _has_clocks(other)):
                found.give(other, clock, is_guessed=not is_rival)
    # Where the start has a date and a time of day, an end with only a time of day shares that date.
    elif field == "end" and not found.is_open("start_clock") and _has_clocks(column):
        column.field = clock


def _has_clocks(column: Candidate) -> bool:
    """Return whether a column holds times of day, though perhaps as 8, 8.30 or 0830."""
    title = column.title
    # Among jobs, a number is more likely an amount, unless its header has a word such as "time".
    may_count = column.table.kind == "jobs" and {*title.words}.isdisjoint(LISTS["time"])
    if column.look != "number" or may_count or title.seconds:
        return column.look == "clock"
    return None not in map(week.since_midnight, column.sample)


def _assign_steps(found: Proposal) -> None:
    """Decide whether the rows are steps of orders. Only the cells can tell."""
    name, order, free = found.column_of("name"), found.column_of("order"), found.free()
    # Which column names the orders? If the names repeat, they do. If not, another column with a
    # header such as "Order" does, and failing that the names again.
    orders = (
        each for each in free if each.named in ("name", "order") and each.title.about("order")
    )
    order = order or (name if name and not name.is_key else next(orders, name))
    if not order:
        return
    for column in free:
        if column.title.progress == "step" and _numbers_steps(found, column, order):
            found.give(column, "step")
        is_after = name and column.named == "after"
        if is_after and (found.shop.has_steps or not column.look or names_rows(found, column)):
            found.give(column, "after")
    unnamed = (each for each in found.free() if not (each.named or each.title.progress))
    if len(able := [each for each in unnamed if _may_number_steps(each, order)]) == 1:
        found.give(able[0], "step", is_guessed=True)
    if not found.columns_of("step", "after"):
        return
    step = found.column_of("step")
    # Names that repeat are no jobs' names. Each step is then named after its order and its number.
    if step and name and not (name.is_decided or name.is_key):
        name.field = ""
    if step or order is not name:
        found.give(order, "order", is_guessed=order.rank >= COMPOSED)
    for column in free:
        if column.named in ("min_wait", "max_wait"):
            found.give(column, column.named)


def _numbers_steps(found: Proposal, column: Candidate, order: Candidate) -> bool:
    """Return whether a column numbers the rows of each order, and not those of the table."""
    repeats = not order.is_key and (not column.is_key or len(order.values) == 1)
    return column.look == "number" and (repeats or found.shop.has_steps)


def _may_number_steps(column: Candidate, order: Candidate) -> bool:
    """Return whether a column has a few whole numbers, a different one in each row of an order."""
    if order.is_key or column.is_key or not 1 < len(column.values) <= _MOST_STEPS:
        return False
    pairs = {*zip(order.texts, column.texts, strict=True)}
    return all(map(str.isdecimal, column.texts)) and len(pairs) == len(column.texts)


def _assign_progress(found: Proposal) -> None:
    """Find the columns that say how far an order is, and which line of it a row is."""
    for column in found.free():
        field = column.title.progress
        # What else each field needs. The step is left to `_assign_steps`.
        needs = {"step": False, "line": column.look == "number", "ran_in": found.shop.ovens}
        if field and needs.get(field, True) and column.fits(field):
            found.give(column, field)
