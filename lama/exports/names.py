"""The names of exported files."""

from lama.recording import Recording
from lama.text.file_names import safe_stem


def file_stem(recording: Recording) -> str:
    """The recording's name without its suffix, safe as part of a file name on any system."""
    return safe_stem(recording.name)
