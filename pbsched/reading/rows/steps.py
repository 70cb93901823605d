"""Links the rows that are an order's steps, and fills in the cells that they share."""

import re
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from pbsched.errors import listed, quoted
from pbsched.model.fields import AMOUNTS
from pbsched.model.orders import SHARED
from pbsched.reading.rows.values import Entry, Row, Rows

# A step's number, as 10, 0010 or 10.5. The groups are its whole part and its decimals.
_NUMBER = re.compile(r"(\d{1,20})(?:[.,](\d{1,20}))?")


def link(source: Rows, rows: list[Entry]) -> None:
    """Give each row of an order its name, and the steps that come before it.

    Steps with one number run side by side. Those that are words follow each other as listed.
    """
    # The rows by order, and then by step. With no column of steps, an order's rows count from 1.
    orders = defaultdict[str, dict[str, list[Entry]]](dict)
    for row in rows:
        if not (order := row.get("order") or row.get("name")):
            source.refuse(row, "it is empty, so the step belongs to no order.", "order")
            continue
        steps = orders[order]
        step = _plain(row.get("step", "")) if "step" in source.table.places else str(len(steps) + 1)
        if steps and not (step and "" not in steps):
            source.refuse(row, f"{quoted(order)} has a row with no step, beside others.", "step")
        row |= {"order": order, "step": step}
        steps.setdefault(step, []).append(row)
    for order, steps in orders.items():
        are_numbers, before = all(map(_NUMBER.fullmatch, steps)), list[Entry]()
        for k, step in enumerate(sorted(steps, key=Fraction) if are_numbers else steps):
            for twin, row in enumerate(steps[step], 1):
                if row.get("name", order) == order:
                    name = f"{order}/{step}" if step else order
                    row["name"] = f"{name} ({twin})" if twin > 1 else name
                # `recipes.filled` tells by this which step of a recipe the row is.
                row["place"] = k, len(steps)
                if before:
                    # The same parts go on, so an empty size or other amount is that of the step
                    # before.
                    row |= {n: before[0][n] for n in AMOUNTS if n in before[0] and n not in row}
                    row.setdefault("after", tuple(each["name"] for each in before))
                if not step:
                    del row["step"]
            before = steps[step]


def pass_on_waits(rows: Sequence[Row]) -> None:
    """Make the wait after each step the least wait of those that follow it."""
    waits = {row["name"]: row["wait_after"] for row in rows if "wait_after" in row}
    for row in rows:
        if waits and (own := [waits[name] for name in row.get("after", ()) if name in waits]):
            row["min_wait"] = max(row.get("min_wait", 0), *own)


def _plain(step: str) -> str:
    """Return a step's number in one spelling, however it was written: 0010 and 10.0 are 10."""
    if not (number := _NUMBER.fullmatch(step)):
        return step
    return f"{int(number[1])}.{number[2] or ''}".rstrip("0").rstrip(".")


def share(source: Rows) -> None:
    """Fill in an order's due date, weight and firmness from any of its rows.

    In a file, due dates may differ by row, and then the last step's is the order's.
    """
    orders, differing = defaultdict[str, list[Entry]](list), []
    for row in source.rows:
        if "order" in row:
            orders[row["order"]].append(row)
    for order, own in orders.items():
        followed = {name for row in own for name in row.get("after", ())}
        # A step that nothing follows comes last, so that `given[-1]` is the last step's value.
        own.sort(key=lambda row: (row.get("name") not in followed, row.get("place", ())))
        for name in SHARED:
            if not (given := [row[name] for row in own if name in row]):
                continue
            overrules = name == "due" and not source.table.is_own and len({*given}) > 1
            if overrules:
                differing.append(order)
            for row in own:
                if overrules or name not in row:
                    row[name] = given[-1]
    if differing:
        said = "Where an order's due dates differ by row, the last step's is the order's"
        source.notes.append(f"{said}: {listed(differing)}.")
