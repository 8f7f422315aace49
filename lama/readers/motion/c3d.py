"""C3D: markers, analog signals or segment transforms.

Parsed here rather than by ezc3d, which the tests compare with: it refuses big-endian files, and
native code cannot be kept from taking the whole process down on a damaged one.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from lama.errors import ParameterError
from lama.readers import limits
from lama.readers.files import read_bytes
from lama.readers.gaps import blank_markers
from lama.readers.motion.c3d_parameters import BLOCK, DEC, INTEL, MIPS, Numbers, Parameters
from lama.readers.motion.kinematics import Array, motion_recording
from lama.readers.reading import Reading, counted, unique_names
from lama.recording import Recording

_DAMAGED = "it is not a whole C3D file; copy or export it again."
# Model outputs are stored as points, though they are not places.
_COMPUTED = ("ANGLES", "FORCES", "MOMENTS", "POWERS", "SCALARS", "REACTIONS")
_TRANSFORM_SIZE = 17  # a 4 x 4 matrix by columns, then its reliability


@dataclass(frozen=True)
class _Take:
    """What the header and the parameters say about the frames."""

    numbers: Numbers
    parameters: Parameters
    start: int
    frames: int
    points: int
    analog_values: int
    scale: float
    rate: float

    @property
    def frame_size(self) -> int:
        """The bytes of one frame."""
        return (4 * self.points + self.analog_values) * (4 if self.scale < 0 else 2)

    def table(self, reading: Reading) -> NDArray[np.number]:
        """One row a frame: four values for each point, then the analog samples."""
        width = 4 * self.points + self.analog_values
        frames = self.whole_frames(self.start, self.frame_size, self.frames, reading)
        read = self.numbers.floats if self.scale < 0 else self.numbers.integers
        return read(self.start, frames * width).reshape(frames, width)

    def whole_frames(self, start: int, size: int, expected: int, reading: Reading) -> int:
        """How many of the frames of `size` bytes are really there."""
        frames = min(expected, (len(self.numbers.data) - start) // size)
        if frames < 1 or start < BLOCK:
            raise reading.error(_DAMAGED)
        if frames < expected:
            reading.note(f"The file is cut short: it holds {frames:,} of {expected:,} frames.")
        return frames


def read(reading: Reading) -> Recording:
    """Read the markers or, if there are none or `signals` says so, segments or analog signals."""
    with np.errstate(all="ignore"):
        take = _open(reading)
        counts = {
            "markers": take.points,
            "segments": take.parameters.count("ROTATION:USED"),
            "analog": take.parameters.count("ANALOG:USED") if take.analog_values else 0,
        }
        held = [name for name, count in counts.items() if count]
        if (
            len(held) > 1
            and take.points
            and not _seen(take, take.table(Reading(reading.path))).any()
        ):
            held.remove("markers")
        if not held:
            raise reading.error("it holds no markers, segments or analog signals.")
        chosen = reading.options.get("signals", held[0])
        if chosen not in held:
            raise ParameterError(f"{reading.name} holds no {chosen}; choose {' or '.join(held)}.")
        nouns = {"markers": "marker", "segments": "segment", "analog": "analog signal"}
        text = f"Read {counted(counts[chosen], nouns[chosen])}"
        others = " and ".join(counted(counts[name], nouns[name]) for name in held if name != chosen)
        reading.guess(
            "signals",
            chosen,
            f"{text}; it also holds {others}." if others else f"{text}.",
            choices=held,
        )
        readers = {"markers": _markers, "segments": _segments, "analog": _analog}
        return readers[chosen](take, counts[chosen], reading)


def _open(reading: Reading) -> _Take:
    data = read_bytes(reading.path)
    section = (data[0] - 1) * BLOCK if data else 0
    if section < BLOCK or len(data) < section + 4 or data[1] != 0x50:
        raise reading.error(_DAMAGED)
    processor = data[section + 3]
    numbers = Numbers(data, processor if processor in (DEC, MIPS) else INTEL)
    parameters = Parameters(numbers, section)
    _, points, analog_values, first, last, *_, start = numbers.integers(0, 9, signed=False).tolist()
    scale, rate = (float(numbers.floats(offset, 1)[0]) for offset in (12, 20))
    scale = parameters.number("POINT:SCALE") or scale
    rate = _tidy(parameters.number("POINT:RATE") or rate)
    start = ((start or parameters.count("POINT:DATA_START")) - 1) * BLOCK
    if not 1e-6 < rate < 1e9:
        raise reading.error(_DAMAGED)

    # The header counts to 65,535 only; each maker has its own place for longer takes.
    frames = last - first + 1
    fields = [parameters.numbers(f"TRIAL:ACTUAL_{end}_FIELD") % 2**16 for end in ("START", "END")]
    longer = [parameters.count("POINT:LONG_FRAMES"), parameters.count("POINT:FRAMES")]
    if all(len(field) == 2 and np.isfinite(field).all() for field in fields):
        longer.append(int((fields[1] - fields[0]) @ (1, 2**16)) + 1)
    if last == 2**16 - 1 or frames < 1 or max(longer) >= 2**16:
        frames = max(frames, *longer)
    header = _Take(numbers, parameters, start, frames, points, analog_values, scale, rate)
    take = _as_sized(header, reading)
    size = take.frame_size
    if last == 2**16 - 1 and frames < 2**16 and size:
        frames = max(frames, (len(data) - start - BLOCK) // size + 1)
    return replace(take, frames=frames)


def _as_sized(header: _Take, reading: Reading) -> _Take:
    """Where the header's counts and the parameters' differ, the size of the file decides."""
    parameters = header.parameters
    samples = round(parameters.number("ANALOG:RATE") / header.rate)
    stated = replace(
        header,
        points=parameters.count("POINT:USED", header.points),
        analog_values=parameters.count("ANALOG:USED") * max(samples, 0),
    )
    end = (parameters.count("ROTATION:DATA_START") - 1) * BLOCK
    room = (end if end > header.start else len(header.numbers.data)) - header.start
    own, theirs = (room - take.frames * take.frame_size for take in (header, stated))
    if 0 <= theirs <= 2 * BLOCK and not 0 <= own <= max(theirs, BLOCK):
        reading.note(
            "The header's counts do not fit the file, so those of its parameters were used."
        )
        return stated
    return header


def _tidy(rate: float) -> float:
    """59.94, not the nearest single-precision number."""
    return float(f"{rate:.7g}")


def _labels(take: _Take, group: str, count: int, noun: str) -> list[str]:
    labels = (take.parameters.texts(f"{group}:LABELS") + [""] * count)[:count]
    return [label or f"{noun} {index + 1}" for index, label in enumerate(labels)]


def _seen(take: _Take, table: NDArray[np.number]) -> NDArray[np.bool_]:
    """A lost marker has a negative residual or, from some systems, lies at the origin."""
    points = table[:, : 4 * take.points].reshape(len(table), -1, 4)
    return (points[..., 3] >= 0) & points[..., :3].any(axis=2)


def _markers(take: _Take, count: int, reading: Reading) -> Recording:
    table = take.table(reading)
    limits.check_shape(reading.name, 3 * count, len(table))
    positions = table[:, : 4 * count].reshape(-1, count, 4)[..., :3].astype(np.float64)
    positions *= take.scale if take.scale > 0 else 1.0
    positions[~_seen(take, table)] = np.nan
    labels = _labels(take, "POINT", count, "marker")
    computed = {name for kind in _COMPUTED for name in take.parameters.texts(f"POINT:{kind}")}
    places = [index for index, label in enumerate(labels) if label not in computed]
    if 0 < len(places) < count:
        outputs = counted(count - len(places), "model output")
        reading.note(
            f"Left out {outputs} (angles, forces and the like), as they are not positions."
        )
        labels, positions = [labels[index] for index in places], positions[:, places]
    return motion_recording(reading, labels, positions, take.rate)


def _segments(take: _Take, count: int, reading: Reading) -> Recording:
    parameters = take.parameters
    rate = _tidy(parameters.number("ROTATION:RATE"))
    ratio = parameters.count("ROTATION:RATIO") or max(round(rate / take.rate), 1)
    start = (parameters.count("ROTATION:DATA_START") - 1) * BLOCK
    frames = take.whole_frames(start, 4 * _TRANSFORM_SIZE * count, take.frames * ratio, reading)
    values = take.numbers.floats(start, frames * count * _TRANSFORM_SIZE).reshape(frames, count, -1)
    positions = values[..., 12:15].astype(np.float64)
    positions[values[..., 16] < 0] = np.nan
    labels = [label.removesuffix("_4X4") for label in _labels(take, "ROTATION", count, "segment")]
    # The frame of the laboratory is listed as if it were a segment.
    body = [i for i, label in enumerate(labels) if label.lower() != "worldbody"] or [0]
    return motion_recording(
        reading, [labels[i] for i in body], positions[:, body], take.rate * ratio
    )


def _analog(take: _Take, count: int, reading: Reading) -> Recording:
    parameters = take.parameters
    if take.analog_values % count:
        raise reading.error(_DAMAGED)
    samples = take.table(reading)[:, 4 * take.points :].reshape(-1, count)
    limits.check_shape(reading.name, count, len(samples))

    def each(name: str, default: float) -> Array:
        return np.append(parameters.numbers(f"ANALOG:{name}"), [default] * count)[:count, None]

    values, offsets = np.array(samples.T, dtype=np.float64, order="C"), each("OFFSET", 0.0)
    if "UNSIGNED" in "".join(parameters.texts("ANALOG:FORMAT")).upper():
        values, offsets = values % 2**16 if take.scale > 0 else values, offsets % 2**16
    values = (values - offsets) * each("SCALE", 1.0) * parameters.number("ANALOG:GEN_SCALE", 1.0)
    blank_markers(values, reading)
    rate = reading.options.get("rate", take.rate * (take.analog_values // count))
    reading.guess("rate", rate, "")
    return Recording(values, unique_names(_labels(take, "ANALOG", count, "analog")), rate)
