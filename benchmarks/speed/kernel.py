"""Nanoseconds of one core per matrix cell: `python -m benchmarks.speed.kernel`.

`NUMBA_CPU_NAME` and `NUMBA_CPU_FEATURES` choose the code of another CPU.
"""

import time

import numpy as np

from lama.engine.kernels.distances import DISTANCES
from lama.engine.neighbours.block import Block, block_neighbours
from lama.engine.problem import Matching

LENGTH, DEPTH, ROWS = 200, 12, 4096


def per_cell(row, metric):
    block = Block((0.0,), 1, (), Matching(LENGTH, LENGTH // 2, metric), DEPTH, (range(ROWS),))
    times = []
    for _ in range(5):
        start = time.thread_time()
        block_neighbours(row[None], block)
        times.append(time.thread_time() - start)
    return min(times) / (ROWS * (len(row) - LENGTH + 1)) * 1e9


def main():
    print("| frames |", " | ".join(DISTANCES), "|\n|---:|---:|---:|---:|---:|")
    for frames in (10_000, 100_000):
        row = np.random.default_rng(0).normal(size=frames).cumsum()
        cells = (f"{per_cell(row, metric):.2f}" for metric in range(len(DISTANCES)))
        print(f"| {frames:,} |", " | ".join(cells), "|")


if __name__ == "__main__":
    main()
