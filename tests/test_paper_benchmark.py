import shutil
from pathlib import Path

import numpy as np

from benchmarks.datasets import Case
from benchmarks.paper_report import write_report
from benchmarks.paper_runs import Cache, Run
from lama import Recording


def test_finished_runs_fill_the_page_and_the_others_stay_blank(tmp_path):
    values = np.random.default_rng(0).normal(size=(2, 400))
    values[:, 300:320] = values[:, 50:70]
    recording = Recording(values, ("a", "b"))
    gold = {"length": 20, "k": 2, "f": 2, "exclusion": 1}
    truth = {"copy": ((50, 70), (300, 320), (150, 170), (200, 220))}
    case = Case("copies", recording, recording, gold, truth, ("copy",))
    cache, run = Cache(tmp_path / "cache"), Run("kmotifs-all", noise=0.1)
    cache.put(case, run, run.motifs(case))

    page = Path(shutil.copy(Path(__file__).parents[1] / "docs/accuracy.md", tmp_path))
    write_report([case], cache, tmp_path)
    text = page.read_text(encoding="utf-8")
    assert "| K-Motifs (all) | – | 1.00 / 0.50 | – |" in text
    assert "## Reproducing it" in text
    assert len(list((tmp_path / "images").glob("*.svg"))) == 3
