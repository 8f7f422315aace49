"""Time columns: spellings, units, order, uneven steps and pauses."""

from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pytest

from lama import ParameterError, ReadError
from tests.readers.makers import VALUES, doubts, notes, rows, timed

START = datetime(2024, 4, 21, 22, 25)
EPOCH = int(START.replace(tzinfo=UTC).timestamp())
STEPS = np.arange(60)


def spelt(pattern, step, start=START, count=60):
    return [(start + timedelta(seconds=i * step)).strftime(pattern) for i in range(count)]


@pytest.mark.parametrize(
    "pattern",
    [
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT%H:%M",
        "%Y-%m-%d %H:%M:%S.%f",
        '"%Y-%m-%d %H:%M:%S,000"',
        "%Y/%m/%d %H:%M",
        "%d/%m/%Y %H:%M",
        "%m/%d/%Y %I:%M:%S %p",
        "%d.%m.%Y %H.%M.%S",
        "%d-%b-%Y %H:%M:%S",
        "%d %B %Y %H:%M",
        '"%B %d, %Y at %I:%M %p"',
        "%a %b %d %H:%M:%S %Y",
        "%H:%M:%S %d/%m/%Y",
        "%Y%m%dT%H%M%S",
        "%Y%m%d %H:%M",
        "%Y%m%d%H%M",
        "%Y%m%d%H%M%S",
        "%Y-%m-%d_%H-%M-%S",
        "%Y年%m月%d日 %H:%M",
        "[%d/%b/%Y:%H:%M:%S]",
        "%Y-%m-%d %H:%M:%S CEST",
        "%Y%m%d %H%M%S000",
        '="%Y-%m-%d %H:%M"',
        "%d/%m/%Y %Hh%M",
        "%d.%m.%Y %H:%M - %d.%m.%Y 23:59",
        "%d апреля %Y г. %H:%M",
    ],
)
def test_date_spellings(load, pattern):
    recording = load(timed(spelt(pattern, 1800)))
    assert (recording.channels, recording.origin) == (("v",), START)
    assert (recording.rate, doubts(recording)) == (pytest.approx(1 / 1800), [])


def test_the_half_of_the_day_may_come_before_the_hour(load):
    times = [
        t.replace("AM", "上午").replace("PM", "下午") for t in spelt("%Y/%m/%d %p %I:%M", 1800)
    ]
    recording = load(timed(times))
    assert (recording.origin, recording.rate) == (START, pytest.approx(1 / 1800))


@pytest.mark.parametrize("pattern", ["%m/%d %H:%M", "%d.%m. %H:%M", "%b %d %H:%M:%S", "%d-%b"])
@pytest.mark.parametrize("start", [datetime(2022, 12, 1), datetime(2024, 2, 1)])
def test_dates_without_a_year_give_the_rate_but_no_date(load, pattern, start):
    recording = load(timed(spelt(pattern, 86400, start)))
    assert (recording.rate, recording.times, recording.origin) == (1 / 86400, None, None)


def test_milliseconds_after_a_colon_may_lack_their_zeros(load):
    recording = load(timed([f"9:30:{i // 50}:{i % 50 * 20}" for i in range(120)]))
    assert (recording.rate, recording.times, recording.pauses) == (50, None, ())


