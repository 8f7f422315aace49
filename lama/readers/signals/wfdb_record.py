"""WFDB records, as PhysioNet publishes them: a header, signal files and annotation files."""

import glob
import re
import warnings
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import wfdb

from lama.errors import LamaError, ReadError
from lama.readers import limits
from lama.readers.reading import Reading
from lama.readers.signals.channels import Signal, aligned
from lama.readers.signals.wfdb_annotations import read_annotations
from lama.recording import Annotation, Recording

_DAMAGED = "it is not a whole WFDB record; copy its files again."
_BITS: dict[str, int | Fraction] = {
    "8": 8,
    "80": 8,
    "16": 16,
    "61": 16,
    "160": 16,
    "24": 24,
    "32": 32,
    "212": 12,
}
_BITS |= {"310": Fraction(32, 3), "311": Fraction(32, 3)}
_OTHERS = (".hea", ".csv", ".txt", ".json", ".edf", ".wav", ".npy", ".npz", ".png", ".pdf")
_MOST_HEADER_BYTES = 2**24


def read(reading: Reading) -> Recording:
    """Read the record that this header, signal file or annotation file belongs to."""
    if (header := reading.path.with_suffix(".hea")).is_file():
        reading.path = header
    else:
        raise reading.error("it is a WFDB header, whose name must end in .hea; rename it.")
    # The library opens files through fsspec, to which :: chains other places on.
    if "::" in (name := str(header.absolute().with_suffix(""))):
        raise reading.error('its path holds "::", which the WFDB library cannot open; rename it.')
    limits.check_size(reading.name, header.stat().st_size, _MOST_HEADER_BYTES)
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            length = _length(wfdb.rdheader(name), reading)
            record = wfdb.rdrecord(name, sampto=length, smooth_frames=False)
    except (LamaError, MemoryError):
        raise
    except FileNotFoundError as error:
        raise _missing(Path(error.filename or "a file").name, reading) from None
    except Exception:  # the library raises bare ones
        raise reading.error(_DAMAGED) from None
    if not 0 < record.fs < 1e9:
        raise reading.error(_DAMAGED)
    parts = zip(record.sig_name, record.samps_per_frame, record.e_p_signal, strict=True)
    signals = [Signal.of(name or "", record.fs * per, values) for name, per, values in parts]
    recording = aligned(signals, reading)
    seconds = record.sig_len / record.fs
    annotations = _annotations(header, record.fs, seconds, recording.duration / seconds)
    return replace(recording, origin=record.base_datetime, annotations=annotations)


def companions(path: Path) -> list[Path]:
    """For a header: the files that it names, and those of the same name, such as annotations."""
    if path.suffix != ".hea":
        return []
    found = set(_namesakes(path))
    for name in _first_words(path):
        segment = path.with_name(f"{name}.hea")
        if segment.is_file() and segment != path:
            found |= {segment, *(path.with_name(file) for file in _first_words(segment))}
        found.add(path.with_name(name))
    return sorted(file for file in found if file.is_file() and file != path)


def _first_words(header: Path) -> list[str]:
    """The signal files or the segments that a header names."""
    with header.open("rb") as file:
        text = file.read(_MOST_HEADER_BYTES).decode("ascii", "ignore")
    return re.findall(r"^[ \t]*(\w[-\w.]*)(?:/\d+)?[ \t]+\d", text, re.M)[1:]


def _namesakes(header: Path) -> list[Path]:
    """Files of the record's name, but for those that other programs made of it."""
    files = header.parent.glob(f"{glob.escape(header.stem)}.*")
    return sorted(f for f in files if f.stem == header.stem and f.suffix.lower() not in _OTHERS)


def _missing(name: str, reading: Reading) -> ReadError:
    return reading.error(
        f"it is the header of a WFDB record, whose {name} is missing; "
        "put it in the same folder, or drop the record's files together."
    )


def _length(header: Any, reading: Reading) -> int | None:
    """The samples to read: fewer than the header says, if a signal file is cut short."""
    if not header.n_sig:
        raise reading.error("this WFDB record holds no signals.")
    stated, most = header.sig_len, max(getattr(header, "samps_per_frame", None) or [1])
    bits: defaultdict[tuple[str, int], Fraction] = defaultdict(Fraction)
    if not isinstance(header, wfdb.MultiRecord):
        for file, form, per, offset in zip(
            header.file_name, header.fmt, header.samps_per_frame, header.byte_offset, strict=True
        ):
            if not reading.path.with_name(file).is_file():
                raise _missing(file, reading)
            bits[file, offset or 0] += _BITS.get(form, 0) * per
    held = [
        8 * (reading.path.with_name(file).stat().st_size - offset) // size
        for (file, offset), size in bits.items()
        if size
    ]
    length = min([*held, stated] if stated else held, default=0)
    limits.check_shape(reading.name, header.n_sig, length * most)
    if stated and length < stated:
        reading.note(f"The record is cut short: it holds {length:,} of {stated:,} samples.")
        return length
    return None


def _annotations(header: Path, rate: float, seconds: float, scale: float) -> tuple[Annotation, ...]:
    """Those of every annotator. Where there are several, all but the reference are named.

    `scale` keeps them with their samples under a rate of the user's.
    """
    signals = _first_words(header)
    files = [path for path in _namesakes(header) if path.name not in signals and path.is_file()]
    found = {path.suffix[1:]: it for path in files if (it := read_annotations(path, rate, seconds))}
    return tuple(
        Annotation(
            scale * it.start,
            scale * it.end,
            it.name if len(found) == 1 or annotator == "atr" else f"{annotator}: {it.name}",
        )
        for annotator, annotations in found.items()
        for it in annotations
    )
