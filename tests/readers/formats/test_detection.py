import gzip
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

import lama
from lama import ReadError
from lama.readers import FORMATS, OPTIONS, format_of, kinds_of
from tests.readers.makers import encode, tune
from tests.readers.tables.test_forms import zipped


def test_every_format_has_its_module_and_is_in_the_manual():
    manual = (Path(__file__).parents[3] / "docs" / "formats.md").read_text(encoding="utf-8")
    groups = {option.group for option in OPTIONS.values()}
    for form in FORMATS.values():
        assert find_spec(f"lama.readers.{form.module}")
        assert set(form.takes.split()) <= groups
        assert form.suffixes.split()[0][1:] in manual.lower()
    assert all(map(kinds_of, OPTIONS.values()))


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.fit", b"\x0e\x10\x00\x00\x00\x00\x00\x00.FIT", "FIT activity; convert"),
        ("a.xml", '<?xml version="1.0"?>\n<gpx><trk/></gpx>', "GPX.*GPSBabel"),
        ("a.vhdr", "Brain Vision Data Exchange Header File Version 1.0\n", "BrainVision.*EDF"),
        ("a.rds", gzip.compress(b"X\n\x00\x00\x00\x03"), "R data.*write.csv"),
        ("a.gt3x", zipped(**{"log.bin": "x", "info.txt": "y"}), "GT3X.*ActiLife"),
        ("a.acq", bytes(range(256)), "AcqKnowledge.*MATLAB"),
        ("a.srt", "1\r\n00:00:01,000 --> 00:00:02,000\r\n12\r\n", "subtitles"),
        ("a.gz", gzip.compress(b"\x89HDF\r\n\x1a\n"), r"packed file \(HDF5\)"),
    ],
    ids=lambda value: value if str(value).startswith("a.") else "",
)
def test_a_known_format_is_refused_by_name_with_a_way_to_convert_it(load, name, content, words):
    with pytest.raises(ReadError, match=words):
        load(content, name)


@pytest.mark.parametrize(
    "text", ["[1.5, 2]\n[1.6, 3]\n[1.7, 4]\n", "[Run 1]\na,b\n1,2\n", "0       1       2\n" * 40]
)
def test_text_that_only_starts_like_another_format(tmp_path, text):
    (tmp_path / "a.acq").write_text(text)
    assert format_of(tmp_path / "a.acq") == "text"


def test_a_ts_file_may_be_a_video(tmp_path):
    path = encode(tmp_path / "a.ts", tune(2, 16000), 16000, "aac", video=True)
    assert lama.load(path).duration == pytest.approx(2, abs=0.2)


def test_libraries_are_imported_only_for_their_formats(tmp_path):
    (tmp_path / "a.csv").write_text("a,b\n1,2\n3,5\n")
    program = (
        f"import sys, lama; lama.load({str(tmp_path / 'a.csv')!r}); "
        "print(sorted({'h5py', 'edfio', 'wfdb', 'scipy', 'pandas', 'pyarrow'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"