def test_rows_stamped_in_packets_are_spread_and_make_no_pauses(load):
    rows_ = np.arange(600)
    jitter = np.random.default_rng(0).uniform(0, 4e-5, 600)
    arrivals = np.sort(rows_ // 50 * 0.2 + rows_ % 50 * 2e-5 + jitter)
    recording = load(timed(arrivals))
    assert (recording.rate, recording.pauses) == (pytest.approx(250, rel=1e-3), ())
    bursts = load(timed(np.round(rows_ // 50 * 0.2 + rows_ % 50 * 1e-4, 4)))
    assert (bursts.rate, len(bursts.pauses)) == (10_000, 11)


def test_epochs_may_change_their_unit(load):
    recording = load(timed([(EPOCH + 60 * i) * (1 if i < 20 else 1000) for i in range(60)], "unix"))
    assert (recording.rate, recording.origin) == (1 / 60, START.replace(tzinfo=UTC))


def test_hours_beside_dates_are_a_channel(load):
    cells = [f"{day},{i * 5 % 9}" for i, day in enumerate(spelt("%Y-%m-%d", 86400))]
    assert load(timed(cells, "Date,Hours")).channels == ("Hours", "v")


def test_a_duration_beside_daily_dates_is_no_time_of_day(load):
    days = spelt("%Y-%m-%d", 86400)
    recording = load(timed([f"{d},{6 + i % 3}:15" for i, d in enumerate(days)], "Date,Sleep time"))
    assert (recording.rate, recording.times) == (1 / 86400, None)


@pytest.mark.parametrize("zone", ["", "Z", "+00:00", " +0200", "-05:30", " UTC"])
def test_timestamps_load_with_and_without_a_zone(load, zone):
    start = datetime(2024, 4, 11, 12, 25, 59, 487929)
    recording = load(timed(spelt(f"%Y-%m-%d %H:%M:%S.%f{zone}", 0.02, start)))
    hours = {"": None, " +0200": 2, "-05:30": -5.5}.get(zone, 0)
    tzinfo = None if hours is None else timezone(timedelta(hours=hours))
    assert (recording.rate, recording.origin) == (50, start.replace(tzinfo=tzinfo))


def test_a_change_of_offset_is_no_step_and_whole_seconds_may_lack_a_fraction(load):
    times = ["01:59:59+01:00", "01:59:59.500000+01:00", "03:00:00+02:00", "03:00:00.500000+02:00"]
    recording = load(timed([f"2024-03-31 {time}" for time in times]))
    assert (recording.rate, recording.times) == (2, None)


@pytest.mark.parametrize("row", [0, 17, 59])
@pytest.mark.parametrize("cell", ["2024-13-45 12:00:00", "2024-04-11 25:61:00", "2024-04-11 12:x"])
def test_a_malformed_timestamp_is_named_by_its_row(load, row, cell):
    times = spelt("%Y-%m-%d %H:%M:%S", 1)
    times[row] = cell
    with pytest.raises(ReadError, match=f'"{cell}" at line {row + 2} '):
        load(timed(times))
    assert load(timed(times), missing=cell).frames >= 59
    assert load(timed(times), time="none").frames == 60


def test_a_word_for_a_time_is_named_by_its_row(load):
    times = spelt("%Y-%m-%d", 86400)
    times[9] = "not a date"
    with pytest.raises(ReadError, match="line 11"):
        load(timed(times))


@pytest.mark.parametrize(
    ("name", "times", "rate", "doubtful"),
    [
        ("t", STEPS / 20, 20, False),
        ("Time (ms)", STEPS * 20, 50, False),
        ("time_us", 392093562 + STEPS * 20000, 50, False),
        ("ElapsedNanos", STEPS * 10**7, 100, False),
        ("Zeit [min]", STEPS * 5, 1 / 300, False),
        ("Time (µs)", STEPS * 500, 2000, False),
        ("hours", STEPS / 2, 1 / 1800, False),
        ("time", np.round(STEPS / 60, 3), 60, False),
        ("time", 5000 + STEPS * 20, 50, True),
        ("timestamp", 1_200_000_000 + STEPS * 20000, 50, True),
        ("timestamp", 3_900_000_000 + STEPS * 20000, 50, True),
        ("timestamp", 49105962326000 + STEPS * 50_000_000, 20, True),
    ],
)
def test_units_of_elapsed_time(load, name, times, rate, doubtful):
    recording = load(timed(times, name))
    assert (recording.channels, recording.origin) == (("v",), None)
    assert recording.rate == pytest.approx(rate)
    assert doubts(recording) == ["time_unit"] * doubtful


@pytest.mark.parametrize("per_second", [1, 10**3, 10**6, 10**9])
def test_epochs(load, per_second):
    recording = load(timed([(EPOCH + 5 * i) * per_second for i in range(60)], "timestamp"))
    assert (recording.rate, recording.origin) == (0.2, START.replace(tzinfo=UTC))


@pytest.mark.parametrize(
    ("at_1970", "per_second"), [(621355968 * 10**9, 10**7), (2082844800, 1), (719529, 1 / 86400)]
)
def test_the_epochs_of_dotnet_labview_and_matlab(load, at_1970, per_second):
    recording = load(timed([at_1970 + (EPOCH + 600 * i) * per_second for i in range(60)]))
    assert (recording.rate, recording.origin) == (pytest.approx(1 / 600), START)


def test_spreadsheet_day_numbers(load):
    recording = load(timed(np.round(45403 + STEPS / 24, 8), "Date"))
    assert (recording.rate, recording.origin) == (1 / 3600, datetime(2024, 4, 21))


@pytest.mark.parametrize(
    ("name", "pattern"),
    [
        *(("Month", p) for p in ("{:%Y-%m}", "{:%m/%Y}", "{:%Y%m}", "{:%Y-%m-01}", "{:%YM%m}")),
        ("Date", "{:%Y.%m}"),
        ("time", "{1:.4f}"),
        ("Year,Month", "{:%Y,%B}"),
        ("yyyy,mm", "{:%Y,%m}"),
    ],
)
def test_months(load, name, pattern):
    months = [(datetime(1950 + i // 12, i % 12 + 1, 1), 1950 + i / 12) for i in range(60)]
    recording = load(timed([pattern.format(*month) for month in months], name))
    assert recording.channels == ("v",)
    assert recording.to_date(float(recording.to_time(13))) == datetime(1951, 2, 1)


def test_a_number_beside_a_month_is_its_year_if_the_months_move_on(load):
    recording = load(timed([f"{datetime(2001 + i // 12, i % 12 + 1, 1):%b-%y}" for i in range(30)]))
    assert recording.to_date(float(recording.to_time(13))) == datetime(2002, 2, 1)


@pytest.mark.parametrize(
    ("name", "pattern"),
    [("period", "{0}Q{1}"), ("period", "Q{1} {0}"), ("year,quarter", "{0},{1}")],
)
def test_quarters(load, name, pattern):
    quarters = load(timed([pattern.format(1990 + i // 4, i % 4 + 1) for i in range(20)], name))
    assert quarters.to_date(float(quarters.to_time(6))) == datetime(1991, 7, 1)


def test_years(load):
    years = load(timed(1700 + STEPS, "Year"))
    assert (years.channels, years.origin) == (("v",), datetime(1700, 1, 1))


def test_day_and_month_that_cannot_be_told_apart_are_reported(load):
    text = timed([f"{day:02}/02/2024" for day in range(1, 13)], "Date")
    guessed, told = load(text), load(text, date_order="mdy")
    assert (guessed.origin, doubts(guessed)) == (datetime(2024, 2, 1), ["date_order"])
    assert "Day and month cannot be told apart" in notes(guessed)
    assert (told.origin, doubts(told)) == (datetime(2024, 1, 2), [])


def test_date_and_time_in_two_columns(load):
    text = "Date;Time;v\n" + "".join(spelt("%d/%m/%Y;%H.%M.%S;1,5\n", 3600))
    recording = load(text)
    assert (recording.channels, recording.origin, recording.rate) == (("v",), START, 1 / 3600)


def test_a_date_that_is_given_only_where_it_changes(load):
    lines = spelt("%Y-%m-%d,%H:%M,1.5\n", 3600, datetime(2024, 1, 1))
    text = "Date,Time,v\n" + "".join(line if ",00:" in line else line[10:] for line in lines)
    recording = load(text)
    assert (recording.frames, recording.rate, recording.times) == (60, 1 / 3600, None)


@pytest.mark.parametrize("pattern", ["%H:%M:%S", "%I:%M:%S", "%M:%S.0"])
def test_a_clock_comes_round(load, pattern):
    recording = load(timed(spelt(pattern, 300)))
    assert (recording.rate, recording.pauses) == (1 / 300, ())


def test_putting_the_clock_back_keeps_the_order_and_the_later_dates(load):
    times = spelt("%Y-%m-%d %H:%M", 600, datetime(2024, 10, 27), 18)
    times += spelt("%Y-%m-%d %H:%M", 600, datetime(2024, 10, 27, 2), 30)
    recording = load(timed(times))
    np.testing.assert_array_equal(recording.values, load(timed(range(48))).values)
    assert (np.diff(recording.times) > 0).all()
    assert recording.format_time(recording.times[-1]) == times[-1]


def test_a_coarse_clock_is_spread_over_its_rows(load):
    recording = load(timed(spelt("%H:%M:%S", 0.04, START + timedelta(seconds=0.6), 130)))
    assert (recording.frames, recording.rate, recording.times) == (130, 25, None)


def test_seconds_and_their_fraction_in_two_columns(load):
    text = "secs,nsecs,v\n" + "".join(
        f"{EPOCH + i // 10},{i % 10 * 10**8},{i % 7}\n" for i in STEPS
    )
    recording = load(text)
    assert (recording.channels, recording.rate, recording.pauses) == (("v",), 10, ())
    assert recording.origin == START.replace(tzinfo=UTC)


def test_a_long_step_is_a_pause(load):
    text = timed(np.r_[STEPS[:25] / 10, 600 + STEPS[:35] / 10])
    recording = load(text)
    assert (recording.pauses, recording.rate) == ((25,), 10)
    assert recording.time_span(20, 5) == pytest.approx((2, 2.5))
    assert recording.to_time(25) == 600
    assert load(text, pause="none").pauses == load(text, pause="1h").pauses == ()


def test_weekends_and_holidays_are_no_pauses(load):
    days = np.arange("2024-01-01", "2024-07-01", dtype="M8[D]")
    days = days[np.is_busday(days, holidays=np.arange("2024-02-09", "2024-02-17", dtype="M8[D]"))]
    recording = load(timed(days, "Date"))
    assert (recording.pauses, recording.rate) == ((), 1 / 86400)
    assert recording.format_time(recording.to_time(5)) == "2024-01-08"
    assert len(load(timed(np.delete(days, slice(60, 90)), "Date")).pauses) == 1


def test_nights_are_pauses_between_minutes_but_not_between_hours(load):
    def trading(step, count):
        days = (START + timedelta(days=day) for day in range(8))
        return load(timed([t for day in days for t in spelt("%Y-%m-%d %H:%M", step, day, count)]))

    assert trading(60, 50).pauses == tuple(range(50, 400, 50))
    assert trading(3600, 7).pauses == ()


def test_random_steps_are_kept_or_resampled(load):
    times = np.random.default_rng(0).exponential(0.01, 500).cumsum()
    text = "time,v\n" + "".join(f"{time:.9f},{np.sin(time):.9f}\n" for time in times)
    kept, even = load(text), load(text, steps="even")
    assert (kept.pauses, kept.frames) == ((), 500)
    np.testing.assert_allclose(kept.times, times - times[0], atol=1e-8)
    assert even.times is None
    expected = np.sin(times[0] + np.arange(even.frames) / even.rate)
    np.testing.assert_allclose(even.values[0], expected, atol=1e-3)


def test_trials_that_each_start_at_zero_follow_one_another(load):
    recording = load("trial,time,a\n" + rows("one,{t},{a}") + rows("two,{t},{b}"))
    assert (recording.pauses, recording.rate) == ((40,), 100)
    np.testing.assert_array_equal(recording.values[0], VALUES[:2].ravel())


def test_a_counter_shows_pauses_but_not_where_it_wraps(load):
    counter = np.r_[65500:65536, 0:20, 900:930]
    recording = load("# Sample rate: 50 Hz\n" + timed(counter, "Counter"))
    assert (recording.channels, recording.pauses, recording.rate) == (("v",), (56,), 50)


def test_columns_that_only_sound_like_time_stay_channels(load):
    recording = load("T,Sleep time,min,max,Steps\n" + rows("{t},{a},3,{b},{c}"))
    assert recording.channels == ("T", "Sleep time", "min", "max", "Steps")


def test_each_guess_about_time_can_be_overridden(load):
    text = "time,when,a\n" + rows("{t},{i}0,{a}")
    assert load(text, time="when", time_unit="ms").rate == 100
    assert load(text, time=2, time_unit="s").rate == 0.1
    assert load(text, time="none").rate is None
    assert load(text, time="none", keep="time").channels[0] == "time"
    assert load(text, time_unit="frames").rate is None
    assert load(text, rate="15min").rate == 1 / 900
    with pytest.raises(ParameterError, match="no column 'then'"):
        load(text, time="then")
