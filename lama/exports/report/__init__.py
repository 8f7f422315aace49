"""A result as one HTML file that needs no network and runs no script."""

from lama.exports.report.page import report_html

__all__ = ["report_html"]
