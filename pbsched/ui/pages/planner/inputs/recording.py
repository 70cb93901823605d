"""Recording an edit with all that follows from it, such as a new name in the old one's places."""

from collections import defaultdict
from collections.abc import Set
from dataclasses import replace
from itertools import chain

import streamlit as st

from pbsched.cells import week
from pbsched.cells.parsing import CellReader, moment_text
from pbsched.cells.settings import moment_near
from pbsched.errors import InputError, listed
from pbsched.model import NAMED
from pbsched.model.fields import JOB, TABLES
from pbsched.model.jobs import renamed_plan
from pbsched.model.orders import SHARED
from pbsched.ui.widgets import dating, text
from pbsched.ui.workspace import names, recipes
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.editing import Edit, EditedTable, RowId
from pbsched.ui.workspace.pages import NewRow
from pbsched.ui.workspace.rows import Cells, Grid, with_cell
from pbsched.ui.workspace.snapshot import NOBODY, Snapshot
from pbsched.ui.workspace.state import Workspace

# The cost curve that a user starts from, as points of lateness and cost. Being late at all costs
# 50, and each unit of time adds 10.
FIRST_CURVE = (("0", "0"), ("0", "50"), ("4", "90"))


class DraftTable(EditedTable):
    """One of the draft's tables. Each edit is a step of the app's Undo."""

    def __init__(self, work: Workspace, key: str) -> None:
        super().__init__()
        self.work, self.key = work, key

    def refresh(self) -> None:
        """Take the columns and rows that the draft has now."""
        draft = self.work.draft
        details = (f"detail {header}" for header in draft.details_of(self.key))
        self.fields = [*TABLES[self.key][1], *details]
        self.follow(getattr(draft, self.key))

    def take(self, edit: Edit) -> None:
        """Do what the user did in this table, unless someone else has just changed that cell."""
        self.refresh()
        if edit.action == "undo":
            self.work.undo()
        elif edit.action == "redo":
            self.work.redo()
        elif edit.action == "pick":
            self._pick(edit)
        elif not self._clashes(edit):
            self._record(edit)

    def _pick(self, edit: Edit) -> None:
        """Pick the job whose row was clicked."""
        for name, place in self.work.draft.parsed.job_places.items():
            if self.key == "jobs" and self.ids[place] in edit.ids:
                self.work.desk.pick(["job", name])

    def _clashes(self, edit: Edit) -> bool:
        """Return whether someone else changed a cell while it was being typed, and note that."""
        work = self.work
        if edit.was is None or not work.saved.has_company or edit.ids[0] not in self.ids:
            return False
        row, column = self.ids.index(edit.ids[0]), self.fields.index(edit.fields[0])
        cells, typed = self.rows[row], edit.cells[0][0]
        if cells[column] in (edit.was, typed):
            return False

        def with_text(cell: str) -> Snapshot:
            rows = with_cell(self.rows, row, with_cell(cells, column, cell))
            return replace(work.now, draft=work.draft.with_texts(**{self.key: rows}))

        # The merge is made only for the clash that it notes, which lets the user choose a side.
        work.saved.merge(with_text(edit.was), with_text(typed), work.now)
        return True

    def _record(self, edit: Edit) -> None:
        """Put an edit of cells or rows into the draft, as one step of Undo."""
        work, typed = self.work, {*edit.ids} if self.key == "jobs" else set()
        new_row = self._new_row(edit)
        self.change(edit)
        numbered = self._number_repeated_names(typed) if "name" in edit.fields else []
        rows = zip(self.ids, self.rows, strict=True)
        finished = {row for row_id, row in rows if row_id in typed and not edit.goes_on}
        record(work, finished, **{self.key: self.rows})
        # A column stays on screen when its last cell is emptied.
        edited = (field for name, field in TABLES[self.key][1].items() if name in edit.fields)
        work.desk.columns |= {field.optional for field in edited if field.optional}
        work.desk.new_row = new_row
        if new_row and not work.now.planned_by:
            # The solver stays near the plan from before, and not those of the half-typed row.
            work.now = replace(work.now, plan=new_row.plan)
        if numbered:  # Not sooner: drawing may end this run, and the edit is not sent again.
            st.toast(text.plain(f"Each job needs a name of its own: {listed(numbered, 3)}."))

    def _number_repeated_names(self, typed: Set[RowId]) -> list[str]:
        """Put a number after each name just `typed` that another row has, and return those."""
        rows = dict(zip(self.ids, self.rows, strict=True))
        taken, numbered = {row[0].strip() for k, row in rows.items() if k not in typed}, []
        for row_id in filter(typed.__contains__, self.ids):
            if (name := rows[row_id][0].strip()) and name in taken:
                numbered.append(name := names.unused(name, taken))
                rows[row_id] = with_cell(rows[row_id], 0, name)
            taken.add(name)
        self.rows = tuple(rows.values())
        return numbered

    def _new_row(self, edit: Edit) -> NewRow | None:
        """Return the row of a new job that this edit begins or goes on with, if it does."""
        desk = self.work.desk
        if self.key != "jobs" or edit.action != "set":
            return None
        # An edit of rows that the table does not have yet begins one.
        if {*self.ids}.isdisjoint(edit.ids) and desk.shown and desk.shown.schedule:
            return NewRow(desk.shown.schedule, self.work.now.plan, frozenset(self.ids))
        if desk.new_row and desk.new_row.older_ids.isdisjoint(edit.ids):
            return desk.new_row
        return None


