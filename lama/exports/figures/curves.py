"""The EF and the AU-EF."""

from __future__ import annotations

import holoviews as hv

from lama.exports.charts import Chart
from lama.exports.figures.common import INK, TRACE, sized, stroked, styled


def curve_figure(chart: Chart, colour: str) -> hv.Overlay:
    """The curve, with diamonds on its marked points and a ring on the motif."""
    axes = (
        hv.Dimension(chart.name, label=chart.across),
        hv.Dimension(f"{chart.name}_y", label=chart.up),
    )
    layers = [
        stroked(hv.Curve((chart.xs, chart.ys), *axes), TRACE, 1.5),
        styled(hv.Scatter((chart.xs, chart.ys), *axes), {"size": 4}, {"s": 8}, color=TRACE),
        styled(
            hv.Scatter((chart.xs[chart.marked], chart.ys[chart.marked]), *axes),
            {"marker": "diamond", "size": 12},
            {"marker": "D", "s": 25},
            color=INK,
        ),
        styled(
            hv.Scatter([chart.ring] if chart.ring else [], *axes),
            {"size": 17, "fill_color": None, "line_color": colour, "line_width": 2.5},
            {"s": 160, "facecolors": "none", "edgecolors": colour, "linewidth": 2},
        ),
    ]
    for x in chart.scales.values():
        dashed = {"line_dash": "dashed"}, {"linestyle": "dashed"}
        layers.append(stroked(styled(hv.VLine(x), *dashed), TRACE, 1))
    title = "\n".join(filter(None, (chart.title, chart.remark)))
    figure = sized(hv.Overlay(layers), 400, 220, title=title, padding=0.08)
    if not chart.logarithmic:
        return figure
    rounds = (digit * 10.0**power for power in range(-4, 9) for digit in (1, 2, 5))
    ticks = [(x, f"{x:g}") for x in rounds if chart.xs[0] <= x <= chart.xs[-1]]
    return styled(figure, {}, {"aspect": "auto", "fig_inches": (4.6, 2.8)}, logx=True, xticks=ticks)
