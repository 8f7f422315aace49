"""Tables in text."""

import io

import numpy as np
import pandas as pd

from lama.readers.reading import Reading
from lama.recording import Recording


def read(reading: Reading) -> Recording:
    """Read comma-separated text with one header row."""
    lines = reading.text().strip().split("\n")
    header = lines[0].split(",")
    if len(header) > len(lines):
        rows = [line.split(",") for line in lines[1:]]
        if header[0][:1].isalpha():
            values = np.array([row[1:] for row in rows], dtype=float)
            return Recording(values, tuple(row[0] for row in rows), 1 / float(header[2]))
        return Recording(np.array(rows, dtype=float), tuple(map(str, range(len(rows)))))
    table = pd.read_csv(io.StringIO("\n".join(lines))).select_dtypes("number")
    rate = None
    if table.columns[0].lower().startswith("time"):
        rate = 1 / float(table.pop(table.columns[0]).diff().median())
    return Recording(table.to_numpy(dtype=float).T.copy(), tuple(table.columns), rate)
