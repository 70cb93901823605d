"""Why an entry is wrong: each candidate is worked out under each slip, and matched to the entry."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from operator import mul
from typing import NamedTuple

from pbsched.errors import listed
from pbsched.lessons.notation import batch_text, earlier, forbidden_spans, number
from pbsched.lessons.practice import WORDS, Entry, Practice, carried, same
from pbsched.lessons.table import Cell
from pbsched.model.times.timeline import Timeline
from pbsched.solvers.exact.paper.algorithms import Move


class Slip(NamedTuple):
    """A kind of mistake, made in working out one candidate."""

    kind: str  # Its key in texts.toml.
    move: Move
    job: int = 0  # The j that it is about, if any.


def answer(practice: Practice, cell: Cell, entry: Entry) -> list[str]:
    """Explain in Markdown the one or two likeliest slips behind a wrong entry."""
    found = [_worded(practice, cell, entry, slip) for slip in likely(practice, cell, entry)[:2]]
    return found or [WORDS["unknown"].format(entry=number(entry), growth=number(practice.growth))]


def likely(practice: Practice, cell: Cell, entry: Entry) -> list[Slip]:
    """Return the slips that would give this wrong entry, one of each kind, the likeliest first."""
    dropped = [*_lost(practice, cell, cell.best)] if cell.best else []
    if entry is None and cell.best:
        return [Slip("missed", cell.best), *dropped[:1]]
    ranked = []
    for move in cell.candidates:
        if same(entry, move.end) and cell.takes(move):
            ranked += [(0, slip) for slip in (Slip("beaten", move), *dropped)]
        elif same(entry, move.end):
            ranked.append((2, _miscounted(practice, cell, move)))
        else:
            # Likeliest is a slip in the very candidate that the cell needs.
            ranked += [
                (1 if move is cell.best else 3, Slip(kind, move))
                for kind, end in _mistimed(practice, move)
                if same(entry, end) and (cell.takes(move) or _lands(practice, cell, move, end))
            ]
    kinds: dict[str, Slip] = {}
    for _, slip in sorted(ranked, key=lambda pair: pair[0]):
        kinds.setdefault(slip.kind, slip)
    return list(kinds.values())


def _mistimed(practice: Practice, move: Move) -> Iterator[tuple[str, Fraction]]:
    """Yield each kind of slip in timing a candidate, with the end that it would give."""
    ready, growth = earlier(move).end, practice.growth
    *others, a = (job.base_time for job in practice.jobs[move.i : move.j])
    oven = practice.trace.paper.oven.timeline
    yield "no_wait", a + growth * ready
    for h1, h2 in forbidden_spans(practice.trace):
        if ready < h2 <= move.start:
            yield "wrong_edge", a + growth * h1
        if h1 == move.end:
            yield "needless_wait", oven.run(h2, a)[1]
    # Each of these slips takes the end to be base + factor × start.
    formulas: list[tuple[str, Fraction, Fraction | int]] = [
        ("no_rate", a, 1),
        ("summed", sum(others, a), growth),
        ("frozen", a + (growth - 1) * ready, 1),
        ("length", a, growth - 1),
        ("rate_on_base", growth * a, 1),
        ("rate_on_base", growth * a, growth),
        *(("shorter", other, growth) for other in others),
    ]
    for kind, base, factor in formulas:
        yield kind, base + factor * move.start
        if kind != "frozen" or move.start > ready:  # A wrong end can change whether the batch fits.
            yield kind, Timeline(oven.windows, partial(mul, factor)).run(ready, base)[1]
    if move.start:
        yield "start", move.start


def _lands(practice: Practice, cell: Cell, move: Move, end: Fraction) -> bool:
    """Return whether a candidate would count for the cell if it ended at `end`."""
    late = practice.late(move, end)
    if cell.z is None:
        return not late
    return carried(move) + sum(practice.price(j) for j in late) == cell.z


def _lost(practice: Practice, cell: Cell, best: Move) -> Iterator[Slip]:
    """Yield the slips by which a student who tried the best candidate would have dropped it."""
    for j in range(best.i + 1, best.j + 1):
        if best.end == practice.limits[j - 1]:
            yield Slip("at_due", best, j)
        elif cell.z is None and practice.jobs[j - 1].is_tardy(best.end):
            yield Slip("due_only", best, j)
    for kind, end in _mistimed(practice, best):
        if kind in ("no_wait", "needless_wait") and not _lands(practice, cell, best, end):
            yield Slip(kind, best)


def _miscounted(practice: Practice, cell: Cell, move: Move) -> Slip:
    """Return the slip that put a rightly timed candidate into the wrong cell."""
    late = practice.late(move)
    if cell.z is None or move.cost is None:
        return Slip("on_time", move, late[0])
    short, limits = move.cost - cell.z, practice.limits
    # The nearer a job ends to its due date, the easier it is to miscount.
    for j in sorted(range(move.i + 1, move.j + 1), key=lambda j: abs(move.end - limits[j - 1])):
        if j in late and practice.price(j) == short:
            return Slip("on_time", move, j)
        if j not in late and practice.price(j) == -short:
            return Slip("at_due" if move.end == limits[j - 1] else "tardy", move, j)
    if carried(move) == short:
        return Slip("no_carry", move)
    return Slip("unweighted" if carried(move) + len(late) == cell.z else "other_row", move)


def _worded(practice: Practice, cell: Cell, entry: Entry, slip: Slip) -> str:
    """Fill in the text for a slip."""
    move, best = slip.move, cell.best or slip.move
    ready = earlier(move).end
    stops = (f"[{h1}, {h2})" for h1, h2 in forbidden_spans(practice.trace) if h2 > ready)
    return WORDS[slip.kind].format(
        candidate=practice.candidate(move),
        better=batch_text(best.i, best.j),
        entry=number(entry),
        ready=number(ready),
        start=number(move.start),
        stop=next(stops, ""),
        growth=number(practice.growth),
        longest=number(practice.jobs[move.j - 1].base_time),
        job=slip.job,
        tardy=listed(practice.late(move)) or "none",
        limit=number(practice.limits[slip.job - 1]),
        carried=carried(move),
        so="So it is dropped." if cell.z is None else f"So it belongs in row z = {move.cost}.",
    )
