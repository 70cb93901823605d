"""Encodings."""

import pytest

from pbsched import InputError
from tests.reading.loading import load


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Größe für Öl", "cp1252"),
        ("齿轮", "gbk"),
        ("Шестерня большая", "cp1251"),
        ("歯車のシャフト", "cp932"),
    ],
)
def test_legacy_encodings_under_english_headers(name, encoding):
    instance, notes = load(f"job,p\n{name},1".encode(encoding))
    assert instance.jobs[0].name == name
    assert "--encoding" in notes


def test_a_huge_cell_in_a_legacy_encoding_is_refused():
    with pytest.raises(InputError, match="a cell is too long"):
        load(b"a" * 2_000_000 + b",\xff")


def test_the_encoding_can_be_named():
    assert load("job,p\nŁódź,1".encode("cp1250"), encoding="cp1250")[0].jobs[0].name == "Łódź"
    with pytest.raises(InputError, match="cannot be read as 'utf-8'"):
        load(b"job,p\ncaf\xe9,2", encoding="utf-8")
