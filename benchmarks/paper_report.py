"""The tables and plots of docs/accuracy.md, from the finished runs."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from statistics import fmean, median

import matplotlib
from matplotlib.figure import Figure

from benchmarks.datasets import Case
from benchmarks.paper_runs import DISTANCES, NOISE, OURS, Cache, Run
from lama.baselines import TITLES
from lama.exports.style import MOTIF_COLOURS
from lama.labels import Scores

# Mean precision and recall in the paper's table of results.
_PUBLISHED = {
    "paper": (0.887, 0.951),
    "emd": (0.593, 0.759),
    "kmotifs-f": (0.611, 0.708),
    "kmotifs-all": (0.768, 0.826),
    "mstamp": (0.539, 0.367),
    "mstamp-mdl": (0.462, 0.290),
}
_MEASURES = ("precision", "recall")
_COLOURS = dict(zip(TITLES, MOTIF_COLOURS, strict=False))
_BLOCK = re.compile(r"(<!-- (\w[\w-]*): generated -->\n).*?(<!-- end -->)", re.DOTALL)


class _Results:
    """Scores by run. A run that lacks any recording has none, so that no mean hides a gap."""

    def __init__(self, cases: Sequence[Case], cache: Cache) -> None:
        self.cases, self._cache = cases, cache

    def scores(self, run: Run) -> list[list[Scores]] | None:
        """For each recording, those of its first three motifs."""
        scored = []
        for case in self.cases:
            if (motifs := self._cache.get(case, run)) is None:
                return None
            scored.append([case.score(motif) for motif in motifs[:3] or [None]])
        return scored

    def values(self, run: Run, measure: str, top: int = 1) -> list[float] | None:
        """For each recording, the best score among its first motifs."""
        scored = self.scores(run)
        return scored and [max(getattr(each, measure) for each in own[:top]) for own in scored]

    def mean(self, run: Run, measure: str) -> float | None:
        values = self.values(run, measure)
        return fmean(values) if values else None

    def pair(self, run: Run) -> str:
        return _pair(*(self.mean(run, measure) for measure in _MEASURES))


def write_report(cases: Sequence[Case], cache: Cache, docs: Path) -> str:
    """Rewrite the generated parts of accuracy.md and its plots, and return the main tables."""
    results = _Results(cases, cache)
    tables = {
        "hands-off": _hands_off(results),
        "methods": _methods(results),
        "recordings": _by_recording(results, {TITLES[m]: Run(m) for m in TITLES}),
        "distances": _by_recording(
            results, {title: Run("paper", distance) for distance, title in DISTANCES.items()}
        ),
        "distances-auto": _table(
            ["", *DISTANCES.values()],
            [[TITLES["auto"], *(results.pair(Run("auto", distance)) for distance in DISTANCES)]],
        ),
        "noise": _table(
            ["method", *(f"{noise:g} σ" for noise in NOISE)],
            ([TITLES[m], *(results.pair(Run(m, noise=noise)) for noise in NOISE)] for m in TITLES),
        ),
    }
    page = docs / "accuracy.md"
    text = page.read_text(encoding="utf-8")
    page.write_text(_BLOCK.sub(lambda m: f"{m[1]}{tables[m[2]]}\n{m[3]}", text), encoding="utf-8")

    images = docs / "images"
    images.mkdir(exist_ok=True)
    _save(_bars(results, {TITLES[m]: Run(m) for m in TITLES}), images / "accuracy-methods.svg")
    by_distance = {title: Run("paper", distance) for distance, title in DISTANCES.items()}
    _save(_bars(results, by_distance), images / "accuracy-distances.svg")
    _save(_noise_lines(results), images / "accuracy-noise.svg")
    return f"{tables['methods']}\n\n{tables['hands-off']}"


def _pair(first: float | None, second: float | None, digits: int = 2) -> str:
    return "–" if first is None or second is None else f"{first:.{digits}f} / {second:.{digits}f}"


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---", *["--:"] * (len(header) - 1)], *rows]
    return "\n".join(
        "| " + " | ".join(cell.replace("*", r"\*") for cell in row) + " |" for row in lines
    )


def _methods(results: _Results) -> str:
    rows = []
    for method, title in TITLES.items():
        precision, recall = (results.values(Run(method), measure) for measure in _MEASURES)
        ours = ["–", "–"]
        if precision and recall:
            ours = [_pair(average(precision), average(recall), 3) for average in (fmean, median)]
        rows.append([title, *ours, _pair(*_PUBLISHED.get(method, (None, None)), 3)])
    return _table(["precision / recall", "mean", "median", "mean in the paper"], rows)


def _columns(
    results: _Results, columns: Mapping[str, tuple[list[float] | None, list[float] | None]]
) -> str:
    """A row for each recording and one for the mean, with a pair of scores in each cell."""
    cells = [
        [*map(_pair, first, second), _pair(fmean(first), fmean(second), 3)]
        if first and second
        else ["–"] * (len(results.cases) + 1)
        for first, second in columns.values()
    ]
    names = [*(case.name for case in results.cases), "mean"]
    return _table(["recording", *columns], zip(names, *cells, strict=True))


def _by_recording(results: _Results, runs: Mapping[str, Run]) -> str:
    columns = {
        title: (results.values(run, "precision"), results.values(run, "recall"))
        for title, run in runs.items()
    }
    return _columns(results, columns)


def _hands_off(results: _Results) -> str:
    columns = {}
    for method in OURS:
        run = Run(method, hands_off=True)
        for top, words in ((1, "first"), (3, "top 3")):
            scores = results.values(run, "f1", top), results.values(run, "coverage", top)
            columns[f"{TITLES[method]}, {words}"] = scores
    return _columns(results, columns)


def _panels(height: float) -> tuple[Figure, Sequence]:
    figure = Figure(figsize=(9, height), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    for panel, measure in zip(panels, _MEASURES, strict=True):
        panel.set_title(f"Mean {measure}", loc="left", fontsize=11)
        panel.spines[["top", "right"]].set_visible(False)
    return figure, panels


def _bars(results: _Results, runs: Mapping[str, Run]) -> Figure:
    figure, panels = _panels(0.8 + 0.3 * len(runs))
    for panel, measure in zip(panels, _MEASURES, strict=True):
        means = [results.mean(run, measure) for run in runs.values()]
        colours = [_COLOURS[run.method] for run in runs.values()]
        bars = panel.barh(list(runs), [mean or 0 for mean in means], color=colours)
        panel.bar_label(bars, ["" if mean is None else f"{mean:.2f}" for mean in means], padding=3)
        panel.set(xlim=(0, 1.05), ylim=(len(runs) - 0.4, -0.6))
    return figure


def _noise_lines(results: _Results) -> Figure:
    figure, panels = _panels(3.4)
    for panel, measure in zip(panels, _MEASURES, strict=True):
        for (method, title), marker in zip(TITLES.items(), "osD^v<>P", strict=True):
            means = {noise: results.mean(Run(method, noise=noise), measure) for noise in NOISE}
            known = {noise: mean for noise, mean in means.items() if mean is not None}
            style = {"marker": marker, "markersize": 4, "color": _COLOURS[method], "label": title}
            panel.plot(list(known), list(known.values()), **style)
        panel.set(ylim=(0, 1), xlabel="Noise, in each channel's σ")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right", frameon=False)
    return figure


def _save(figure: Figure, path: Path) -> None:
    # The same numbers give the same bytes, so that a rerun shows only real changes.
    with matplotlib.rc_context({"svg.hashsalt": "lama", "svg.fonttype": "none"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
