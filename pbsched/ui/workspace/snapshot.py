"""A snapshot of work: the inputs as typed and their plan. Versions, pins and links hold these."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

from pbsched.model import Instance, Schedule
from pbsched.model.jobs import KeptPlan, is_in_use
from pbsched.scenarios import kept_plan, links, scenario
from pbsched.ui.workspace.draft import Draft

USER, SOLVER, NOBODY = "user", "solver", ""
_EARLIER = "earlier"  # In JSON, it marks a plan that was made for earlier inputs.
_MOST_LINKED = 30_000  # More names than this never fit in a link, and trying takes seconds.
_INPUTS = [f.name for f in fields(Instance) if f.compare and f.name not in ("name", "description")]


def inputs_of(instance: Instance | None) -> tuple[object, ...]:
    """Return what is equal in two scenarios that differ only in their titles and plans."""
    return tuple(getattr(instance, name) for name in _INPUTS) if instance else ()


def plan_data(plan: KeptPlan, planned_by: str) -> dict[str, Any]:
    """Return a plan as the keys to add to its inputs' JSON. One that does not stand is marked."""
    data = kept_plan.added({}, plan, planned_by or SOLVER)
    return data | {_EARLIER: True} if plan and not planned_by else data


@dataclass(frozen=True)
class Snapshot:
    """The inputs as typed, their plan, and who made that.

    A plan by the user or the solver *stands*: it is shown as it is, with no solve. If it is planned
    by nobody, the solver has yet to plan these inputs. The `plan` is then that of earlier inputs,
    and the solver stays near it.

    A plan that stands also *holds still* if it is the user's own, or is in use, so that its batches
    have lasting numbers. An edit is fitted into such a plan. Any other is solved anew.
    """

    draft: Draft
    plan: KeptPlan = ()
    planned_by: str = NOBODY

    @classmethod
    def of(cls, instance: Instance) -> "Snapshot":
        by = instance.planned_by if instance.plan else NOBODY
        return cls(Draft.of(instance), instance.plan, by)

    @property
    def instance(self) -> Instance | None:
        """The inputs alone, unless they have a mistake."""
        return self.draft.parsed.instance

    @property
    def holds_still(self) -> bool:
        """Whether an edit is fitted into the plan, as it is for the user's own or one in use."""
        return self.planned_by == USER or (self.planned_by == SOLVER and is_in_use(self.plan))

    def named(self, name: str) -> "Snapshot":
        """Return this work under another name."""
        return replace(self, draft=replace(self.draft, name=name))

    def scenario(self) -> Instance:
        """Return the inputs, which must have no mistake, with the plan if that stands."""
        assert self.instance is not None
        if not self.planned_by:
            return self.instance
        return replace(self.instance, plan=self.plan, planned_by=self.planned_by)

    def planned(self, schedule: Schedule, planned_by: str = "") -> "Snapshot":
        """Return these inputs with a plan, which by default stays the user's if it was."""
        plan = (schedule if schedule.numbers else schedule.numbered_like(self.plan)).kept_plan
        # No batch number may be used twice. So if the batch with the highest number has left the
        # plan, the scenario's memory keeps that number.
        was, now = (max((row.number or 0 for row in rows), default=0) for rows in (self.plan, plan))
        draft = self.draft
        if 0 < now < was and was > schedule.instance.last_batch:
            draft = draft.remembering(last_batch=str(was))
        return Snapshot(draft, plan, planned_by or self.planned_by or SOLVER)

    def edited(self, draft: Draft) -> "Snapshot":
        """Return this work with other inputs.

        Its plan goes on standing if it holds still, or if the inputs mean the same as before, as
        after a change of title. Otherwise it is left to the solver.
        """
        stands = self.holds_still or (
            self.planned_by
            and self.instance
            and inputs_of(self.instance) == inputs_of(draft.parsed.instance)
        )
        return Snapshot(draft, self.plan, self.planned_by if stands else NOBODY)

    def changed_to(self, instance: Instance, found: Schedule | None, planned_by: str) -> "Snapshot":
        """Return this work as another scenario, with a plan that is `found` or is yet to be.

        Unless `planned_by` names the user, a plan that is found is the solver's.
        """
        step = Snapshot(self.draft.changed_to(instance), instance.plan or self.plan)
        return step.planned(found, planned_by) if found else step

    def to_data(self) -> dict[str, Any]:
        """Return the draft and its plan in JSON's types."""
        return self.draft.to_data() | plan_data(self.plan, self.planned_by)

    def has_jobs_of(self, draft: Draft) -> bool:
        """Return whether the draft has mostly the same jobs as this work.

        Over half of the jobs of the smaller must be in the other, with the same name and base time.
        """
        if not self.instance or not (other := draft.parsed.instance):
            return False
        old, new = ({(j.name, j.base_time) for j in each.jobs} for each in (self.instance, other))
        return 2 * len(old & new) > min(len(old), len(new))

    @classmethod
    def from_data(cls, data: object, notes: list[str]) -> "Snapshot":
        """Read a draft or a scenario, with its plan. What that loses is added to the `notes`."""
        if not isinstance(data, dict) or "draft" not in data:
            return cls.of(scenario.from_data(data, notes))
        inputs = {key: data[key] for key in data.keys() - {*kept_plan.KEYS, _EARLIER}}
        return cls.with_plan(Draft.from_data(inputs), data, notes)

    @classmethod
    def with_plan(cls, draft: Draft, data: dict[str, Any], notes: list[str]) -> "Snapshot":
        """Return a draft with the plan that `plan_data` wrote."""
        plan, planned_by = kept_plan.readable(data, notes)
        return cls(draft, plan, planned_by if plan and not data.get(_EARLIER) else NOBODY)

    @cached_property
    def link(self) -> str | None:
        """The work packed into a text for an address, or None if that would be too long.

        It holds the scenario's JSON where that gives the same draft back, or where the draft is too
        long. Otherwise it holds the draft, which keeps mistakes and how each cell was typed.
        """
        draft, plan = self.draft, plan_data(self.plan, self.planned_by) if self.planned_by else {}
        if len({job[0] for job in draft.jobs}) > _MOST_LINKED:
            return None
        typed, instance = links.pack(draft.to_data() | plan), self.instance
        if instance and (typed is None or Draft.of(instance) == draft):
            return links.pack(scenario.to_data(instance) | plan) or typed
        return typed

    @cached_property
    def link_to_inputs(self) -> str | None:
        """The same without the plan, which is shorter."""
        return Snapshot(self.draft).link if self.planned_by else self.link
