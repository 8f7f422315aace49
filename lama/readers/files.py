"""A file's bytes: checked, unpacked and bounded."""

import bz2
import gzip
import lzma
import stat
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedIOBase, BufferedReader
from pathlib import Path
from typing import IO

from lama.errors import ReadError
from lama.readers import limits
from lama.text.decoding import Text, decode_text

ZIP_MAGIC = b"PK\x03\x04"
_PIECE = 2**24
_UNPACKING_ERRORS = (
    EOFError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    NotImplementedError,
    RuntimeError,  # what zipfile raises for a password
    ValueError,
)


def check_file(path: Path) -> None:
    """Refuse what is missing, empty, too large or not a plain file."""
    try:
        status = path.stat()
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise ReadError(f"There is no file {path}; check the name and the folder.") from None
    except OSError as error:
        raise ReadError(f"{path.name} cannot be opened: {error.strerror}.") from None
    if stat.S_ISDIR(status.st_mode):
        raise ReadError(f"{path} is a folder; choose a file inside it.")
    if not stat.S_ISREG(status.st_mode):
        raise ReadError(f"{path} is a pipe or a device; save its content to a file and open that.")
    if not status.st_size:
        raise ReadError(f"{path.name} is empty; save or export it again.")
    limits.check_size(path.name, status.st_size, limits.MAX_FILE_BYTES)


def read_head(path: Path, size: int = 8192, *, unpack: bool = True) -> bytes:
    """The first bytes of a file, or of the one file packed inside it."""
    with _opened(path, unpack) as stream:
        return stream.read(size)


def read_bytes(path: Path, *, limit: int | None = None, lined: bool = False) -> bytes:
    """A file's whole content, unpacked if it is gzip, bzip2, xz or a zip of one file.

    The limits on lines are applied while a `lined` file is being unpacked.
    """
    packed = path.stat().st_size
    limits.check_size(path.name, packed, limit)
    with _opened(path, unpack=True) as stream:
        if isinstance(stream, BufferedReader):
            return stream.read()
        # Measure before keeping anything, so that a file past the limit never fills the memory.
        size = lines = unbroken = 0
        while piece := stream.read(_PIECE):
            size += len(piece)
            limits.check_unpacked(path.name, size, packed, limit)
            if lined:
                ends = piece.count(b"\n") or piece.count(b"\r")
                lines, unbroken = lines + ends, 0 if ends else unbroken + len(piece)
                limits.check_rows(path.name, lines)
                limits.check_line(path.name, unbroken)
            if size == len(piece) < _PIECE:
                return piece
        stream.seek(0)
        return stream.read(size)


def read_text(path: Path, *, encoding: str | None = None, limit: int | None = None) -> Text:
    """Read a text file of at most `limit` bytes after unpacking. Raises ReadError.

    A file with a limit of its own, such as JSON, may have lines of any length.
    """
    check_file(path)
    return decode_text(
        read_bytes(path, limit=limit, lined=limit is None), path.name, encoding=encoding
    )


@contextmanager
def open_zip(path: Path) -> Iterator[zipfile.ZipFile]:
    """A zip archive whose members are within the limit on unpacked size."""
    with _explained(path), zipfile.ZipFile(path) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.check_unpacked(path.name, size, path.stat().st_size)
        yield archive


@contextmanager
def _opened(path: Path, unpack: bool) -> Iterator[IO[bytes] | BufferedIOBase]:
    with _explained(path), path.open("rb") as raw:
        magic = raw.read(10) if unpack else b""
        raw.seek(0)
        if magic.startswith(b"\x1f\x8b"):
            yield gzip.GzipFile(fileobj=raw)
        elif magic.startswith(b"BZh") and magic[4:] == b"1AY&SY":
            yield bz2.BZ2File(raw)
        elif magic.startswith(b"\xfd7zXZ\x00"):
            with lzma.LZMAFile(raw) as stream:
                yield stream
        elif magic.startswith(ZIP_MAGIC):
            with open_zip(path) as archive, archive.open(_only_member(archive, path)) as member:
                yield member
        else:
            yield raw


def _only_member(archive: zipfile.ZipFile, path: Path) -> str:
    names = [
        name
        for name in archive.namelist()
        if not name.endswith("/")
        and not any(p.startswith((".", "__MACOSX")) for p in name.split("/"))
    ]
    # Phone loggers put notes on the device in a folder beside the one table.
    names = [name for name in names if "/" not in name] or names
    if len(names) != 1:
        raise ReadError(
            f"{path.name} is an archive of {len(names)} files; unpack it and open one of them."
        )
    return names[0]


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    damaged = f"{path.name} cannot be unpacked: it is cut short, damaged or locked; copy it again."
    try:
        yield
    except OSError as error:
        if error.strerror:
            raise ReadError(f"{path.name} cannot be read: {error.strerror}.") from None
        raise ReadError(damaged) from None
    except _UNPACKING_ERRORS:
        raise ReadError(damaged) from None