def uses_curve(draft: Draft) -> bool:
    """Return whether the draft's objective needs a cost curve."""
    return NAMED[draft.objective].measure == "curve"


def record(work: Workspace, finished: Set[Cells] = frozenset(), /, **texts: object) -> None:
    """Give the draft these tables or settings, as one step of Undo.

    The recipes are applied to the rows of jobs that are `finished`.

    A job or an oven that is renamed gets its new name in the plan and in every cell that names it.
    """
    before, desk = work.draft, work.desk
    draft = typed = _completed(before, before.with_texts(**texts))
    # Locks, and a plan into which edits are fitted, know jobs by name. So those must not shift.
    if typed.locked or work.now.holds_still:
        draft = replace(draft, jobs=names.with_numbers_kept(before.jobs, typed.jobs))
    # This is the work that renamed ovens are compared with, and not the calendar's origin.
    origin = _last_with_names(work, typed)
    jobs = names.job_renames(before.jobs, draft.jobs)
    ovens = names.renames(origin.draft.ovens, typed.ovens)
    if not (jobs or ovens):
        _record_with_recipes(work, draft, finished)
        return
    draft = names.renamed(names.renamed(draft, names.JOBS, jobs), names.OVENS, ovens)
    if origin is not work.now:  # What is on screen may have been planned without that oven.
        desk.shown = None
    stands = work.now.holds_still or _without_names(origin.draft) == _without_names(typed)
    plan = renamed_plan(origin.plan, jobs, ovens)
    work.take(Snapshot(draft, plan, origin.planned_by if stands else NOBODY))
    if desk.picked and desk.picked[1] in jobs:
        desk.pick(["job", jobs[desk.picked[1]]])


def _record_with_recipes(work: Workspace, draft: Draft, finished: Set[Cells]) -> None:
    """Record a draft, with the recipes applied to the `finished` rows if they can be."""
    try:
        if finished and draft.recipes:
            # The empty row keeps `spared` from being empty, which would let the recipes replace
            # waits that were typed.
            draft = recipes.applied(draft, spared={(), *draft.jobs} - finished)
    except InputError as error:
        work.record(draft)  # The rows stay as they were typed.
        st.toast(text.plain(str(error)), duration="long")
        return
    if draft != work.draft:
        work.record(draft)


def _completed(before: Draft, typed: Draft) -> Draft:
    """Return what was typed, with what the app fills in to go with it."""
    if uses_curve(typed) and not uses_curve(before) and not typed.cost_curve:
        typed = replace(typed, cost_curve=FIRST_CURVE)
    if typed.origin and not before.origin:
        typed = dating.begun(typed, typed.origin)
    jobs = _alike_within_orders(before.jobs, typed.jobs)
    return replace(typed, jobs=jobs, forbidden=_with_days(typed.forbidden, before))


def _alike_within_orders(before: Grid, typed: Grid) -> Grid:
    """Give all of an order's steps the due date, weight or firmness that was typed for one.

    Nothing is copied if rows have come or gone, or if one edit gave an order different values.
    """
    order, *shared = map([*JOB].index, ("order", *SHARED))
    news = defaultdict[tuple[str, int], set[str]](set)  # By the order and the column.
    for old, new in zip(before, typed, strict=True) if len(before) == len(typed) else ():
        if old != new and new[order] and (old[0], old[order]) == (new[0], new[order]):
            for k in (k for k in shared if old[k] != new[k]):
                news[new[order], k].add(new[k])

    def alike(row: Cells) -> Cells:
        for k in shared:
            if len(texts := news.get((row[order], k), ())) == 1:
                row = with_cell(row, k, *texts)
        return row

    return tuple(map(alike, typed)) if news else typed


def _with_days(rows: Grid, before: Draft) -> Grid:
    """Return the forbidden intervals, with a date put before each new start such as "14:30".

    That is the day of the scenario's start, which is the plan's own now.
    """
    old = {row[0] for row in before.forbidden}

    def dated(start: str) -> str:
        if start in old or not week.is_clock(start):
            return start
        if not ((instance := before.parsed.instance) and (calendar := instance.calendar).origin):
            return start
        return moment_text(moment_near(start, CellReader(calendar), instance.start), calendar)

    return tuple((dated(start), *rest) for start, *rest in rows)


def _last_with_names(work: Workspace, typed: Draft) -> Snapshot:
    """Return the latest work in which each oven that has a name in `typed` had one too.

    A user may rename an oven in two edits, by clearing its name and then typing another. The old
    name is then found only in an earlier version. Usually the result is the present work.
    """
    for step in chain([work.now], work.saved.earlier()):
        if len(step.draft.ovens) != len(typed.ovens):
            break
        rows = zip(step.draft.ovens, typed.ovens, strict=True)
        if all(old[0].strip() for old, new in rows if new[0].strip()):
            return step
    return work.now


def _without_names(draft: Draft) -> Draft:
    """Return what is equal in two drafts that differ only in the names of jobs and ovens."""
    jobs, ovens = (tuple(row[1:] for row in rows) for rows in (draft.jobs, draft.ovens))
    return replace(draft, jobs=jobs, ovens=ovens)
