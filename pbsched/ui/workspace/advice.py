"""Notes on inputs that are valid, but probably do not do what the user meant."""

from collections.abc import Iterator

from pbsched.errors import listed
from pbsched.model import Instance
from pbsched.model.fields import CAPACITIES
from pbsched.reading.rows import families


def advice(instance: Instance) -> Iterator[str]:
    """Yield each note that applies to this scenario."""
    shop, calendar = instance.shop, instance.calendar
    for k, (amount, limit) in enumerate(CAPACITIES):
        if instance.uses(amount) and not any(oven.limits[k] for oven in shop):
            yield (
                f"{amount.capitalize()}s count only once the oven has a {limit.replace('_', ' ')}. "
                "Set one under Ovens."
            )
    if instance.uses("size") and any(oven.capacity for oven in shop):
        unsized = [job.name for job in instance.jobs if job.size == 1]
        if unsized and len(unsized) == sum(job.size < 10 for job in instance.jobs):
            yield f"An empty size counts as 1, far below the other jobs': {listed(unsized)}."
    if instance.hours and (always := [oven.name for oven in shop if not oven.availability.hours]):
        yield f"An oven with no opening hours is always open: {listed(always)}."
    yield from families.notes_on(instance)
    wears = instance.rate and not instance.jobs_age
    if calendar.origin and instance.start and wears and not instance.locked:
        yield (
            f"Deterioration counts from the origin, {calendar.length(instance.start)} before the "
            "start. If jobs should not deteriorate until the start, make that the origin."
        )
