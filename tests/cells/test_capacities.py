"""A capacity may name its unit, wherever it is typed."""

from dataclasses import replace

import pytest

from pbsched import InputError, read_instance, write_instance
from pbsched.cells.settings import sweep_range
from pbsched.ui.workspace.draft import Draft
from tests.reading.loading import read
from tests.ui.test_draft import row

KILOS, TONNES, PLAIN = (f"job,p,{size}" for size in ("Size (kg)", "Size (t)", "size"))
NOTE = "Beside '1200 kg', the sizes count as kg too."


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
    with pytest.raises(InputError, match=r"Capacity: '1.2 t' cannot be converted"):
        read(f"{PLAIN}\nA,1,1", capacity="1.2 t")
    with pytest.raises(InputError, match="Capacity: '3 h' cannot be converted"):
        read(f"{KILOS}\nA,1,1", capacity="3 h")
    assert read(f"{PLAIN}\nA,1,1", ovens="name,capacity\nNorth,1.2 t")[0].size_unit == "t"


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


def test_the_unit_of_sizes_is_saved_and_holds_wherever_a_mass_is_typed(tmp_path):
    write_instance(read(f"{KILOS}\nA,1,700", capacity=1200)[0], tmp_path / "saved.json")
    instance = read_instance(tmp_path / "saved.json", capacity="1.1 t")
    assert (instance.size_unit, instance.capacity) == ("kg", 1100)
    assert sweep_range(instance, "capacity", "800 kg", "1.5 t") == (800, 1500)
    draft = replace(Draft.of(instance), capacity="1,500 kg")
    draft = replace(draft, jobs=(row("jobs", "A", "1", "", "", "", "1.1 t"),))
    assert (draft.parsed.instance.capacity, draft.parsed.instance.jobs[0].size) == (1500, 1100)
