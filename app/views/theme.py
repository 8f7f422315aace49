"""Colours and type, for figures and controls alike, light and dark."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from lama_assets import FOLDER

__all__ = ["FONT", "asset_text", "colours", "css_variables", "style_figure"]

FONT = "system-ui, -apple-system, 'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif"


@dataclass(frozen=True)
class Colours:
    """`paper` is behind figures and cards, and `trace` draws the channels outside the motif."""

    background: str
    paper: str
    text: str
    muted: str
    grid: str
    trace: str
    accent: str
    good: str
    bad: str


_LIGHT = Colours(
    "#f3f5f8",
    "#ffffff",
    "#1c2430",
    "#5d6878",
    "#e2e6ec",
    "#aab2be",
    "#1769aa",
    "#1b7f4d",
    "#c62f2f",
)
_DARK = Colours(
    "#11151b",
    "#1a2029",
    "#e5e9f0",
    "#9aa5b5",
    "#2d3542",
    "#687487",
    "#6cb4ee",
    "#5cc98f",
    "#f27f7f",
)


def colours(dark: bool) -> Colours:
    """The colours of one theme."""
    return _DARK if dark else _LIGHT


def css_variables(dark: bool) -> dict[str, str]:
    """The same colours for style sheets. They reach into every component."""
    colour = colours(dark)
    return {
        "--lama-bg": colour.background,
        "--lama-paper": colour.paper,
        "--lama-text": colour.text,
        "--lama-muted": colour.muted,
        "--lama-line": colour.grid,
        "--lama-edge": f"color-mix(in srgb, {colour.trace} 65%, {colour.paper})",
        "--lama-accent": colour.accent,
        "--lama-hover": f"color-mix(in srgb, {colour.accent} 10%, transparent)",
        "--lama-good": colour.good,
        "--lama-bad": colour.bad,
        "--lama-font": FONT,
    }


def asset_text(name: str) -> str:
    """A script or style sheet from the assets."""
    return (FOLDER / name).read_text(encoding="utf-8")


def style_figure(figure: Any, dark: bool) -> None:
    """Give a Bokeh figure the page's look. Call it again when the theme changes."""
    colour = colours(dark)
    figure.update(background_fill_color=None, border_fill_color=None, outline_line_color=None)
    for axis in figure.axis:
        axis.update(
            axis_line_color=colour.grid,
            major_tick_line_color=colour.grid,
            minor_tick_line_color=None,
            major_tick_in=0,
            major_tick_out=4,
            major_label_text_color=colour.muted,
            major_label_text_font=FONT,
            major_label_text_font_size="11px",
            axis_label_text_color=colour.muted,
            axis_label_text_font=FONT,
            axis_label_text_font_size="11px",
            axis_label_text_font_style="normal",
            axis_label_standoff=2,
        )
    for grid in figure.grid:
        grid.update(grid_line_color=colour.grid, grid_line_alpha=0.7)
