"""Results for other programs and other people: JSON, CSV, WAV clips and an HTML report."""

from lama.exports.clips import write_clips
from lama.exports.command import find_command
from lama.exports.records import result_dict, result_json, summary_dict, summary_json
from lama.exports.report import report_html
from lama.exports.tables import result_csv, summary_csv

__all__ = [
    "find_command",
    "report_html",
    "result_csv",
    "result_dict",
    "result_json",
    "summary_csv",
    "summary_dict",
    "summary_json",
    "write_clips",
]
