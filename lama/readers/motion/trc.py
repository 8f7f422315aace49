"""Marker trajectories (TRC), as Motion Analysis, OpenSim and OpenCap write them."""

import re

import numpy as np

from lama.readers import limits
from lama.readers.motion.kinematics import Array, motion_recording
from lama.readers.reading import Reading, quoted
from lama.recording import Recording
from lama.text.numbers import MISSING_WORDS, any_number, parse_numbers

_DATA_LINE = re.compile(r'[\s"]*-?\d')


def read(reading: Reading) -> Recording:
    """Read the markers. The header's rate is used, since the time column is rounded."""
    lines = reading.text().rstrip("\n").split("\n")
    top = next((i for i, line in enumerate(lines[:20]) if re.match(r'[\s"]*frame', line, re.I)), 0)
    if not top:
        raise reading.error('the line of marker names, which starts with "Frame#", is missing.')
    separator = next((sign for sign in "\t;," if sign in lines[top]), None)
    markers = _marker_names(_cells(lines[top], separator)[2:])
    rows = [(n, line) for n, line in enumerate(lines[top + 1 :], top + 2) if _DATA_LINE.match(line)]
    if not markers:  # a file of the markers that were never identified
        width = max(
            (len(_cells(line.rstrip(f" {separator or ''}"), separator)) for _, line in rows),
            default=0,
        )
        markers = [f"marker {number + 1}" for number in range((width - 2) // 3)]
    if not rows or not markers:
        raise reading.error("it holds no markers or no frames; export it again.", len(lines))
    limits.check_shape(reading.name, 3 * len(markers), len(rows))
    above = [_cells(line.strip(), separator) for line in lines[:top] if line.strip()]
    keys, stated = ([], *above)[-2:] if above else ([], [])
    header = {key.lower(): any_number(value) for key, value in zip(keys, stated, strict=False)}

    table = _read_rows(rows, 2 + 3 * len(markers), separator, reading)
    if (frames := header.get("numframes")) and frames != len(table):
        reading.note(f"The header says {frames:,.0f} frames, but the file holds {len(table):,}.")
    positions = table[:, 2:].reshape(len(table), -1, 3)
    # Some systems write zeros for a marker that they lost.
    positions[~positions.any(axis=2)] = np.nan
    rate = _rate(header.get("datarate"), table[:, 1], reading)
    return motion_recording(reading, markers, positions, rate)


def _cells(line: str, separator: str | None) -> list[str]:
    return [cell.strip(' "') for cell in line.split(separator)]


def _marker_names(cells: list[str]) -> list[str]:
    """Where names stand above their X, an empty one is a marker that was never labelled."""
    if any(cell not in ("", cells[at - at % 3]) for at, cell in enumerate(cells)):
        return [cell for cell in cells if cell]
    names = cells[::3]
    while names and not names[-1]:
        names.pop()
    return [name or f"marker {number}" for number, name in enumerate(names, 1)]


def _read_rows(
    rows: list[tuple[int, str]], width: int, separator: str | None, reading: Reading
) -> Array:
    table = np.full((len(rows), width), np.nan)
    for index, (number, line) in enumerate(rows):
        if index % 2000 == 0:
            reading.report(0.9 * index / len(rows))
        words = line.replace('"', "").split()
        # Blanks of any kind will do in a full row; only separators can show which cells are empty.
        cells = words if len(words) == width else _cells(line, separator)[:width]
        if separator is None and len(cells) < width:
            raise reading.error(
                f"it has {len(cells)} values instead of {width}; export it with tabs.", number
            )
        values = table[index, : len(cells)] = parse_numbers(cells, "." if "." in line else ",")
        for at in np.flatnonzero(np.isnan(values)):
            if cells[at] and cells[at].lower() not in MISSING_WORDS:
                raise reading.error(f"{quoted(cells[at])} is not a number; correct it.", number)
    return table


def _rate(stated: float | None, times: Array, reading: Reading) -> float:
    span = float(times[-1]) - float(times[0])
    measured = (len(times) - 1) / span if 1e-9 < span < 1e12 else None
    if not stated or not 1e-9 < stated < 1e9:
        if not (rate := reading.options.get("rate", measured)):
            raise reading.error("neither its header nor its times give a rate; set the rate.")
        return rate
    if (
        measured
        and len(times) > 20
        and abs(measured / stated - 1) > 0.05
        and "rate" not in reading.options
    ):
        text = f"The header's {stated:g} Hz was used, but the times suggest {measured:.4g} Hz."
        reading.guess("rate", stated, text, doubtful=True)
    return stated
