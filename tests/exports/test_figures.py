import io
import subprocess
import sys
from datetime import datetime

import holoviews as hv
import numpy as np
import pytest

import lama
from lama import Motif, Recording, Result
from lama.labels import Label

NAMES = ("timeline", "overlays", "ef", "au_ef", "map")
MOTIF = Motif(20, (30, 130, 230), ("{a}",), 1.0, (0,), (1.0,), lengths=(16, 20, 24))


def take(**fields):
    values = np.random.default_rng(0).normal(size=(2, 300))
    for it in MOTIF.occurrences:
        values[0, it.start : it.stop] = 5 * np.sin(np.linspace(0, 6, it.length))
    return Recording(values, ("{a}", "b"), 10.0, **fields)


def test_the_figures_show_each_occurrence_with_its_own_length():
    figures = lama.figures(take(), Result((MOTIF,)), labels=[Label(1, 2, "call")])
    (lanes,) = figures.timeline.traverse(specs=[hv.Rectangles], fn=lambda it: it)
    assert lanes.array([0, 2]).tolist() == [[3, 4.6], [13, 15], [23, 25.4], [1, 2]]
    (paths,) = figures.overlays.traverse(specs=[hv.Path], fn=lambda it: it)
    assert (
        np.corrcoef(
            paths.dimension_values(1, expanded=True)[[*range(20), *range(-20, 0)]].reshape(2, 20)
        )[0, 1]
        > 0.99
    )
    image, boxes = figures.map
    assert image[13.95, 24.15] > 0.9
    assert {3, 4.6, 25.4} <= set(boxes.dimension_values(1))
    assert figures.ef.get(3).dimension_values(0).tolist() == [3]
    assert figures.au_ef.get(3).dimension_values(0) == pytest.approx([2])


@pytest.mark.parametrize("backend", ["bokeh", "matplotlib"])
def test_every_figure_renders_with_dates(backend):
    hv.renderer(backend)
    figures = lama.figures(take(origin=datetime(2024, 1, 1), pauses=(100,)), Result((MOTIF,)))
    for name in NAMES:
        drawn = hv.render(getattr(figures, name), backend=backend)
        if backend == "matplotlib":
            drawn.savefig(io.BytesIO())
        assert drawn.axes if backend == "matplotlib" else drawn.references()


def test_an_array_without_a_motif_has_only_a_timeline():
    figures = lama.figures(take().values, Result(()))
    assert len(figures.timeline) == 2
    with pytest.raises(lama.ParameterError, match="no motif"):
        _ = figures.map
    with pytest.raises(lama.ParameterError, match="from 1 to 1"):
        lama.figures(take(), Result((MOTIF,)), motif=2)


def test_other_exports_do_not_wait_for_holoviews():
    code = "import sys, lama.exports; sys.exit('holoviews' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
