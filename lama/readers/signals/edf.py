"""EDF and BDF, with the annotations and the interruptions of EDF+."""

import re
import warnings
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

import edfio
import numpy as np

from lama.errors import ParameterError
from lama.readers.files import read_bytes, read_head
from lama.readers.reading import Reading, counted
from lama.readers.signals.channels import Floats, Signal, aligned
from lama.recording import Annotation, Recording

_DAMAGED = "it is not a whole EDF or BDF file; copy or export it again."
_NOTES = (b"EDF Annotations", b"BDF Annotations")
_TIMED_NOTE = re.compile(rb"([-+]\d{1,12}(?:\.\d*)?)(?:\x15(\d{1,12}(?:\.\d*)?))?\x14([^\x00]*)")
_START = slice(168, 184)
_SHARED_LETTERS = 6


@dataclass(frozen=True, eq=False)
class _Notes:
    """When each data record starts, and the annotations, in seconds since the header's start."""

    onsets: Floats
    annotations: list[Annotation]


def read(reading: Reading) -> Recording:
    """Read every signal. A file of annotations alone, such as a hypnogram, may lie beside it."""
    data = read_bytes(reading.path)
    if _holds_only_notes(data):
        raise reading.error("it holds annotations but no signal; open the recording beside it.")
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            parse = edfio.read_bdf if data[0] == 0xFF else edfio.read_edf
            file = parse(data, header_encoding="latin-1")
            records = file.num_data_records
            signals = [_signal(signal, records) for signal in file.signals]
            if not all(signal.rate and 0 < signal.rate < 1e9 for signal in signals):
                raise ValueError
            recording = aligned(signals, reading)
            notes, origin = _notes(data), _origin(file)
            events = [event for s in file.signals if _is_status(s) for event in _triggers(s)]
            beside = [_notes(read_bytes(path)) for path in companions(reading.path)]
    except ParameterError:
        raise
    except (ValueError, ArithmeticError, IndexError, UnboundLocalError):
        raise reading.error(_DAMAGED) from None
    if (stated := data[236:244].strip()).isdigit() and int(stated) > records:
        reading.note(f"The file is cut short: it holds {records:,} of {int(stated):,} records.")
    seconds = file.data_record_duration
    # Under a rate of the user's, each annotation stays with its samples.
    scale = recording.frames / (records * seconds) / (recording.rate or 1)
    if data[192:197] in (b"EDF+D", b"BDF+D") and len(notes.onsets) == records:
        recording = _interrupted(recording, scale * notes.onsets, reading)
    first = notes.onsets[0] if len(notes.onsets) else 0.0
    events += [
        Annotation(it.start - first, it.end - first, it.name)
        for part in (notes, *beside)
        for it in part.annotations
    ]
    moved = tuple(Annotation(scale * it.start, scale * it.end, it.name) for it in events)
    return replace(recording, origin=origin, annotations=moved)


def companions(path: Path) -> list[Path]:
    """Files of annotations alone that start at the same moment and are named much alike."""
    head = read_head(path)
    if _holds_only_notes(head):
        return []
    return [
        other
        for other in sorted(path.parent.iterdir())
        if other.name.startswith(path.stem[:_SHARED_LETTERS]) and other.suffix.lower() == ".edf"
        if other.is_file() and (theirs := read_head(other, unpack=False))[_START] == head[_START]
        if _holds_only_notes(theirs)
    ]


def _holds_only_notes(data: bytes) -> bool:
    return data[252:256].strip() == b"1" and data[256:272].strip() in _NOTES


def _is_status(signal: Any) -> bool:
    return isinstance(signal, edfio.BdfSignal) and signal.label.strip() == "Status"


def _signal(signal: Any, records: int) -> Signal:
    count = records * signal.samples_per_data_record
    unfit = "triggers, which became labels" if _is_status(signal) else ""
    return Signal(signal.label, signal.sampling_frequency, count, lambda: signal.data, unfit)


def _triggers(status: Any) -> list[Annotation]:
    """BioSemi's trigger lines are the lower 16 bits. Lines that are not wired stay high."""
    codes = status.digital & 0xFFFF
    codes = codes & ~np.bitwise_and.reduce(codes)
    onsets = np.flatnonzero((np.diff(codes, prepend=codes[0]) != 0) & (codes != 0))
    times = (onsets / status.sampling_frequency).tolist()
    return [
        Annotation(t, t, f"trigger {code}") for t, code in zip(times, codes[onsets], strict=True)
    ]


def _origin(file: Any) -> datetime | None:
    with suppress(ValueError, OverflowError, IndexError):  # the date may be anonymised
        return datetime.combine(file.startdate, file.starttime)
    return None


def _notes(data: bytes) -> _Notes:
    """Parsed here, as edfio keeps the records' onsets to itself and takes only UTF-8."""
    count, width = int(data[252:256]), 3 if data[0] == 0xFF else 2
    labels = [data[256 + 16 * i : 272 + 16 * i] for i in range(count)]
    sizes = [int(data[(at := 256 + 216 * count + 8 * i) : at + 8]) * width for i in range(count)]
    places = np.cumsum([0, *sizes]).tolist()
    spans = [places[i : i + 2] for i, label in enumerate(labels) if label.strip() in _NOTES]
    onsets, annotations = [], []
    for record in range(256 * (count + 1), len(data) - places[-1] + 1, places[-1]) if spans else ():
        found = [
            note for a, b in spans for note in _TIMED_NOTE.findall(data, record + a, record + b)
        ]
        onsets += [float(note[0]) for note in found[:1]]
        for onset, length, texts in found:
            start, end = float(onset), float(onset) + float(length or 0)
            annotations += [Annotation(start, end, _text(t)) for t in texts.split(b"\x14") if t]
    return _Notes(np.array(onsets), annotations)


def _text(raw: bytes) -> str:
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def _interrupted(recording: Recording, onsets: Floats, reading: Reading) -> Recording:
    size, step = recording.frames // len(onsets), 1 / (recording.rate or 1)
    waits = np.diff(onsets) - size * step
    if not (waits > step).any() or not (waits > -step).all():
        return recording
    pauses = tuple(((np.flatnonzero(waits > step) + 1) * size).tolist())
    reading.note(f"The recording has {counted(len(pauses), 'pause')}; no occurrence spans a pause.")
    times = (onsets[:, None] - onsets[0] + step * np.arange(size)).ravel()
    return replace(recording, times=times, pauses=pauses)
