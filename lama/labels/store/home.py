"""Where saved work lives, and the key that ties it to a recording."""

from __future__ import annotations

import hashlib
import os
import re
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

import platformdirs

from lama.errors import ReadError
from lama.labels.label import valid_text

if TYPE_CHECKING:
    from lama.recording import Recording

_UPLOAD = re.compile(r"[/\\](uploads[/\\][0-9a-f]{16}(?:[/\\].+)?)\Z", re.DOTALL)


def data_folder() -> Path:
    """The user's data folder, or `LAMA_HOME` where that is set. It may not exist yet."""
    if home := os.environ.get("LAMA_HOME"):
        return Path(home).expanduser().absolute()
    return platformdirs.user_data_path("lama-explorer", appauthor=False)


def relocated(stored: bytes | str, folder: Path) -> Path:
    """A remembered path. An upload is looked for in the data folder as it is now, which may have
    been moved, or copied from another system."""
    text = os.fsdecode(stored)
    if upload := _UPLOAD.search(text):
        here = folder.joinpath(*re.split(r"[/\\]", upload[1]))
        if os.path.exists(here):  # noqa: PTH110
            return here
    return Path(text)


def content_key(path: str | os.PathLike[str]) -> str:
    """A hash of the file's bytes: the same under any name and in any folder."""
    file = Path(path).absolute()
    try:
        status = file.stat()
        return _digest(file, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    except OSError as error:
        raise ReadError(f"Cannot read {file.name}: {error.strerror or error}.") from error


def recording_key(recording: Recording) -> str:
    """`content_key` of the recording's file, or a hash of its values where it has no file."""
    if recording.path is not None:
        return content_key(recording.path)
    digest = hashlib.sha256(repr(recording.values.shape).encode())
    for row in recording.values:
        digest.update(row.tobytes())
    return digest.hexdigest()


def owner_of(recording: Recording) -> str:
    """What its labels are kept under: its key, a slash, and its sheet or array if it has one."""
    # The reader's word and not the user's, who may give one sheet by its name or its number.
    part = next((str(guess.value) for guess in recording.guesses if guess.option == "sheet"), "")
    return valid_text(f"{recording_key(recording)}/{part}")


@lru_cache(maxsize=256)
def _digest(file: Path, *_version: int) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
