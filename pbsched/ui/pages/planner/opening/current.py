"""Tells what an opened file may keep of the current work."""

from collections.abc import Collection

from pbsched.errors import listed
from pbsched.model import Instance
from pbsched.model.fields import LIMITS, SETTING, TABLES
from pbsched.samples import samples
from pbsched.ui.workspace.draft import Draft

_RULES = *SETTING, "calendar", "hours", "ovens", "setups", "recipes", "cost_curve"
_WORTH_NAMING = "rate", *LIMITS, "running_cost", "allowance", "margin", "start", "horizon"


def is_users_shop(draft: Draft) -> bool:
    """Return whether this is the user's own shop.

    A sample is not, even if its jobs were changed or its intervals moved.
    """
    if not (instance := draft.parsed.instance):
        return bool(draft.jobs)
    return not any(_same_shop(instance, sample) for sample in samples().values())


def _same_shop(one: Instance, other: Instance) -> bool:
    same_rules = all(getattr(one, key) == getattr(other, key) for key in _RULES)
    return same_rules and len(one.forbidden) == len(other.forbidden)


def kept(draft: Draft, given: Collection[str]) -> str:
    """Name the settings and tables of a draft that stay beside the `given` tables."""
    settings = [
        f"the {'deterioration rate' if key == 'rate' else key.replace('_', ' ')} ({typed})"
        for key in _WORTH_NAMING
        if (typed := getattr(draft, key).strip()) not in {"", "0"}
    ]
    tables = [
        f"the {title.lower()}"
        for key, (title, _) in TABLES.items()
        if key not in given and getattr(draft, key)
    ]
    return listed([*settings, *tables], most=len(_WORTH_NAMING) + len(TABLES))
