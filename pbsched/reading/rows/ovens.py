"""Restricts the jobs and the recipes to the ovens that run their families."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from pbsched.cells.text import plain_name
from pbsched.errors import InputError, listed, quoted
from pbsched.model import Recipe


def allow(given: dict[str, Any], allowed: Mapping[str, Sequence[str]], notes: list[str]) -> None:
    """Restrict each job to the ovens that run its family, in the `given` arguments of `Instance`.

    `allowed` has the families by oven, and an oven that is not in it runs all. The recipes get the
    same ovens, so that the rule holds for the orders of later days too.
    """
    spelled = {plain_name(family): family for own in allowed.values() for family in own}
    runs = {oven: {*map(plain_name, own)} for oven, own in allowed.items()}
    every = [oven.name for oven in given["ovens"]]

    def kept(item: Any, family: str | None, what: str) -> Any:
        if not family:
            return item
        able = [o for o in item.ovens or every if o not in runs or plain_name(family) in runs[o]]
        if not able:
            raise InputError(f"No oven that {what} may use allows its family, {quoted(family)}.")
        times = {oven: time for oven, time in item.oven_times.items() if oven in able}
        return item if able == every else replace(item, ovens=able, oven_times=times)

    jobs, recipes = given.get("jobs", ()), [*given.get("recipes", ())]
    used = {plain_name(job.family): job.family for job in jobs if job.family}
    known = {plain_name(name or "") for step in recipes for name in (step.recipe, step.family)}
    # A family that some oven does not run needs a recipe, if only to hold its ovens.
    for plain, family in (spelled | used).items():
        if plain not in known and any(plain not in own for own in runs.values()):
            recipes.append(Recipe(family))
    given["jobs"] = [kept(job, job.family, quoted(job.name)) for job in jobs]
    given["recipes"] = [kept(r, r.family or r.recipe, f"the recipe {r.recipe!r}") for r in recipes]
    if free := [quoted(job.name) for job in jobs if not job.family]:
        notes.append(f"A job with no family may run in any oven: {listed(free)}.")
    if idle := [quoted(name) for plain, name in spelled.items() if plain not in used]:
        notes.append(f"Some ovens allow a family that no job has: {listed(idle)}.")
