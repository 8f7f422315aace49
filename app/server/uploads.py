"""Uploaded files on disk: where they go, and when they are removed."""

from __future__ import annotations

import logging
import os
import re
import secrets
import shutil
import time
import unicodedata
import zipfile
import zlib
from collections import Counter
from contextlib import suppress
from pathlib import Path

from lama import ReadError, StoreError
from lama.labels.store.home import content_key, data_folder
from lama.labels.store.store import Store
from lama.readers.limits import MAX_FILE_BYTES, size_text

__all__ = ["SPARE_BYTES", "Uploads", "safe_name"]

# Labels must still find room on the disk after an upload.
SPARE_BYTES = 64 * 2**20
_DEEPEST = 16
_KEPT_RECORDINGS = 20
_KEPT_COLLECTIONS = 8
_GRACE_SECONDS = 3600
_NAME_BYTES = 200
_FOLDER = re.compile(r"[0-9a-f]{16}")
_FORBIDDEN = re.compile(r"[\x00-\x1f\x7f\ud800-\udfff]")
_FORBIDDEN_ON_WINDOWS = re.compile(r'[<>:"|?*]')
_HIDDEN = re.compile(r"\.[^.]|__MACOSX")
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

    def path(self, drop: str, name: str, folder: str = "") -> Path:
        """Where a file of this drop belongs. No argument can lead out of the drop's folder."""
        if not _FOLDER.fullmatch(drop):
            raise ValueError(f"{drop!r} does not name a drop.")
        return _below(self.folder / drop, folder) / safe_name(name)

    def unpack(self, archive: Path) -> Path:
        """The folder with a zip's files. It is a drop like any other, named after its content."""
        folder = self.folder / content_key(archive)[:16]
        if folder.is_dir():
            folder.touch()
            return folder
        draft = self.folder / secrets.token_hex(8)
        try:
            draft.mkdir(mode=0o700, parents=True)
            with zipfile.ZipFile(archive) as packed:
                self._extract(packed, draft, archive.name)
            draft.rename(folder)
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
            raise ReadError(
                f"{archive.name} cannot be unpacked: it is damaged, locked or packed in an unusual "
                "way. Unpack it yourself, and open the folder."
            ) from error
        except OSError as error:
            if not folder.is_dir():
                cause = error.strerror or error
                raise ReadError(f"{archive.name} cannot be unpacked: {cause}.") from error
        finally:
            shutil.rmtree(draft, ignore_errors=True)
        return folder

    def _extract(self, packed: zipfile.ZipFile, folder: Path, name: str) -> None:
        members = [member for member in packed.infolist() if not member.is_dir()]
        # No member gives more than the size that it states.
        size = sum(member.file_size for member in members)
        if size > min(self.limit, shutil.disk_usage(folder).free - SPARE_BYTES):
            raise ReadError(
                f"{name} unpacks to {size_text(size)}, which is over the limit or the room on the "
                "disk. Unpack it yourself, and run `lama` on the folder."
            )
        for member in members:
            *folders, last = re.split(r"[/\\]", member.filename)
            if not any(map(_HIDDEN.match, (*folders, last))):
                path = _below(folder, "/".join(folders)) / safe_name(last)
                path.parent.mkdir(parents=True, exist_ok=True)
                with packed.open(member) as source, path.open("xb") as target:
                    shutil.copyfileobj(source, target)

    def hold(self, drop: str) -> None:
        """Keep a drop while a tab uses it."""
        self._held[drop] += 1

    def release(self, drop: str) -> None:
        """Undo one `hold`."""
        self._held -= Counter([drop])

    def sweep(self) -> None:
        """Remove the drops that no tab holds and no recent recording or collection needs."""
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
    collections = store.collections.recent(_KEPT_COLLECTIONS)
    files = {member.path for collection in collections for member in collection.members}
    # The files of a collection, opened one after another, must not push all else out.
    alone = [it for it in store.recent(_KEPT_RECORDINGS + len(files)) if it.path not in files]
    for recent in alone[:_KEPT_RECORDINGS]:
        files.add(recent.path)
        if skeleton := store.options(recent.key).get("skeleton"):
            files.add(Path(skeleton))
    return {folder for file in files for folder in file.resolve().parents}


def _below(root: Path, folder: str) -> Path:
    names = [name for name in re.split(r"[/\\]", folder) if name.strip(" .")]
    return root.joinpath(*map(safe_name, names[:_DEEPEST]))


def _idle_seconds(drop: Path) -> float:
    return time.time() - max(path.stat().st_mtime for path in (drop, *drop.iterdir()))
