"""A list of labels in JSON, such as `lama labels --json` prints."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from lama.errors import ReadError
from lama.labels.formats.documents.parsing import MISSHAPEN, has_key, parse_json
from lama.labels.formats.format import LabelFormat, Source
from lama.labels.label import Label, LabelFile

_NAMES = ("name", "label", "labels", "text")
_FURTHER = ("low_hz", "high_hz", "note", "columns", "confidence")


def _recognises(text: str) -> bool:
    """A recording in JSON may have "labels" too, but those are words."""
    if has_key(text, "labels") and re.search(r'"labels"\s*:\s*\[\s*[{\]]', text):
        return text.lstrip().startswith("{")
    return all(has_key(text[:4096], keys) for keys in ("start", "end", "|".join(_NAMES)))


def _read(source: Source) -> LabelFile:
    document = parse_json(source.text)
    head = document if isinstance(document, dict) else {"labels": document}
    entries = head.get("labels", head.get("segments"))
    if not isinstance(entries, list):
        raise ReadError('this JSON holds neither JAMS "annotations" nor a list of "labels"')
    found = [_label(entry, number) for number, entry in enumerate(entries, 1)]
    unit = head.get("unit")
    if unit not in ("frames", "samples"):
        return LabelFile.of(found, "json")
    recording = source.recording
    if recording is None or recording.sound:
        return replace(LabelFile.of(found, "json", [f"Times are in {unit}."]), unit=unit)
    spans = (recording.to_time([it.start, it.end]).round(9) for _, it in found)
    placed = [
        (f, replace(it, start=a, end=b)) for (f, it), (a, b) in zip(found, spans, strict=True)
    ]
    return LabelFile.of(placed, "json")


def _label(entry: Any, number: int) -> tuple[str, Label]:
    try:
        name = next((entry[key] for key in _NAMES if key in entry), "")
        name = ", ".join(name) if isinstance(name, list) else name
        further = {key: entry[key] for key in _FURTHER if entry.get(key) is not None}
        # Other programs put words there.
        if not isinstance(further.get("confidence"), int | float):
            further.pop("confidence", None)
        return str(entry.get("file") or ""), Label(entry["start"], entry["end"], name, **further)
    except MISSHAPEN as error:
        raise ReadError(f"label {number} needs a start and an end that is no earlier") from error


FORMAT = LabelFormat("json", "JSON", ".json", read=_read, recognises=_recognises)
