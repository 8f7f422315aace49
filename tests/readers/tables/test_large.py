"""What only matters in large files: the fast parser, long texts and stray cells."""

import tracemalloc

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import lama
from lama.readers.tables.layout import bulk, scan
from tests.readers.makers import ROWS, VALUES, notes
from tests.readers.tables.test_forms import FORMS
from tests.readers.tables.test_producers import PRODUCERS


def test_the_fast_parser_changes_no_result(load, monkeypatch):
    def outcome(text):
        it = load(text)
        return it.values.tobytes(), it.channels, it.rate, it.origin, it.pauses, it.notes

    body = "".join(
        f"{i},{'NA' * (i % 7 == 0) or i * i % 13},{'' if i % 5 else 'nan'},{i % 3}\n"
        for i in range(200)
    )
    texts = [*FORMS.values(), *(text for text, *_ in PRODUCERS.values()), "t,a,b,c\n" + body]
    slow = list(map(outcome, texts))
    parsed, parse = [], bulk.parse_lines

    def watched(*arguments):
        parsed.append(columns := parse(*arguments))
        return columns

    monkeypatch.setattr(bulk, "parse_lines", watched)
    monkeypatch.setattr(scan, "_LEAST_FOR_BULK", 0)
    monkeypatch.setattr(scan, "_LEAST_ROWS_AT_ONCE", 8)
    monkeypatch.setattr(scan, "_CELLS_AT_ONCE", 1)
    assert list(map(outcome, texts)) == slow
    assert sum(map(bool, parsed)) > len(texts)


@pytest.mark.parametrize("dictionary", [True, False])
def test_long_texts_in_parquet_take_no_room(tmp_path, dictionary):
    count = 2000
    columns = {"note": ["x" * 10_000] * count, "a": np.sin(np.arange(count)), "b": [[1.0]] * count}
    pq.write_table(pa.table(columns), tmp_path / "a.parquet", use_dictionary=dictionary)
    lama.load(tmp_path / "a.parquet")
    tracemalloc.start()
    recording = lama.load(tmp_path / "a.parquet")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (recording.channels, peak < 2_000_000) == (("a",), True)
    assert 'Left out (text): "note", "b"' in notes(recording)


def test_stray_cells_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in [["a", "b", "c"], *VALUES.T.tolist()]:
        book.active.append(row)
    book.active["XFD3"], book.active["J1048576"] = 7, "x"
    book.save(tmp_path / "a.xlsx")
    recording = lama.load(tmp_path / "a.xlsx")
    assert recording.values.shape == (3, ROWS)
    assert '2 stray cells: "XFD3", "J1048576"' in notes(recording)
