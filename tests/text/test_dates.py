from datetime import UTC, datetime

import pytest

from lama.text.dates import parse_dates


@pytest.mark.parametrize(
    "cell", ["31.01.2024 09:30", "2024-01-31T10:30+01:00", "Jan 31, 2024 9:30 AM", "1/31/24 9:30"]
)
def test_one_moment_in_many_spellings(cell):
    stamps = parse_dates([cell]).stamps
    assert stamps.dated
    assert stamps.seconds[0] == datetime(2024, 1, 31, 9, 30, tzinfo=UTC).timestamp()


def test_an_open_order_of_day_and_month_names_its_rival():
    dates = parse_dates(["01/02/2024", "02/02/2024", "03/02/2024"])
    assert (dates.order, dates.rivals) == ("dmy", ("mdy",))
