"""Gives columns the fields that their headers name."""

from pbsched.cells import week
from pbsched.cells.languages import spellings
from pbsched.cells.names import names_in
from pbsched.reading.columns import CLOCKS, COLUMNS, FURTHER_LIMITS, WEEKDAYS
from pbsched.reading.proposing import looks
from pbsched.reading.proposing.evidence import Proposal
from pbsched.reading.proposing.headers import COMPOSED, Named
from pbsched.reading.proposing.looks import DATED
from pbsched.reading.proposing.words import LISTS

_MOST_STEPS = 12
_LEAST_DAYS = 3  # Columns. Fewer may be such headers as Sun or Do.


def assign(found: Proposal) -> None:
    """Give each field the best column that names it."""
    if found.kind == "hours":
        _days_and_spans(found)
    ranked = [(_rank(found, k, own), k, own) for k in found.free() if (own := named(found, k))]
    for _, k, own in sorted(ranked):
        if found.is_open(own.field) and _has_use(found, own.field):
            found.change(k, field=own.field)
            if own.rank >= COMPOSED:
                found.guessed.add(k)
    _guess_what_is_needed(found)
    for field in CLOCKS:
        _pair_with_clock(found, field)
    if found.kind == "jobs":
        _assign_steps(found)
        _assign_progress(found)
    for k in found.free():
        own = named(found, k)
        if found.kind == "ovens" and own and own.field == "name" and found.is_key(k):
            found.change(k, field="id" if found.is_open("id") else "")
        elif found.shop.has_recipes and found.header(k).made_of(LISTS["recipe"], LISTS["labels"]):
            found.change(k, field="recipe" if found.is_open("recipe") else "")


def named(found: Proposal, k: int) -> Named | None:
    """Return the field that a column's header names, unless its unit or its cells rule that out."""
    header, look = found.header(k), found.look(k)
    own = header.named(found.kind)
    beside = found.values(k + 1)[:1] if header.about("weight") and k + 1 in found.weighed else []
    is_mass = "mass" in (header.measure, look, *(looks.of_cell(f"1 {unit}") for unit in beside))
    if found.kind == "jobs" and is_mass and look != "text" and (not own or header.about("weight")):
        return Named(own.rank if own else COMPOSED, "size")
    if not own:
        return None
    kind = COLUMNS[found.kind][own.field].kind
    if kind in ("length", "moment", "deadline") and (is_mass or header.is_extent):
        return None
    if own.field == "label" and found.is_flag(k):
        return None
    if own.field == "weight" and header.about("priority") and header.ranks_from_one:
        return Named(own.rank, "rank")
    if own.field in FURTHER_LIMITS and FURTHER_LIMITS[own.field] not in found.shop.limited:
        return Named(COMPOSED, "size")
    # Under most whole names, a cell that does not fit is a mistake, which reading will name.
    is_strict = own.rank >= COMPOSED or own.field in ("weight", "size")
    return None if is_strict and not fits(found, k, own.field) else own


def fits(found: Proposal, k: int, field: str) -> bool:
    """Return whether most cells of a column look like values of this field."""
    kind, look = COLUMNS[found.kind][field].kind, found.look(k)
    if field == "days":
        return look in ("date", "text", "")
    if kind == "flag":
        return found.is_flag(k)
    return look in ("", "mixed") or look in looks.FITTING[kind]


def _rank(found: Proposal, k: int, own: Named) -> tuple[bool, bool, int]:
    """Return a key that sorts the columns that name one field, with the likeliest first."""
    header = found.header(k)
    if own.field == "name" and found.kind != "ovens":
        is_vague = header.made_of(f"{LISTS['listed']} {LISTS['numbers']}", LISTS["labels"])
        return is_vague, not found.is_key(k), own.rank
    # Such as the time that is booked so far, a bare "Length", or the time of day of a date.
    is_unlikely = own.field == "base_time" and (
        not any(text.strip("0.,:") for text in found.values(k))
        or (header.about("extent") and not header.seconds)
        or (k > 0 and (found.look(k - 1), found.look(k)) == ("date", "clock"))
    )
    is_clock = own.field in CLOCKS and found.look(k) not in DATED
    return is_unlikely or not found.look(k) or not fits(found, k, own.field), is_clock, own.rank


def _has_use(found: Proposal, field: str) -> bool:
    """Return whether a header alone can give a column this field.

    The fields of steps need evidence in the cells, and those of ovens need a list of ovens.
    """
    if field in ("oven", "ovens"):
        return bool(found.shop.ovens)
    return found.kind != "jobs" or field not in ("order", "after", "min_wait", "max_wait")


def _days_and_spans(found: Proposal) -> None:
    """Find a column for each weekday, and one that has both ends, as in 06:00-14:00."""
    titles = {k: found.titles[k] for k in found.free() if found.titles[k].rstrip(".").isalpha()}
    days = {k: week.days_in_english(title, titles.values()) for k, title in titles.items()}
    days = {k: day[:3].lower() for k, day in days.items() if looks.names_days(day)}
    for k, day in days.items() if len(days) >= _LEAST_DAYS else ():
        found.change(k, field=day if day in WEEKDAYS and found.is_open(day) else "")
    for k in found.free():
        if found.is_open("hours") and any(map(week.clock_spans, found.sample(k))):
            found.change(k, field="hours")


