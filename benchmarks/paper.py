"""Reproduce the paper's experiments, and rewrite the tables and plots of docs/accuracy.md.

LAMA_DATA=path/to/leitmotifs python -m benchmarks.paper
python -m benchmarks.paper --recompute auto
"""

from __future__ import annotations

import argparse
import sys
from itertools import product
from pathlib import Path

from platformdirs import user_cache_path

from benchmarks.datasets import load_cases
from benchmarks.paper_runs import Cache, experiments
from lama import LamaError
from lama.baselines import TITLES


def main() -> None:
    arguments = _parser().parse_args()
    cases, cache = load_cases(), Cache(arguments.cache)
    for experiment in experiments(every_level=arguments.every_level):
        for case, run in product(cases, experiment):
            wanted = run.method in arguments.recompute or cache.get(case, run) is None
            if not wanted or run.method in arguments.skip:
                continue
            try:
                motifs = run.motifs(case)
            except LamaError as error:
                sys.exit(f"{case.name}: {error} To go on without it, pass --skip {run.method}.")
            cache.put(case, run, motifs)
            f1 = case.score(motifs[0] if motifs else None).f1
            print(f"{case.name:15} F1 {f1:.2f}  {run}", file=sys.stderr)

    # Imported late, so that a missing matplotlib costs no finished run.
    from benchmarks.paper_report import write_report

    print(write_report(cases, cache, arguments.docs))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    for flag, purpose in (
        ("--recompute", "run these methods again although their results are in the cache"),
        ("--skip", "do not run these methods"),
    ):
        parser.add_argument(
            flag, nargs="+", default=(), choices=TITLES, metavar="METHOD", help=purpose
        )
    parser.add_argument(
        "--every-level", action="store_true", help="run the slow methods at every noise level"
    )
    parser.add_argument(
        "--cache",
        type=Path,
        default=user_cache_path("lama-explorer") / "paper",
        help="the folder of finished runs (%(default)s)",
    )
    parser.add_argument(
        "--docs",
        type=Path,
        default=Path(__file__).parents[1] / "docs",
        help="the folder of accuracy.md",
    )
    return parser


if __name__ == "__main__":
    main()
