"""Files that are too large."""

import pytest

from pbsched import InputError
from tests.reading.books import xlsx, zipped
from tests.reading.loading import load


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: b"p\n" + b"1\n" * 100_001, "100,000"),
        (lambda: b"p\n" + b"1\n" * 5_000_000, "100,000"),
        (lambda: b"p" + b",1" * 5_000_000, "100,000 columns"),
        (lambda: b" " * (20 * 2**20 + 1), "20 MB"),
        (lambda: zipped({"xl/a.xml": bytes(201 * 2**20)}), "200 MB"),
        (lambda: xlsx(S=[{"A": "p"}, *[{}] * 5000, {"XFD": 1}]), "limit"),
        (lambda: xlsx(S=[{"A": "p"}, *[{}] * 50_000, {"XFD": 1}]), "10,000,000 cells"),
    ],
)
def test_limits_are_named(make, words):
    with pytest.raises(InputError, match=words):
        load(make())
