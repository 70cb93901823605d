"""Merges two people's changes to one scenario, cell by cell.

Both began from one `base`. Changes to different cells both count. Where both have changed one
thing in different ways, that is a clash, and one side's value is taken.
"""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from pbsched.errors import quoted
from pbsched.model.fields import LOCK, TABLES
from pbsched.ui.workspace.draft import SHOWN, Draft, as_json
from pbsched.ui.workspace.editing import earlier_places
from pbsched.ui.workspace.rows import Cells, Grid, with_cell
from pbsched.ui.workspace.snapshot import Snapshot
from pbsched.writing.display import heading

# Nobody can insist on a change that would take back what others have recorded.
RECORDED = "Loads have been recorded since, and your change would undo that. It was not made."
_WHOLE = "Your change does not go together with theirs."


class Merged(NamedTuple):
    """The work with both sides' changes, and a sentence on each clash."""

    work: Snapshot
    clashes: list[str]


def merged(base: Snapshot, mine: Snapshot, theirs: Snapshot, *, mine_wins: bool = False) -> Merged:
    """Return `theirs` with the changes from `base` to `mine`.

    In a clash their value is taken, unless `mine_wins`. Recording a load changes the scenario's
    memory. If they have changed that, my whole change is refused where I have changed it otherwise,
    or where the merge of two valid sides would have a mistake.
    """
    # They have changed nothing, or only a plan that the solver makes anew after any edit.
    if theirs == base or (theirs.draft == base.draft and not theirs.holds_still):
        return Merged(mine, [])
    merge = _Merge(mine_wins)
    draft = merge.draft(base.draft, mine.draft, theirs.draft)
    if draft is None:
        return Merged(theirs, [RECORDED])
    # Each side is valid alone, and the two together are not. So one side is taken whole.
    if mine.instance and theirs.instance and not draft.parsed.instance:
        if theirs.draft.memory != base.draft.memory:
            return Merged(theirs, [RECORDED])
        return Merged(mine if mine_wins else theirs, [_WHOLE])
    old, my, their = map(_plan_of, (base, mine, theirs))
    planner = mine if their == old else theirs
    # Both have changed the plan, in different ways. That is a clash only if I changed the plan
    # alone. If mine has only followed my edit of the tables, theirs will follow that edit too.
    if len({old, my, their}) == 3 and mine.draft == base.draft and mine.holds_still:
        merge.clashes.append("They changed the plan, and so did you.")
        planner = mine if mine_wins else theirs
    return Merged(planner.edited(draft), merge.clashes)


def _plan_of(work: Snapshot) -> object:
    """Return what to compare of a plan: its batches oven by oven, and then who made it.

    The ovens are kept apart, since a mere delay changes how their batches interleave.
    """
    return *sorted(work.plan, key=lambda batch: batch.oven or ""), work.planned_by


class _Merge:
    """One merge of three drafts, which collects a sentence for each clash."""

    def __init__(self, mine_wins: bool) -> None:
        self.mine_wins, self.clashes = mine_wins, list[str]()

    def draft(self, base: Draft, mine: Draft, theirs: Draft) -> Draft | None:
        """Return the merged draft, or None if both sides have recorded progress."""
        if mine == base or theirs == base:
            return theirs if mine == base else mine
        if (memory := _memory(base.memory, mine.memory, theirs.memory)) is None:
            return None
        sides = [side.with_details(*theirs.details, *mine.details) for side in (base, mine, theirs)]
        values: dict[str, Any] = {"memory": memory}
        values["profile"] = mine.profile if theirs.profile == base.profile else theirs.profile
        for key in SHOWN:
            own = (getattr(side, key) for side in sides)
            if key in TABLES:
                headings = [*map(heading, TABLES[key][1]), *sides[0].details_of(key)]
                values[key] = self._grid(theirs.title_of(key), headings, *own)
            else:
                values[key] = self._text(heading(key), *own)
        draft = replace(sides[0], **values)
        # One side has named the ovens, while the other still had a single oven with no name.
        if draft.oven_names and not (mine.ovens and theirs.ovens):
            return _with_lone_oven_named(draft)
        return draft

    def _text(self, place: str, base: str, mine: str, theirs: str) -> str:
        """Return the merged text of one cell or setting, which is at this `place`."""
        if mine in (base, theirs) or theirs == base:
            return theirs if mine == base else mine
        self.clashes.append(f"{place}: they typed {quoted(theirs)}, and you {quoted(mine)}.")
        return mine if self.mine_wins else theirs

    def _grid(
        self, title: str, headings: Sequence[str], base: Grid, mine: Grid, theirs: Grid
    ) -> Grid:
        """Return their rows with my changes.

        A row that I added goes after the nearest row above it that they still have. If they added
        the very same row, it comes only once.
        """
        if mine == base or theirs == base:
            return theirs if mine == base else mine
        # Here and below, a row is known by its place `k` in the base, which is None for a new row.
        my_places, their_places = earlier_places(base, mine), earlier_places(base, theirs)
        my_rows, their_rows = dict(zip(my_places, mine, strict=True)), {*their_places}
        new_to_them = {row for row, k in zip(theirs, their_places, strict=True) if k is None}
        # The rows to put in, by the row that they follow. Those under None go to the top.
        added: dict[int | None, list[Cells]] = defaultdict(list)
        last = None
        for row, k in zip(mine, my_places, strict=True):
            if k is not None and k in their_rows:
                last = k
            elif k is None and row not in new_to_them:
                added[last].append(row)
            elif k is not None and row != base[k]:
                typed = ", ".join(filter(None, row))
                self.clashes.append(f"{title}: they deleted a row that you made {quoted(typed)}.")
                if self.mine_wins:
                    added[last].append(row)
        rows = added[None]
        for row, k in zip(theirs, their_places, strict=True):
            if k is None:
                rows.append(row)
                continue
            if k in my_rows:
                places = (f"{name} of {quoted(row[0])}" for name in headings)
                rows.append(tuple(map(self._text, places, base[k], my_rows[k], row)))
            elif row != base[k]:
                self.clashes.append(f"{title}: they changed {quoted(row[0])}, which you deleted.")
                if not self.mine_wins:
                    rows.append(row)
            rows += added[k]
        return tuple(rows)


def _memory(base: str, mine: str, theirs: str) -> str | None:
    """Return the scenario's memory from the side that changed it, or None if the two clash.

    The memory is JSON, which recording loads and taking an export change. Its "last_batch", the
    highest batch number that was given out, never clashes: the highest of the three is taken.
    """
    old, my, their = sides = [json.loads(text or "{}") for text in (base, mine, theirs)]
    last = max(int(side.pop("last_batch", 0)) for side in sides)
    if my not in (old, their) and their != old:
        return None
    return as_json(({"last_batch": str(last)} if last else {}) | (their if my == old else my))


def _with_lone_oven_named(draft: Draft) -> Draft:
    """Name the first oven in the locks that one side made while that was the only oven."""
    k, first = [*LOCK].index("oven"), draft.oven_names[0]
    return replace(draft, locked=tuple(with_cell(row, k, row[k] or first) for row in draft.locked))
