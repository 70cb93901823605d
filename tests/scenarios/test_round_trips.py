import zlib
from base64 import urlsafe_b64encode

import pytest
from hypothesis import given

from pbsched import (
    InputError,
    random_instance,
)
from pbsched.scenarios import links, pins, scenario
from pbsched.ui.workspace.draft import Draft
from tests.instances import PAPER
from tests.strategies import instances, read


@given(instances())
def test_a_scenario_comes_back_from_a_file_a_link_pins_and_the_editor(instance):
    assert read(scenario.dumps(instance).encode()) == instance
    assert scenario.from_data(links.unpack(links.pack(scenario.to_data(instance)))) == instance
    assert pins.load_pins(pins.dump_pins([instance, PAPER])) == [instance, PAPER]
    draft = Draft.of(instance)
    assert draft.parsed.instance == instance
    assert Draft.from_data(links.unpack(links.pack(draft.to_data()))) == draft


def test_links_that_are_damaged_or_too_large():
    token = links.pack(scenario.to_data(PAPER))
    bomb = urlsafe_b64encode(zlib.compress(b" " * 30_000_000)).decode()
    for bad, words in [
        (token[:-9], "damaged"),
        ("é!", "damaged"),
        ("A" * 60_001, "60,000"),
        (bomb, "20 MB"),
    ]:
        with pytest.raises(InputError, match=words):
            links.unpack(bad)
    assert links.pack(scenario.to_data(random_instance(9000))) is None
