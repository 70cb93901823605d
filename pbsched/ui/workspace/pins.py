"""The work that the user has put aside under a name, to compare it."""

from pbsched.ui.workspace.names import unused
from pbsched.ui.workspace.snapshot import Snapshot, inputs_of

# What Compare calls the present work, so no pin may have this name.
CURRENT = "Current"


class Pins(dict[str, Snapshot]):
    """Snapshots with no mistake, each under the name of its draft."""

    def __init__(self) -> None:
        self.removed: list[tuple[int, Snapshot]] = []  # Each as its place in the order, and itself.

    def add(self, work: Snapshot, name: str) -> str:
        """Pin this work, and return the name that it gets.

        A name that is taken gets a number, as in "A (2)", so that no pin is lost.
        """
        stem = " ".join(filter(str.isprintable, name.split()))[:80] or f"Pin {len(self) + 1}"
        free = unused(stem, {*self, CURRENT})
        self[free] = work if work.draft.name == free else work.named(free)
        return free

    def gather(self, others: list[Snapshot]) -> None:
        """Add the pins of a file or of another tab, unless they are here already."""
        for pin in others:
            if not ((own := self.get(pin.draft.name)) and _same(own, pin)):
                self.add(pin, pin.draft.name)

    def name_of(self, work: Snapshot) -> str | None:
        """Return the name under which these inputs are pinned with this plan, if they are."""
        return next((name for name, pin in self.items() if _same(pin, work)), None)

    def remove(self, name: str) -> None:
        if name in self:
            self.removed.append(([*self].index(name), self.pop(name)))

    def bring_back(self) -> None:
        """Undo the last removal."""
        if self.removed:
            place, pin = self.removed.pop()
            later = [*self][place:]
            self.add(pin, pin.draft.name)
            # The pins that came after it are moved to the end, which puts it back in its place.
            for name in later:
                self[name] = self.pop(name)


def _same(one: Snapshot, other: Snapshot) -> bool:
    """Return whether two have the same inputs and, if both have a plan, the same plan."""
    same_plan = one.plan == other.plan or not (one.planned_by and other.planned_by)
    return same_plan and inputs_of(one.instance) == inputs_of(other.instance)
