"""Which format a file is in, told by its content first and by its name second."""

import re
from contextlib import suppress
from importlib import import_module
from os import PathLike
from pathlib import Path

from lama.errors import ReadError
from lama.readers.files import ZIP_MAGIC, check_file, open_zip, read_head
from lama.readers.formats.foreign import FOREIGN, Foreign
from lama.readers.formats.registry import FORMATS, Format
from lama.readers.options import OPTIONS, Option
from lama.text.decoding import decode_text, is_text, peek_text

_KNOWN: tuple[Format | Foreign, ...] = (*FORMATS.values(), *FOREIGN)


def format_of(path: Path) -> str:
    """The key in `FORMATS` of the file's format. Raises ReadError for one that is not read."""
    check_file(path)
    found, packed = _identify(path)
    if isinstance(found, Foreign):
        raise ReadError(f"{path.name} is {found.title}; {found.remedy}.")
    if packed and not found.packable:
        raise ReadError(
            f"{path.name} holds a packed file ({found.title}); unpack it and open that."
        )
    return found.key


def _identify(path: Path) -> tuple[Format | Foreign, bool]:
    raw, suffix = read_head(path, unpack=False), path.suffix.lower()
    # The samples and the annotations of a WFDB record can start with any bytes at all.
    in_record = suffix != ".hea" and path.with_suffix(".hea").is_file()
    if in_record and suffix in (".dat", ".mat", ".atr"):
        return FORMATS["wfdb"], False
    if raw.startswith(ZIP_MAGIC):
        with open_zip(path) as archive:
            names = archive.namelist()
        for known in _KNOWN:
            if known.member and any(re.fullmatch(known.member, name) for name in names):
                return known, False
    head = read_head(path)
    text = peek_text(head)
    by_magic = (k for k in _KNOWN if k.magic and re.match(k.magic, head, re.DOTALL))
    by_text = (k for k in _KNOWN if k.text and re.search(k.text, text, re.I | re.M))
    if found := next(by_magic, None) or next(by_text, None):
        return found, head != raw
    if not is_text(text):
        if foreign := next((f for f in FOREIGN if suffix in f.suffixes.split()), None):
            return foreign, False
        if in_record:
            return FORMATS["wfdb"], False
    named = (f for f in FORMATS.values() if f.by_name and suffix in f.suffixes.split())
    return next(named, FORMATS["text"]), False


def is_skeleton(path: str | PathLike[str]) -> bool:
    """Whether this is an ASF skeleton, which belongs beside an AMC take."""
    try:
        return format_of(Path(path)) == "asf"
    except ReadError:
        return False


def companions(path: str | PathLike[str]) -> list[Path]:
    """The files beside a recording that are read with it, and are no recordings of their own."""
    with suppress(ReadError, OSError):
        form = FORMATS[format_of(Path(path))]
        if form.has_companions:
            return import_module(f"lama.readers.{form.module}").companions(Path(path))
    return []


def first_lines(path: str | PathLike[str], count: int = 40, width: int = 200) -> list[str]:
    """The top of a text file as it stands, to look at; empty if it cannot be read."""
    try:
        head = read_head(Path(path), 2**18)
        text = decode_text(head, "").text
    except ReadError:
        return []
    return [line[:width] for line in text.split("\n", count)[:count]]


def options_for(path: str | PathLike[str]) -> tuple[Option, ...]:
    """The options that apply to this file; none if it is in no format that can be read."""
    try:
        form = FORMATS[format_of(Path(path))]
    except ReadError:
        return ()
    return tuple(filter(form.accepts, OPTIONS.values()))
