"""Files of pins, which are scenarios that the user has put by in the app, to compare them."""

from collections.abc import Collection

from pbsched.model import Instance
from pbsched.scenarios.scenario import dumps, from_data
from pbsched.scenarios.strict_json import FORMAT, checked, each, parse_json


def dump_pins(pins: Collection[Instance]) -> str:
    return f'{{"format": {FORMAT}, "pins": [\n' + ",\n".join(map(dumps, pins)) + "]}\n"


def load_pins(text: str, notes: list[str] | None = None) -> list[Instance]:
    """Return the scenarios of a pins file. A plain scenario counts as one pin.

    What had to be dropped from their plans is added to the `notes`.
    """
    data = parse_json(text)
    if isinstance(data, dict) and "pins" not in data:
        return [from_data(data, notes)]
    pins = checked(data, ["format", "pins"], ["pins"])["pins"]
    return each("pins", pins, lambda _, item: from_data(item, notes), 100)
