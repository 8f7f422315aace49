"""Which format a file is in, told by its content first and by its name second."""

import re
from os import PathLike
from pathlib import Path

from lama.errors import ReadError
from lama.readers.files import ZIP_MAGIC, check_file, open_zip, read_head
from lama.readers.options import OPTIONS, Option
from lama.text.decoding import decode_text, peek_text

_SOUND_SUFFIXES = (
    *(".wav", ".flac", ".mp3", ".ogg", ".oga", ".opus", ".m4a", ".aac", ".aif", ".aiff", ".caf"),
    *(".au", ".w64", ".wma", ".amr", ".ac3", ".wv", ".mka", ".webm", ".mp4", ".mov", ".mkv"),
    *(".avi", ".m4v", ".3gp", ".wmv", ".mpg", ".mts"),
)

_SOUND_MAGIC = re.compile(
    rb"RIF[FX]....(WAVE|AVI )|RF64|BW64|riff\x2e\x91|fLaC[\x00\x80]|OggS\x00|ID3[\x02-\x04]"
    rb"|FORM....AIF|caff\x00|\.snd\x00|\x1a\x45\xdf\xa3|\x00...(ftyp|moov|mdat|wide)"
    rb"|\x30\x26\xb2\x75|#!AMR|wvpk|\xff[\xe2\xe3\xf0-\xfd]",
    re.DOTALL,
)
_FOREIGN = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"MThd": "a MIDI score, which holds no sound",
    b"\x89HDF": "an HDF5 file",
    b"MATLAB ": "a MATLAB file",
    b"Kaydara FBX": "an FBX scene",
    b"SQLite format": "a database",
    b"\x80\x04\x95": "a Python pickle, which is never opened as it can run code",
    b"\x80\x05\x95": "a Python pickle, which is never opened as it can run code",
}
_TEXT_FORMATS = {
    "bvh": re.compile(r"\A\s*(HIERARCHY\s+)ROOT\s|^\s*HIERARCHY\s*$", re.I | re.M),
    "trc": re.compile(r"\A\s*\"?PathFileType", re.I),
    "asf": re.compile(r"^\s*:(bonedata|root)\s*$", re.I | re.M),
    "amc": re.compile(r"^\s*:FULLY-SPECIFIED|^\s*\d+\s*\n\s*root[ \t]", re.I | re.M),
}


def format_of(path: Path) -> str:
    """The name of the file's format, as `Option.formats` spells it. Raises ReadError."""
    check_file(path)
    suffix = path.suffix.lower()
    head = read_head(path, unpack=False)
    if _SOUND_MAGIC.match(head):
        return "audio"
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        return "workbook"
    if head.startswith(ZIP_MAGIC):
        with open_zip(path) as archive:
            names = archive.namelist()
        if any(name.startswith("xl/") or name == "content.xml" for name in names):
            return "workbook"
        if any(name.endswith(".npy") for name in names):
            return "numpy"
    if head.startswith(b"PAR1") and b"\x00" in head:
        return "parquet"
    packed, head = head, read_head(path)
    if head.startswith(b"\x93NUMPY"):
        return "numpy"
    if head[1:2] == b"\x50" and 0 < head[0] < 32 and b"\x00\x00" in head[:512]:
        return "c3d"
    if packed != head and _SOUND_MAGIC.match(head):
        raise ReadError(f"{path.name} holds packed sound; unpack it and open the sound file.")
    for magic, what in _FOREIGN.items():
        if head.startswith(magic):
            raise ReadError(f"{path.name} is {what}; export it as WAV, BVH, C3D or CSV.")
    text = peek_text(head)
    for name, pattern in _TEXT_FORMATS.items():
        if pattern.search(text):
            return name
    if suffix in _SOUND_SUFFIXES:
        return "audio"
    return suffix[1:] if suffix in (".amc", ".asf", ".bvh", ".c3d", ".trc") else "text"


def is_skeleton(path: str | PathLike[str]) -> bool:
    """Whether this is an ASF skeleton, which belongs beside an AMC take."""
    try:
        return format_of(Path(path)) == "asf"
    except ReadError:
        return False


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
        name = format_of(Path(path))
    except ReadError:
        return ()
    return tuple(option for option in OPTIONS.values() if name in option.formats)
