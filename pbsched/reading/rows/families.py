"""Warns of families that may be misspelt."""

from collections import defaultdict
from collections.abc import Iterator
from difflib import get_close_matches

from pbsched.cells.text import plain_name
from pbsched.errors import listed, quoted
from pbsched.model import Instance


def notes_on(instance: Instance) -> list[str]:
    """Return the warnings about the families of a scenario."""
    return [*_twins(instance), *_idle_setups(instance), *_unknown_last(instance)]


def _twins(instance: Instance) -> Iterator[str]:
    """Yield a warning if a scenario has families that differ only in case or spacing."""
    spellings = defaultdict(list)
    for family in filter(None, dict.fromkeys(job.family for job in instance.jobs)):
        spellings[plain_name(family)].append(quoted(family))
    if alike := [listed(own) for own in spellings.values() if len(own) > 1]:
        yield f"Families that are spelled differently never share a batch: {'; '.join(alike[:4])}."


def _idle_setups(instance: Instance) -> Iterator[str]:
    """Yield a warning if a family of the set-ups is no job's, and so may be misspelt."""
    known = {job.family for job in instance.jobs} | {oven.family for oven in instance.ovens}
    if idle := [quoted(family) for family in instance.setup_table.families if family not in known]:
        yield f"Set-ups of a family that no job has do nothing: {listed(idle)}."


def _unknown_last(instance: Instance) -> Iterator[str]:
    """Yield a warning for each oven whose last family is named nowhere else."""
    if not (ovens := [oven for oven in instance.ovens if oven.family]):
        return
    named = {job.family for job in instance.jobs} | {*instance.setup_table.families}
    known = sorted(filter(None, named | {step.family or step.recipe for step in instance.recipes}))
    for oven in (oven for oven in ovens if oven.family not in known):
        close = get_close_matches(str(oven.family), known, 1, 0.75)
        if close or instance.setups:
            yield (
                f"The oven {quoted(oven.name)} last ran {quoted(oven.family)}, which no job or "
                "set-up has." + "".join(f" Perhaps {quoted(each)} is meant." for each in close)
            )
