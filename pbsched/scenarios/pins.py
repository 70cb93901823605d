"""Files of pinned scenarios."""

from collections.abc import Collection

from pbsched.model import Instance
from pbsched.scenarios.checks import FORMAT, checked, each, parse_json
from pbsched.scenarios.scenario import dumps, from_data


def dump_pins(pins: Collection[Instance]) -> str:
    return f'{{"format": {FORMAT}, "pins": [\n' + ",\n".join(map(dumps, pins)) + "]}\n"


def load_pins(text: str) -> list[Instance]:
    """The scenarios of a pins file. A plain scenario counts as one pin."""
    data = parse_json(text)
    if isinstance(data, dict) and "pins" not in data:
        return [from_data(data)]
    pins = checked(data, ["format", "pins"], ["pins"])["pins"]
    return each("pins", pins, lambda _, item: from_data(item), 100)
