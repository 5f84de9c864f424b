import pytest
from hypothesis import given
from hypothesis import strategies as st

from labunc.tables.numbers import AmbiguousNumber, Notation, NumberError, number_text, split_numbers


def read(text, *others):
    return Notation.seen_in([text, *others]).read(text)


@pytest.mark.parametrize(
    ("text", "others", "number"),
    [
        ("0,587", [], 0.587),
        ("−1,5e-3", [], -0.0015),
        (",5", [], 0.5),
        ("1.234,5", [], 1234.5),
        ("1,234.5", [], 1234.5),
        ("1 234,5", [], 1234.5),
        ("1’234.5", [], 1234.5),
        ("0.000 012", [], 0.000012),
        ("1,234,567", [], 1234567),
        ("2.584", [], 2.584),
        ("2,584", ["0,5872"], 2.584),
        ("2,584", ["1,234.5"], 2584),
        ("2.584", ["1.234,5"], 2584),
    ],
)
def test_number(text, others, number):
    assert read(text, *others) == number


@pytest.mark.parametrize(("text", "others"), [("2,584", []), ("2,584", ["0.5"]), ("2.584", ["0,5"])])
def test_a_number_that_reads_two_ways_is_refused(text, others):
    with pytest.raises(AmbiguousNumber, match=r"2\.584 or 2584"):
        read(text, *others)


@pytest.mark.parametrize(
    "text", ["", ".", "-", "1.2.3", "12,34.5", "1 2", "nan", "inf", "1_000", "7.6l", "1e999", "0x10", "1/2", "٣"]
)
def test_not_a_number(text):
    with pytest.raises(NumberError):
        read(text)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_written_numbers_read_back_exactly_with_either_mark(number):
    assert Notation.with_mark(".").read(number_text(number)) == number
    assert Notation.with_mark(",").read(number_text(number).replace(".", ",")) == number


@pytest.mark.parametrize(
    ("text", "pieces"),
    [
        ("1.5, 2.5,", ["1.5", "2.5"]),
        ("1,5 2,5", ["1,5", "2,5"]),
        ("1,5;2,5\n3\t4", ["1,5", "2,5", "3", "4"]),
        ("1.5,2.5,3", ["1.5", "2.5", "3"]),
        ("10,850.0\n10,797.5", ["10,850.0", "10,797.5"]),
        ("101 102 103", ["101", "102", "103"]),
    ],
)
def test_a_series_is_split(text, pieces):
    assert split_numbers(text) == pieces


@pytest.mark.parametrize("text", ["10 850\n10 797", "10 850,5 10 797,5"])
def test_a_space_that_may_stand_between_thousands_is_not_taken_for_a_separator(text):
    with pytest.raises(AmbiguousNumber):
        split_numbers(text)
