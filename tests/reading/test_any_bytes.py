"""No file crashes the reader."""

import json

from hypothesis import given, settings
from hypothesis import strategies as st

from pbsched import (
    InputError,
    opening,
)
from pbsched.reading import loading
from pbsched.scenarios import scenario
from tests.instances import DATA, PAPER
from tests.strategies import sampled

FILES = [path.read_bytes() for path in sorted((DATA / "inputs").glob("*.csv"))]
FILES += [scenario.dumps(PAPER).encode(), b"Job: A\n Due: 3\n Oper: M;1;A\n"]
PIECES = [
    *b'," ; \t \n { } [ ] null true 1e400 -1 1/0 1:30 \x00 \xff % h'.split(b" "),
    *b"2027-01-31 31/12/9999 Jan sep= p d due start".split(b" "),
]


@st.composite
def damaged(draw, files):
    content = draw(st.sampled_from(files))
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(content)))
        content = (
            content[:at]
            + draw(st.sampled_from(PIECES) | st.binary(max_size=3))
            + content[at + draw(st.integers(0, 9)) :]
        )
    return content


def check_instance_or_input_error(content, origin=None):
    try:
        assert opening.load(content, loading.Options(origin))[0].jobs
    except InputError as error:
        assert str(error)


@sampled(300, 1500, st.binary() | damaged(FILES), st.sampled_from([None, "2027-01-04T06:00"]))
def test_any_bytes_give_an_instance_or_an_input_error(content, origin):
    check_instance_or_input_error(content, origin)


@settings(max_examples=40)
@given(
    damaged(
        [(DATA / "inputs" / name).read_bytes() for name in ("old_excel.xls", "transposed.xlsx")]
    )
)
def test_a_damaged_workbook_gives_an_instance_or_an_input_error(content):
    check_instance_or_input_error(content)


JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-2, 9)
    | st.sampled_from(["", "x", "2027-01-04", "hour"]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(
            st.sampled_from(["origin", "unit", "start", "end", "base_time", "due"]), inner
        )
    ),
)


@settings(max_examples=400)
@given(st.sampled_from([*scenario.to_data(PAPER), "calendar", "cost_curve", "capacity"]), JSON)
def test_any_json_value_gives_an_instance_or_an_input_error(key, value):
    check_instance_or_input_error(json.dumps(scenario.to_data(PAPER) | {key: value}).encode())