def _guess_what_is_needed(found: Proposal) -> None:
    """Give a field that the table needs the only column that could hold it."""
    field = {"jobs": "base_time", "forbidden": "start", "hours": "days"}.get(found.kind)

    def is_able(k: int) -> bool:
        header, look = found.header(k), found.look(k)
        if field != "base_time":
            return look in DATED if field == "start" else found.names_days(k)
        is_other = (
            header.is_extent
            or header.is_rate
            or any(map(header.about, ("waiting", "setup", "due")))
        )
        return not is_other and (
            look == "length" or bool(header.seconds and look in ("number", "clock"))
        )

    if field and found.is_open(field) and len(able := [*filter(is_able, found.free())]) == 1:
        found.change(able[0], field=field)
        found.guessed.add(able[0])


def names_rows(found: Proposal, k: int) -> bool:
    """Return whether a column lists the names of other rows."""
    key = found.key() if found.kind == "jobs" else None
    listed = {name for text in found.values(k)[:1000] for name in names_in(text)}
    return (
        key is not None
        and found.texts(key) != found.texts(k)
        and bool(listed & {*found.texts(key)})
    )


def _pair_with_clock(found: Proposal, field: str) -> None:
    """Join a column of dates with one of times of day, if both name the same field."""
    k, clock = found.place(field), CLOCKS[field]
    if k is None or clock not in COLUMNS[found.kind] or not found.is_open(clock):
        return
    if found.look(k) in DATED:
        for j in found.free():
            is_rival = (own := named(found, j)) and own.field == field
            is_next = (
                j == k + 1 and found.look(j) == "clock" and found.header(j).made_of(LISTS["time"])
            )
            if (is_next or (is_rival and _has_clocks(found, j))) and found.is_open(clock):
                found.change(j, field=clock)
                if not is_rival:
                    found.guessed.add(j)
    elif field == "end" and not found.is_open("start_clock") and _has_clocks(found, k):
        found.change(k, field=clock)


def _has_clocks(found: Proposal, k: int) -> bool:
    """Return whether a column holds times of day, though perhaps as 8, 8.30 or 0830."""
    header = found.header(k)
    may_count = found.kind == "jobs" and {*header.words}.isdisjoint(spellings(LISTS["time"]))
    if found.look(k) != "number" or may_count or header.seconds:
        return found.look(k) == "clock"
    return all(week.since_midnight(cell) is not None for cell in found.sample(k))


def _assign_steps(found: Proposal) -> None:
    """Decide whether the rows are steps of orders. Only the cells can tell."""
    name, whole = found.place("name"), {k: named(found, k) for k in found.free()}
    # Names that repeat are those of orders. Beside names that do not, a column may say so.
    orders = (
        k
        for k, own in whole.items()
        if own and own.field in ("name", "order") and found.header(k).about("order")
    )
    order = found.place("order")
    if order is None:
        order = next(orders, name) if name is None or found.is_key(name) else name
    if order is None:
        return
    for k, own in whole.items():
        if _progress_named(found, k) == "step" and found.is_open("step"):
            found.change(k, field="step" if _numbers_steps(found, k, order) else "")
        is_after = own and own.field == "after" and name is not None and found.is_open("after")
        if is_after and (found.shop.has_steps or not found.look(k) or names_rows(found, k)):
            found.change(k, field="after")
    unnamed = (k for k in found.free() if not (whole[k] or _progress_named(found, k)))
    able = [
        k
        for k in unnamed
        if 1 < len(found.values(k)) <= _MOST_STEPS and _orders_rows(found, k, order)
    ]
    if found.is_open("step") and len(able) == 1:
        found.change(able[0], field="step")
        found.guessed.add(able[0])
    has_numbers = found.place("step") is not None
    if not has_numbers and found.place("after") is None:
        return
    if has_numbers and name is not None and name not in found.decided and not found.is_key(name):
        found.change(name, field="")
    if found.is_open("order") and (has_numbers or order != name):
        found.change(order, field="order")
        if (own := whole.get(order)) and own.rank >= COMPOSED:
            found.guessed.add(order)
    for k, own in whole.items():
        if own and own.field in ("min_wait", "max_wait") and found.is_open(own.field):
            found.change(k, field=own.field)


def _numbers_steps(found: Proposal, k: int, order: int) -> bool:
    """Return whether a column numbers the rows of each order, and not those of the table."""
    repeats = not found.is_key(order) and (not found.is_key(k) or len(found.values(order)) == 1)
    return found.look(k) == "number" and (repeats or found.shop.has_steps)


def _orders_rows(found: Proposal, k: int, order: int) -> bool:
    """Return whether a column has a different whole number for each row of an order."""
    if found.is_key(order) or found.is_key(k) or not all(map(str.isdecimal, found.texts(k))):
        return False
    return len({*zip(found.texts(order), found.texts(k), strict=True)}) == len(found.table.rows)


def _progress_named(found: Proposal, k: int) -> str:
    """Return the field of progress, such as the status, that a header names, or no text."""
    own = found.header(k).whole("progress")
    return own.field if own else ""


def _assign_progress(found: Proposal) -> None:
    """Find the columns that say how far an order is, and which line of it a row is."""
    for k in found.free():
        field = _progress_named(found, k)
        if field in ("", "step") or not found.is_open(field) or not fits(found, k, field):
            continue
        if (field != "line" or found.look(k) == "number") and (
            field != "ran_in" or found.shop.ovens
        ):
            found.change(k, field=field)
