"""What an opened file may keep of the current work."""

from collections.abc import Collection

from pbsched.errors import listed
from pbsched.model import Instance
from pbsched.model.fields import SETTING, TABLES
from pbsched.samples import samples
from pbsched.ui.workspace.draft import Draft

_RULES = *SETTING, "calendar", "hours", "ovens", "setups", "recipes", "cost_curve"
_WORTH_NAMING = {
    "rate": "the deterioration rate",
    "capacity": "the capacity",
    "space_capacity": "the space capacity",
    "running_cost": "the running cost",
    "allowance": "the allowance",
    "margin": "the margin",
    "start": "the start",
    "horizon": "the horizon",
}


def is_own_shop(draft: Draft) -> bool:
    """A sample stays a sample while someone only tries other jobs or moves its intervals."""
    if not (instance := draft.parsed.instance):
        return bool(draft.jobs)
    return not any(_same_shop(instance, sample) for sample in samples().values())


def _same_shop(one: Instance, other: Instance) -> bool:
    same_rules = all(getattr(one, key) == getattr(other, key) for key in _RULES)
    return same_rules and len(one.forbidden) == len(other.forbidden)


def kept(draft: Draft, given: Collection[str]) -> str:
    """In words, the settings and tables of `draft` that stay beside the `given` tables."""
    settings = [
        f"{words} ({typed})"
        for key, words in _WORTH_NAMING.items()
        if (typed := getattr(draft, key).strip()) not in {"", "0"}
    ]
    tables = [
        f"the {title.lower()}"
        for key, (title, _) in TABLES.items()
        if key not in given and getattr(draft, key)
    ]
    return listed([*settings, *tables], most=len(_WORTH_NAMING) + len(TABLES))
