"""The spreadsheet formats that no test dependency writes, built here from their parts."""

import io
import struct
import zipfile

import numpy as np

from tests.readers.makers import ROWS, VALUES

NAMES = ("Time", "a", "b", "c")


def xls(table):
    """One sheet of BIFF8 records, as the only stream of a compound file."""

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def cell(row, column, value):
        place = struct.pack("<HHH", row, column, 0)
        if isinstance(value, str):
            return record(0x204, place + struct.pack("<HB", len(value), 0) + value.encode())
        return record(0x203, place + struct.pack("<d", value))

    def part(kind, body):
        return record(0x809, struct.pack("<HH12x", 0x600, kind)) + body + record(0x0A)

    def book(sheet_at):
        return part(5, record(0x85, struct.pack("<IHBB", sheet_at, 0, 1, 0) + b"S"))

    def entry(name, kind, child, first, size):
        title = f"{name}\0".encode("utf-16-le")
        return struct.pack(
            "<64sHBBiii36xiQ", title, len(title), kind, 1, -1, -1, child, first, size
        )

    cells = b"".join(cell(r, c, v) for r, row in enumerate(table) for c, v in enumerate(row))
    stream = (book(len(book(0))) + part(0x10, cells)).ljust(8192, b"\0")
    # Sector 0 is the allocation table, 1 the directory, and the stream fills 2 to 17.
    head = struct.pack("<8s16x5H10x2i4x5i", bytes.fromhex("d0cf11e0a1b11ae1"),
                       0x3E, 3, 0xFFFE, 9, 6, 1, 1, 4096, -2, 0, -2, 0) + bytes(4)  # fmt: skip
    chain = struct.pack("<18i", -3, -2, *range(3, 18), -2)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, len(stream))
    sectors = head.ljust(512, b"\xff"), chain.ljust(512, b"\xff"), directory.ljust(512, b"\0")
    return b"".join(sectors) + stream


def ods(table):
    """Each cell is its type and its value."""
    rows = "".join(
        "<table:table-row>"
        + "".join(
            f'<table:table-cell office:value-type="{kind}" office:{kind}-value="{value}"/>'
            for kind, value in row
        ).replace("float-value", "value")
        + "</table:table-row>"
        for row in table
    )
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="S">{rows}</table:table>')
    return stream.getvalue()


def test_xls(load):
    table = [NAMES, *([i / 100, *frame] for i, frame in enumerate(VALUES.T.tolist()))]
    recording = load(xls(table), "book.xls")
    assert (recording.channels, recording.rate) == (NAMES[1:], 100)
    np.testing.assert_array_equal(recording.values, VALUES)


def test_ods_with_times_past_a_day(load):
    table = [[("string", name) for name in NAMES]]
    for hour, frame in enumerate(VALUES.T):
        table.append([("time", f"PT{hour:02}H00M00S"), *(("float", value) for value in frame)])
    recording = load(ods(table), "book.ods")
    assert (recording.channels, recording.frames, recording.rate) == (NAMES[1:], ROWS, 1 / 3600)
    np.testing.assert_array_equal(recording.values, VALUES)
