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


def test_one_stray_byte_does_not_garble_a_utf8_file():
    with pytest.raises(InputError, match="Line 3"):
        load("job,p\nDüse für Öl größer,1\n".encode() + b"caf\xe9,2")
