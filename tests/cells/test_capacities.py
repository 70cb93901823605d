"""A capacity may name its unit, wherever it is typed."""

import pytest

from pbsched import InputError
from pbsched.reading.contents import Document
from pbsched.ui.workspace.draft import Draft
from tests.reading.loading import read
from tests.ui.test_draft import row

KILOS, TONNES, PLAIN = (f"job,p,{size}" for size in ("Size (kg)", "Size (t)", "size"))
NOTE = "The capacity '1200 kg' was read as 1200, so the sizes count as kg too."


@pytest.mark.parametrize(
    ("header", "typed", "capacity"),
    [
        (KILOS, "1200 kg", 1200),
        (KILOS, "1.2 t", 1200),
        (KILOS, "1,5t", 1500),
        (TONNES, "2000kg", 2),
    ],
)
def test_it_is_converted_to_the_unit_of_the_sizes(header, typed, capacity):
    assert read(f"{header}\nA,1,1", capacity=typed)[0].capacity == capacity


def test_beside_sizes_with_no_unit_it_is_shown_or_refused():
    instance, said = read(f"{PLAIN}\nA,1,1", capacity="1200 kg")
    assert (instance.capacity, said) == (1200, [NOTE])
    with pytest.raises(
        InputError, match=r"Capacity: '1.2 t'.*1.2 if that is t, or 1200 if it is kg"
    ):
        read(f"{PLAIN}\nA,1,1", capacity="1.2 t")
    with pytest.raises(InputError, match="Capacity: '3 h' cannot be converted"):
        read(f"{KILOS}\nA,1,1", capacity="3 h")
    said = read(f"{PLAIN}\nA,1,1", ovens="name,capacity\nNorth,1.2 t")[1]
    assert "The sizes name no unit, so they count in that of the capacities." in said


def typed(capacity="", ovens=()):
    jobs, ovens = (row("jobs", "A", "1"),), tuple(row("ovens", *oven) for oven in ovens)
    return Draft(jobs, ovens=ovens, objective="makespan", capacity=capacity).parsed


def test_the_box_and_the_ovens_cells_of_the_app():
    parsed = typed(capacity="1200 kg")  # The heading of the sizes shows this unit.
    assert (parsed.instance.capacity, parsed.notes) == (1200, ())
    parsed = typed(ovens=[["North", "1200 kg"], ["South", "1.5 t"]])
    assert [oven.capacity for oven in parsed.instance.ovens] == [1200, 1500]
    assert parsed.notes == (NOTE,)
    assert (
        typed(ovens=[["North", "1.2 t"]])
        .problems[0]
        .startswith("Ovens, row 1 (North), capacity: '1.2 t'")
    )


def test_opening_a_file_converts_the_box_to_the_unit_of_its_sizes():
    content = f"{TONNES}\nA,1,0.7"
    instance, found = read(content)[0], Document(content.encode(), None).found(None)
    arguments = {"jobs": instance.jobs, "calendar": instance.calendar}
    assert Draft(capacity="1200 kg").taking(arguments, found).capacity == "1.2"
