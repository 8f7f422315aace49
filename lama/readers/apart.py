"""Running a reader in a process of its own.

Native parsers size their memory by what a file claims, and some crash or never return on a damaged
one. Apart, they cannot take the caller down. The recording comes back as JSON and plain arrays.
"""

import json
import os
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import asdict, astuple
from datetime import datetime
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any

import numpy as np

from lama.errors import ParameterError, ReadError
from lama.readers import limits
from lama.readers.formats.registry import FORMATS, Format
from lama.readers.options import parse_option
from lama.readers.reading import Reading
from lama.recording import Annotation, Guess, Motion, Recording

_SECONDS = 45
_SECONDS_PER_MEGABYTE = 20
_ERRORS = {error.__name__: error for error in (ReadError, ParameterError, MemoryError)}


def read_apart(form: Format, reading: Reading, given: dict[str, Any]) -> Recording:
    """What the format's `read` gives. `given` are the options before they were parsed."""
    options = {name: given[name] for name in reading.options}
    request = json.dumps([form.key, str(reading.path), options], default=str)
    deadline = (
        time.monotonic() + _SECONDS + reading.path.stat().st_size / 2**20 * _SECONDS_PER_MEGABYTE
    )
    places = [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH", "")]
    settings = {
        "PYTHONPATH": os.pathsep.join(filter(None, places)),
        "OPENBLAS_NUM_THREADS": "1",
        "HDF5_PLUGIN_PRELOAD": "::",  # no file may have a library loaded
    }
    with TemporaryFile() as output:
        with subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, request],
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.DEVNULL,
            env=os.environ | settings,
        ) as child:
            try:
                while child.poll() is None and time.monotonic() < deadline:
                    reading.report(0.05)
                    time.sleep(0.02)
            finally:
                child.kill()
        if child.returncode:
            raise reading.error(
                f"it is damaged, locked by a password, too large or no {form.title} file; "
                "save it again, or as CSV."
            )
        output.seek(0)
        return _received(output, reading)


def _send(recording: Recording, reading: Reading, output: IO[bytes]) -> None:
    motion = recording.motion
    facts = {
        "channels": recording.channels,
        "rate": recording.rate,
        "origin": recording.origin and recording.origin.isoformat(),
        "pauses": recording.pauses,
        "motion": motion and (motion.joints, motion.parents, motion.up),
        "annotations": [astuple(annotation) for annotation in recording.annotations],
        "notes": reading.notes,
        "guesses": [asdict(guess) for guess in reading.guesses],
    }
    output.write(json.dumps(facts, default=lambda number: number.item()).encode() + b"\n")
    for array in (recording.values, recording.times, motion.positions if motion else None):
        np.save(output, np.empty(0) if array is None else array, allow_pickle=False)


def _received(output: IO[bytes], reading: Reading) -> Recording:
    facts = json.loads(output.readline())
    if "error" in facts:
        raise _ERRORS[facts["error"]](facts["message"])
    values, times, positions = (np.lib.format.read_array(output) for _ in range(3))
    reading.notes += facts["notes"]
    reading.guesses += [Guess(**it | {"choices": tuple(it["choices"])}) for it in facts["guesses"]]
    joints, parents, up = facts["motion"] or ((), (), 0)
    return Recording(
        values,
        tuple(facts["channels"]),
        facts["rate"],
        times=times if len(times) else None,
        origin=facts["origin"] and datetime.fromisoformat(facts["origin"]),
        pauses=tuple(facts["pauses"]),
        motion=Motion(tuple(joints), tuple(parents), positions, up) if joints else None,
        annotations=tuple(Annotation(*fields) for fields in facts["annotations"]),
    )


def _limit_memory(path: Path) -> None:
    with suppress(ImportError, ValueError, OSError):
        import resource

        size = max(3 * 2**30, min(100 * path.stat().st_size, 32 * limits.MAX_VALUES))
        resource.setrlimit(resource.RLIMIT_AS, (size, size))


def _main(request: str) -> None:
    key, path, options = json.loads(request)
    reading = Reading(Path(path), {name: parse_option(name, it) for name, it in options.items()})
    _limit_memory(reading.path)
    # Whatever a library prints must not end up among the results.
    with os.fdopen(os.dup(1), "wb") as output:
        os.dup2(2, 1)
        try:
            recording = import_module(f"lama.readers.{FORMATS[key].module}").read(reading)
        except tuple(_ERRORS.values()) as error:
            name = next(name for name, kind in _ERRORS.items() if isinstance(error, kind))
            output.write(json.dumps({"error": name, "message": str(error)}).encode())
        else:
            _send(recording, reading, output)


if __name__ == "__main__":
    _main(sys.argv[1])
