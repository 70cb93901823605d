"""Rows that are an order's steps: their names, their sequence, and the cells that they share."""

import re
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction

from pbsched.errors import counted, listed, quoted
from pbsched.model.orders import SHARED
from pbsched.reading.rows.values import Row, Rows

_NUMBER = re.compile(r"(\d{1,20})(?:[.,](\d{1,20}))?")


def link(source: Rows, rows: list[tuple[int, Row]]) -> None:
    """Give each row of a table with step numbers its order, its name and the step before it.

    Steps that are words, and not numbers, follow each other as they are listed.
    """
    orders: dict[str, dict[str, tuple[int, Row]]] = defaultdict(dict)
    for number, row in rows:
        if not (order := row.get("order") or row.get("name")):
            source.refuse(number, "it is empty, so the step belongs to no order.", "order")
            continue
        row["order"], row["step"] = order, _plain(row.get("step", ""))
        if (twin := orders[order].setdefault(row["step"], (number, row)))[0] != number:
            step = f"step {quoted(row['step'])}" if row["step"] else "a row with no step"
            problem = f"{quoted(order)} has {step} in {source.table.line(twin[0])} already."
            source.refuse(number, problem, "step")
    for order, steps in orders.items():
        if "" in steps and len(steps) > 1:
            source.refuse(steps[""][0], f"it is empty, but {quoted(order)} has steps.", "step")
        numbered, before = all(map(_NUMBER.fullmatch, steps)), Row()
        for k, step in enumerate(sorted(steps, key=Fraction) if numbered else steps):
            row = steps[step][1]
            if row.get("name", order) == order:
                row["name"] = f"{order}/{step}" if step else order
            row["place"] = k, len(steps)
            row |= {n: before[n] for n in ("size", "space") if n in before and n not in row}
            if before:
                row.setdefault("after", (before["name"],))
            before = row
            if not step:
                del row["step"]
    if count := sum(len(steps) > 1 for steps in orders.values()):
        header = quoted(source.table.headers[source.table.mapping["step"]])
        said = f"In {counted(count, 'order')}, each step follows the one before it in {header}."
        source.notes.append(said)


def _plain(step: str) -> str:
    """Return a step's number as it is however a spreadsheet wrote it: 0010 and 10.0 are 10."""
    if not (number := _NUMBER.fullmatch(step)):
        return step
    return f"{int(number[1])}.{number[2] or ''}".rstrip("0").rstrip(".")


def share(source: Rows, rows: Iterable[Row]) -> None:
    """Fill in an order's due date, weight and firmness from any of its rows.

    In a file, due dates may differ by row, and then the last step's is the order's.
    """
    orders, differing = defaultdict[str, list[Row]](list), []
    for row in rows:
        if "order" in row:
            orders[row["order"]].append(row)
    for order, own in orders.items():
        followed = {name for row in own for name in row.get("after", ())}
        own.sort(key=lambda row: (row.get("name") not in followed, row.get("place", ())))
        for name in SHARED:
            given = [row[name] for row in own if row.get(name) is not None]
            overrules = name == "due" and not source.table.own and len({*given}) > 1
            differing += [order] * overrules
            for row in own if given else ():
                if overrules or row.get(name) is None:
                    row[name] = given[-1]
    if differing:
        said = "Where an order's due dates differ by row, the last step's is the order's"
        source.notes.append(f"{said}: {listed(differing)}.")
