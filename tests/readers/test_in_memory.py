"""Tables that a program hands over."""

from datetime import datetime

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import lama
from lama.readers.in_memory import as_recording


@pytest.fixture
def hourly():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(240, 2))
    day = 3 * rng.normal(size=(24, 2)).cumsum(axis=0)
    for start in (20, 100, 180):
        values[start : start + 24] = day + 0.01 * rng.normal(size=day.shape)
    index = pd.date_range("2024-03-08", periods=240, freq="h", name="at")
    return pd.DataFrame(values, index, ["power", "flow"]).assign(comment="fine")


@pytest.mark.parametrize(
    "convert",
    [
        lambda frame: frame,
        lambda frame: frame.to_period("h"),
        lambda frame: frame.reset_index(),
        lambda frame: frame.reset_index().convert_dtypes(dtype_backend="pyarrow"),
        pa.Table.from_pandas,
        pa.RecordBatch.from_pandas,
        lambda frame: pl.from_arrow(pa.Table.from_pandas(frame)),
    ],
)
def test_a_table_brings_its_names_and_its_dates(hourly, convert):
    recording = as_recording(convert(hourly))
    assert recording.channels == ("power", "flow")
    assert (recording.rate, recording.origin) == (1 / 3600, datetime(2024, 3, 8))
    np.testing.assert_array_equal(recording.values, hourly[["power", "flow"]].T)


def test_a_length_may_be_a_time(hourly):
    motif = lama.find(pa.Table.from_pandas(hourly), length="24h", method="paper", k=3, f=2).motifs[
        0
    ]
    assert (motif.starts, set(motif.channels)) == ((20, 100, 180), {"power", "flow"})


def test_zones_spans_and_series(hourly):
    zoned = hourly.tz_localize("Europe/Berlin")
    assert as_recording(zoned).origin.isoformat() == "2024-03-08T00:00:00+01:00"
    spans = hourly.assign(since=hourly.index - hourly.index[0]).reset_index(drop=True)
    assert (as_recording(spans).rate, as_recording(spans).channels) == (1 / 3600, ("power", "flow"))
    assert as_recording(hourly["power"]).rate == 1 / 3600


def test_rows_keep_their_places_when_times_are_out_of_order(hourly):
    recording = as_recording(hourly[::-1])
    assert recording.rate is None
    np.testing.assert_array_equal(recording.values[0], hourly["power"][::-1])
