"""Files of pinned scenarios."""

from collections.abc import Collection

from pbsched.model import Instance
from pbsched.scenarios.scenario import dumps, format_of, from_data
from pbsched.scenarios.strict_json import checked, each, parse_json


def dump_pins(pins: Collection[Instance]) -> str:
    newest = max(map(format_of, pins), default=1)
    return f'{{"format": {newest}, "pins": [\n' + ",\n".join(map(dumps, pins)) + "]}\n"


def load_pins(text: str) -> list[Instance]:
    """The scenarios of a pins file. A plain scenario counts as one pin."""
    data = parse_json(text)
    if isinstance(data, dict) and "pins" not in data:
        return [from_data(data)]
    pins = checked(data, ["format", "pins"], ["pins"])["pins"]
    return each("pins", pins, lambda _, item: from_data(item), 100)
