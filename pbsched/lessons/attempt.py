"""A student's work on one table of the practice lesson: each reply, and the final review."""

from dataclasses import dataclass, field
from typing import Literal

from pbsched.errors import counted
from pbsched.lessons import slips
from pbsched.lessons.notation import batch_text, number
from pbsched.lessons.practice import WORDS, Entry, Practice, same
from pbsched.lessons.table import Cell, Spot
from pbsched.solvers.exact.paper.algorithms import Move

_MOST_WRONG = 3  # Entries remembered for a cell.


@dataclass
class Attempt:
    """How far a student has come with one table, and with what mistakes.

    A cell is known by its place in the order of filling, and `at` is the one to fill next.
    """

    at: int = 0
    solved: set[int] = field(default_factory=set)
    shown: set[int] = field(default_factory=set)
    wrong: dict[int, list[Entry]] = field(default_factory=dict)
    traced: list[int] = field(default_factory=list)  # The choices made in tracing the plan back.
    hints: int = 0  # Taken for the present cell.
    reply: tuple[Literal["right", "shown", "wrong", "unread"], str] | None = None

    def enter(self, practice: Practice, entry: Entry, *, to_bottom: bool = False) -> None:
        """Take an entry for the present cell, or also for all the cells below it."""
        cell = practice.cells[self.at]
        filled = [c for c in practice.cells[self.at :] if c.j == cell.j] if to_bottom else [cell]
        missed = next((k for k, c in enumerate(filled, self.at) if not same(entry, c.value)), None)
        if missed is None:
            says = f"Column j = {cell.j} is complete." if filled[1:] else practice.working(cell)
            self.solved.update(range(self.at, self.at + len(filled)))
            self.at, self.hints, self.reply = self.at + len(filled), 0, ("right", f"Right. {says}")
            return
        entries = self.wrong.setdefault(missed, [])
        if entry not in entries and len(entries) < _MOST_WRONG:
            entries.append(entry)
        if missed == self.at:
            why = "\n\nOr: ".join(slips.answer(practice, cell, entry))
            self.reply = "wrong", f"{cell.name} is not {number(entry)}. {why}"
        else:
            self.reply = "wrong", f"Not yet: a cell further down column j = {cell.j} is finite."

    def hint(self) -> None:
        """Take one more hint for the present cell."""
        self.hints, self.reply = self.hints + 1, None

    def show(self, practice: Practice) -> None:
        """Work the present cell out for the student."""
        self.shown.add(self.at)
        self.reply = "shown", practice.working(practice.cells[self.at], asked=True)
        self.at, self.hints = self.at + 1, 0

    def path(self, practice: Practice) -> tuple[list[Move], Cell | None]:
        """Return the moves traced so far, and the cell whose last batch is to be found next."""
        moves, done = practice.path(self.traced), len(self.traced)
        if done < len(moves) and moves[done].j > 1:  # One job makes only one batch.
            return moves[:done], practice.cell_of(moves[done])
        return moves, None

    def trace(self, cell: Cell, i: int) -> None:
        """Take the answer that the last batch of this cell follows the first `i` jobs."""
        if i in cell.winners:
            self.traced.append(i)
            self.reply = None
        else:
            batch, end = batch_text(i, cell.j), number(cell.value)
            self.reply = "wrong", WORDS["not_last"].format(batch=batch, cell=cell.name, end=end)

    def score(self, practice: Practice) -> str:
        """Say how many cells of a finished table the student filled in, and was shown."""
        cells, shown = len(practice.cells), len(self.shown)
        says = f"You filled in {len(self.solved)} of the {cells} cells yourself"
        says += f", {len(self.solved - {*self.wrong})} at the first try." if self.solved else "."
        if shown:
            says += f" You were shown {counted(shown, 'cell')}."
        if (given := cells - len(self.solved) - shown) > 0:
            says += f" The page opened with {counted(given, 'cell')} filled in."
        return says

    def review(self, practice: Practice) -> dict[Spot, list[str]]:
        """Return the working and the slips for each cell that was missed or shown."""
        found = {}
        for k, cell in enumerate(practice.cells):
            said = [
                f"You entered {number(entry)}. {slips.answer(practice, cell, entry)[0]}"
                for entry in self.wrong.get(k, ())
                if not same(entry, cell.value)
            ]
            if k in self.shown:
                said.append("You were shown this cell.")
            if said:
                found[cell.spot] = [practice.working(cell), *said]
        return found
