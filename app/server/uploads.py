"""Uploaded files on disk: where they go, and when they are removed."""

from __future__ import annotations

import logging
import os
import re
import shutil
import time
import unicodedata
from collections import Counter
from contextlib import suppress
from pathlib import Path

from lama import StoreError
from lama.labels.store.home import data_folder
from lama.labels.store.store import Store
from lama.readers.limits import MAX_FILE_BYTES

__all__ = ["Uploads", "safe_name"]


_KEPT_RECORDINGS = 20
_GRACE_SECONDS = 3600
_NAME_BYTES = 200
_FOLDER = re.compile(r"[0-9a-f]{16}")
_FORBIDDEN = re.compile(r"[\x00-\x1f\x7f\ud800-\udfff]")
_FORBIDDEN_ON_WINDOWS = re.compile(r'[<>:"|?*]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)\s*(\.|$)", re.IGNORECASE)

_log = logging.getLogger(__name__)


def safe_name(name: str, *, windows: bool = os.name == "nt") -> str:
    """A plain file name that this system accepts, as close to `name` as can be."""
    last = re.split(r"[/\\]", unicodedata.normalize("NFC", name))[-1]
    clean = _FORBIDDEN.sub("_", last).strip(" .") or "upload"
    if windows:
        clean = "_" * bool(_DEVICE.match(clean)) + _FORBIDDEN_ON_WINDOWS.sub("_", clean)
    if len(clean.encode()) > _NAME_BYTES:
        suffix = "".join(Path(clean).suffixes[-2:])[-16:]
        room = _NAME_BYTES - len(suffix.encode())
        clean = clean.encode()[:room].decode(errors="ignore") + suffix
    return clean


class Uploads:
    """One folder per drop, so that a take, its skeleton and its labels lie side by side."""

    def __init__(self, folder: Path | None = None, *, limit: int = MAX_FILE_BYTES) -> None:
        self.folder = folder or data_folder() / "uploads"
        self.limit = limit
        self._held: Counter[str] = Counter()

    def path(self, drop: str, name: str) -> Path:
        """Where a file of this drop belongs. Neither argument can lead out of the folder."""
        if not _FOLDER.fullmatch(drop):
            raise ValueError(f"{drop!r} does not name a drop.")
        return self.folder / drop / safe_name(name)

    def hold(self, drop: str) -> None:
        """Keep a drop while a tab uses it."""
        self._held[drop] += 1

    def release(self, drop: str) -> None:
        """Undo one `hold`."""
        self._held -= Counter([drop])

    def sweep(self) -> None:
        """Remove the drops that no tab holds and no recent recording needs."""
        try:
            drops = [path for path in self.folder.iterdir() if _FOLDER.fullmatch(path.name)]
            needed = _needed_folders()
        except FileNotFoundError:
            return
        except (OSError, StoreError) as error:
            _log.warning("Old uploads were not removed: %s", error)
            return
        for drop in drops:
            with suppress(OSError):
                if drop.name in self._held:
                    # Another server on the same folder knows our tabs only by this.
                    drop.touch()
                elif drop.resolve() not in needed and _idle_seconds(drop) > _GRACE_SECONDS:
                    shutil.rmtree(drop)


def _needed_folders() -> set[Path]:
    store = Store()
    folders = set()
    for recent in store.recent(limit=_KEPT_RECORDINGS):
        folders.add(recent.path.resolve().parent)
        if skeleton := store.options(recent.key).get("skeleton"):
            folders.add(Path(skeleton).resolve().parent)
    return folders


def _idle_seconds(drop: Path) -> float:
    return time.time() - max(path.stat().st_mtime for path in (drop, *drop.iterdir()))
