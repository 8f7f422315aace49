"""Whatever a file holds, the outcome is a recording or our own error."""

import gzip
import io
import os
import random
import subprocess
import sys
import tracemalloc
from pathlib import Path

import edfio
import numpy as np
import pandas as pd
import pytest
import soundfile

import lama
from lama import ParameterError, ReadError
from lama.readers import OPTIONS, limits
from tests.readers import makers
from tests.readers.arrays.test_json_tables import FORMS as JSON_FORMS
from tests.readers.tables.test_forms import CLEAN, FORMS, zipped
from tests.readers.tables.test_producers import PRODUCERS
from tests.readers.tables.test_tables import saved

ROUNDS = int(os.environ.get("LAMA_FUZZ_ROUNDS", "60"))
SCRAPS = [
    b"",
    b"\n",
    b",",
    b'"',
    b"\0",
    b"\xff\xff",
    b" ",
    b"-",
    b"9" * 30,
    b"1e999",
    b"nan",
    b"{",
    b":",
]


def sound(form):
    stream = io.BytesIO()
    soundfile.write(stream, makers.tune(0.3, 8000), 8000, format=form)
    return stream.getvalue()


def edf():
    signal = edfio.EdfSignal(makers.VALUES[0], 10, label="a")
    return edfio.Edf([signal], annotations=[edfio.EdfAnnotation(1, 1, "x")]).to_bytes()


SOURCES = {
    "a.edf": lambda: [edf()],
    "a.json": lambda: list(JSON_FORMS.values()),
    "a.ts": lambda: ["@problemName a\n@classLabel true u\n@data\n" + "1,2,3:4,5,6:u\n" * 5],
    "a.awd": lambda: ["Ann\n10-Dec-2009\n16:00\n 4 \n16\nL1\nM\n" + "5 , 1 M\n7 , 2\n" * 9],
    "b.hea": lambda: ["b 2 250 20 08:00:00 14/03/2024\n" + "b.dat 16 200/mV 16 0 0 0 0 I\n" * 2],
    "a.amc": lambda: [makers.AMC],
    "a.asf": lambda: [makers.ASF],
    "a.bvh": lambda: [makers.bvh()],
    "a.trc": lambda: [makers.trc()],
    "a.c3d": lambda: [
        makers.c3d(),
        makers.c3d("dec", True),
        makers.c3d(points=makers.POINTS[:, :0], segments=makers.POINTS),
        makers.c3d("mips", points=makers.POINTS[:, :0]),
    ],
    "a.csv": lambda: list(FORMS.values()),
    "a.txt": lambda: [text for text, *_ in PRODUCERS.values()],
    "a.npy": lambda: [saved(np.save, makers.VALUES), saved(np.savez, a=makers.VALUES, fs=5)],
    "a.parquet": lambda: [saved(pd.read_csv(io.StringIO(CLEAN)).to_parquet)],
    "a.wav": lambda: [sound(form) for form in ("WAV", "FLAC", "OGG", "MP3")],
}


def garbled(data, rng):
    data = bytearray(data.encode() if isinstance(data, str) else data)
    for _ in range(rng.choice([1, 1, 2, 8])):
        # Damage does most near the start, where the headers are.
        at = int(len(data) * rng.random() ** 2)
        stop, other = at + rng.choice([1, 1, 2, 40]), rng.randrange(len(data) + 1)
        match rng.randrange(5):
            case 0:
                del data[at:]
            case 1:
                data[at:stop] = rng.choice(SCRAPS)
            case 2:
                data[at:at] = data[other : other + 60]
            case _:
                data[at:stop] = rng.randbytes(len(data[at:stop]))
    return bytes(data)


