"""File names made from users' text."""

import re
from pathlib import PurePosixPath

_UNSAFE = re.compile(r'[\x00-\x1f\x7f/\\:*?"<>|\ud800-\udfff]+')
_MOST_BYTES = 120


def safe_stem(name: str) -> str:
    """A name without its suffix, safe as part of a file name on any system."""
    stem = PurePosixPath(_UNSAFE.sub("_", name)).stem
    return stem.encode()[:_MOST_BYTES].decode(errors="ignore").strip(". ") or "recording"
