import numpy as np
import pytest

from lama.text.numbers import choose_marks, parse_number, parse_numbers


@pytest.mark.parametrize(
    ("cell", "mark", "value"),
    [
        ("1’234.5", ".", 1234.5),
        ("1.234,5", ",", 1234.5),
        ("−1 234,5", ",", -1234.5),
        ("($12.50)", ".", -12.5),
        ("1.2K", ".", 1200),
        ("1,23", ".", None),
        ("1A", ".", None),
    ],
)
def test_a_cell_is_read_with_its_decimal_mark(cell, mark, value):
    assert parse_number(cell, mark) == value


def test_cells_that_hold_no_number_are_nan():
    np.testing.assert_array_equal(
        parse_numbers(["1,5", "", "x", "2"], ","), [1.5, *[np.nan] * 2, 2]
    )


def test_only_cells_that_read_one_way_tell_the_mark():
    assert choose_marks([["1,234", "0,5"]]).usual == ","
    assert choose_marks([["1,234", "2,345"]], ";").ambiguous == "2,345"
    assert choose_marks([["1,234", "0,5"]], decimal="point").usual == "."
