"""The plan that a scenario, a link or the store holds beside the inputs.

It is no rule, so no fault in it may keep the inputs from opening.
"""

from dataclasses import replace
from typing import Any

from pbsched.errors import InputError, counted, listed, quoted
from pbsched.model.fields import PLANNED_BY
from pbsched.model.jobs import KeptPlan, kept_plan, planned_batch

KEYS = ("planned_by", "plan")


def added(data: dict[str, Any], plan: KeptPlan, planned_by: str) -> dict[str, Any]:
    """Return the JSON of some inputs with their plan, if they have one."""
    rows = [
        {key: value for key, value in vars(row).items() if value} | {"jobs": [*row.jobs]}
        for row in plan
    ]
    return data | {"planned_by": planned_by, "plan": rows} if plan else data


def readable(data: dict[str, Any], notes: list[str]) -> tuple[KeptPlan, str]:
    """Return the rows of the plan that can be read, and whose it is. The rest goes in `notes`."""
    given, rows, faults = data.get("plan") or [], [], []
    try:
        planned_by = PLANNED_BY.check(data.get("planned_by") or PLANNED_BY.default)
    except InputError as error:
        planned_by = PLANNED_BY.default
        notes.append(f"planned_by: {error} The plan counts as the user's.")
    try:
        entries = given if isinstance(given, list | tuple) else kept_plan(given)
    except InputError:
        notes.append(f"The plan is damaged, and was dropped: {quoted(given)} lists no batches.")
        return (), planned_by
    for number, entry in enumerate(entries, 1):
        try:
            rows.append(planned_batch(entry))
        except InputError as error:
            faults.append(f"Entry {number}: {error}")
    if faults:
        lost = counted(len(faults), "damaged batch")
        notes.append(f"Dropped {lost} from the plan. {' '.join(faults[:3])}")
    return tuple(rows), planned_by


def without_unknown(arguments: dict[str, Any], notes: list[str]) -> None:
    """Clean the plan in the `arguments` of an `Instance`, in place, and add to the `notes` how.

    Damaged rows are dropped, and so are unknown jobs and any job that an earlier batch has already.
    """
    if not arguments.keys() & KEYS:
        return
    plan, arguments["planned_by"] = readable(arguments, notes)
    known = {job.name for job in arguments.get("jobs", ())}
    seen, rows, unknown, again = set[str](), [], [], []
    for row in plan:
        unknown += [name for name in row.jobs if name not in known]
        again += [name for name in row.jobs if name in seen]
        if names := tuple(name for name in row.jobs if name in known and name not in seen):
            rows.append(replace(row, jobs=names))
            seen.update(names)
    arguments["plan"] = tuple(rows)
    for why, lost in ("that the scenario lacks", unknown), ("where they came again", again):
        if lost:
            notes.append(f"Dropped jobs from the plan {why}: {listed(map(quoted, lost))}.")