@pytest.mark.filterwarnings("error", "ignore:The inplace keyword")
@pytest.mark.parametrize("name", SOURCES)
def test_truncated_and_garbled_files(tmp_path, name):
    sources = SOURCES[name]()
    (tmp_path / "a.asf").write_text(makers.ASF)
    (tmp_path / "a.amc").write_text(makers.AMC)
    (tmp_path / "b.dat").write_bytes(bytes(range(80)))
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        (tmp_path / name).write_bytes(garbled(rng.choice(sources), rng))
        try:
            recording = lama.load(tmp_path / name.replace("asf", "amc"))
        except ReadError as error:
            assert len(str(error).splitlines()) == 1, seed
            continue
        assert recording.values.size and not np.isinf(recording.values).any(), seed
        assert (np.diff(recording.to_time(np.arange(recording.frames))) > 0).all(), seed


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        ("\n \n", "no rows"),
        ("time,a,b\n", "no rows of numbers"),
        ("Dear Ann,\nhere is the file.\n", "no rows of numbers"),
        ("time,who\n0.1,Ann\n0.2,Bo\n", "no column of numbers"),
        ('{"name": "Ann"}', "JSON holds no list"),
        ("<!DOCTYPE html>\n<html><p>1,2</p>", "web page"),
        (b"%PDF-1.4\n1 0 obj", "PDF"),
        (b"\x80\x04\x95\x05", "pickle"),
        (bytes(range(256)) * 9, "neither text nor"),
        (gzip.compress(CLEAN.encode())[:200], "cut short"),
        (zipped(a=CLEAN, b=CLEAN), "archive of 2 files"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "",
)
def test_a_refusal_names_the_file_and_the_cause(load, content, cause):
    with pytest.raises(ReadError, match=rf"table\.csv.*{cause}"):
        load(content)


def test_what_is_no_file_is_refused(tmp_path):
    with pytest.raises(ReadError, match="no file"):
        lama.load(tmp_path / "absent.csv")
    with pytest.raises(ReadError, match="is a folder"):
        lama.load(tmp_path)


@pytest.mark.parametrize(
    ("limit", "value", "content"),
    [
        ("MAX_FILE_BYTES", 100, CLEAN),
        ("MAX_UNPACKED_BYTES", 10_000, gzip.compress(CLEAN.encode() * 100)),
        ("MAX_UNPACKED_BYTES", 10_000, saved(np.savez_compressed, np.zeros(9000))),
        ("MAX_LINE_CHARACTERS", 10, CLEAN),
        ("MAX_LINE_CELLS", 2, CLEAN),
        ("MAX_ROWS", 10, gzip.compress(CLEAN.encode())),
        ("MAX_ROWS", 10, CLEAN),
        ("MAX_CHANNELS", 2, CLEAN),
        ("MAX_CHANNELS", 5, makers.c3d()),
        ("MAX_VALUES", 100, sound("WAV")),
        ("MAX_SKELETON_DEPTH", 2, makers.bvh()),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isupper() else "",
)
def test_limits(load, monkeypatch, limit, value, content):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(ReadError, match="limit"):
        load(content)


@pytest.mark.parametrize("piece", [b"\0\0", b"0\n", b"1,"])
def test_a_small_file_that_unpacks_to_gigabytes_is_refused_early(load, piece):
    bomb = gzip.compress(piece * 2**22) * 12
    tracemalloc.start()
    with pytest.raises(ReadError, match="250 times its size"):
        load(bomb)
    assert tracemalloc.get_traced_memory()[1] < 2**27
    tracemalloc.stop()


def test_options_are_checked_and_those_of_other_formats_are_noted(load):
    with pytest.raises(ParameterError, match="did you mean separator"):
        load(CLEAN, seperator=";")
    with pytest.raises(ParameterError, match="choose columns, rows"):
        load(CLEAN, orientation="diagonal")
    with pytest.raises(ParameterError, match="rate cannot be"):
        load(CLEAN, rate="0")
    recording = load(CLEAN, pose="world", rate=None)
    assert recording.options == {"pose": "world"}
    assert "pose does not apply" in recording.notes[0]


def test_the_manual_lists_every_option():
    manual = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")
    assert [option.flag for option in OPTIONS.values() if f"`{option.flag}`" not in manual] == []


def test_listing_the_options_loads_no_numpy():
    program = "import sys, lama.readers; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "False"
