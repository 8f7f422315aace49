"""WFDB annotation files, in the MIT format.

Parsed here rather than by wfdb.rdann: an annotator may have any suffix,
so a file has to be told by its content, and rdann never returns from some comments.
"""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from wfdb.io.annotation import ann_labels

from lama.recording import Annotation

_SKIP, _AUX = 59, 63
_COMMENT, _RHYTHM, _WAVE_ONSET, _WAVE_END = 22, 28, 39, 40
_MOST_BYTES = 2**25
_SYMBOLS = {label.label_store: label.symbol for label in ann_labels}


@dataclass
class _Mark:
    sample: int
    code: int
    text: str = ""


def read_annotations(path: Path, rate: float, duration: float) -> list[Annotation]:
    """Beats as instants; waves and rhythms as intervals. Empty if it is no annotation file."""
    marks = _marks(path.read_bytes()) if path.stat().st_size <= _MOST_BYTES else []
    symbols = dict(_SYMBOLS)
    defining = False
    annotations: list[Annotation] = []
    rhythm = onset = wave = None
    for mark in marks:
        # Comments at sample 0 may set the clock of this file, and define codes of its own.
        if mark.code == _COMMENT and not mark.sample and (defining or mark.text.startswith("## ")):
            if stated := re.fullmatch(r"## time resolution: (\d{1,9}\.?\d*)", mark.text):
                rate = float(stated[1]) or rate
            elif defined := re.match(r"(\d\d?) (\S+)", mark.text):
                symbols[int(defined[1])] = defined[2]
            else:
                defining = mark.text == "## annotation type definitions"
            continue
        time = mark.sample / rate
        if mark.code == _WAVE_ONSET:
            onset, wave = time, None
        elif mark.code == _WAVE_END:
            if wave is not None:
                annotations[wave] = replace(annotations[wave], end=max(time, annotations[wave].end))
            onset = wave = None
        elif mark.code == _RHYTHM and mark.text.startswith("("):
            if rhythm is not None:
                before = annotations[rhythm]
                annotations[rhythm] = replace(before, end=max(time, before.start))
            rhythm = len(annotations)
            annotations.append(Annotation(time, max(duration, time), f"{mark.text[1:]} rhythm"))
        elif mark.code:
            name = symbols.get(mark.code, str(mark.code))
            name = mark.text if mark.text and mark.code in (_COMMENT, _RHYTHM) else name
            wave = len(annotations)
            annotations.append(Annotation(time if onset is None else min(onset, time), time, name))
            onset = None
    return annotations


def _marks(data: bytes) -> list[_Mark]:
    """Each word holds a code of 6 bits and a step of 10; a word of zero ends the file."""
    if len(data) % 2 or not data.endswith(b"\x00\x00"):
        return []
    words = np.frombuffer(data, "<u2").tolist()
    marks: list[_Mark] = []
    at = sample = 0
    while at < len(words) and words[at]:
        code, step = divmod(words[at], 2**10)
        at += 1
        if code == _SKIP and at + 2 < len(words):
            sample += ((words[at] << 16 | words[at + 1]) + 2**31) % 2**32 - 2**31
            at += 2
        elif code == _AUX and marks:
            text = data[2 * at : 2 * at + step].partition(b"\x00")[0]
            marks[-1].text = text.decode("utf-8", "replace").strip()
            at += (step + 1) // 2
        elif code < 50:
            marks.append(_Mark(sample := sample + step, code))
        elif code <= _SKIP:
            return []
    return marks if at < len(words) and not any(words[at:]) else []
