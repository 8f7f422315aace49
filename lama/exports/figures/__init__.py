"""A result as HoloViews objects. No other part of the library imports HoloViews."""

from lama.exports.figures.result import Figures, figures

__all__ = ["Figures", "figures"]
