"""JAMS, the JSON format of music research."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any

from lama.errors import ReadError
from lama.labels.formats.columns.cells import exact_sum
from lama.labels.formats.documents.parsing import MISSHAPEN, has_key, parse_json
from lama.labels.formats.format import LabelFormat, Source
from lama.labels.label import Label, LabelFile, date_text
from lama.recording import Recording

_JAMS_VERSION = "0.3.4"
# JAMS has no field for frequencies, notes or other columns, so they ride in the sandbox.
_BANDS, _REMARKS = "frequency_bands", "notes_and_columns"


def _recognises(text: str) -> bool:
    is_object = text.lstrip().startswith("{") and not has_key(text, "from_name")
    return is_object and has_key(text, "annotations|file_metadata")


def _write(labels: Sequence[Label], recording: Recording | None) -> str:
    """One annotation in the open segment namespace, which allows any name."""
    duration = max([recording.duration if recording else 0.0, *(label.end for label in labels)])
    data, sandbox = [], dict[str, list[Any]]()
    for it in labels:
        # JAMS allows no time before zero.
        start, end = max(it.start, 0.0), max(it.end, 0.0)
        length = exact_sum(end, -start)
        data.append(
            {"time": start, "duration": length, "value": it.name, "confidence": it.confidence}
        )
        if it.low_hz is not None or it.high_hz is not None:
            sandbox.setdefault(_BANDS, []).append([start, it.name, it.low_hz, it.high_hz])
        if it.note or it.columns:
            sandbox.setdefault(_REMARKS, []).append([start, length, it.name, it.note, it.columns])
    annotation = {
        "namespace": "segment_open",
        "time": 0.0,
        "duration": duration,
        "annotation_metadata": {"annotation_tools": "LAMA Explorer"},
        "sandbox": sandbox,
        "data": data,
    }
    title = recording.name if recording else ""
    metadata = {"title": title, "duration": duration, "jams_version": _JAMS_VERSION}
    dated = {"start_date": date} if (date := date_text(recording, 0)) else {}
    document = {"file_metadata": metadata, "annotations": [annotation], "sandbox": dated}
    return json.dumps(document, indent=2) + "\n"


def _read(source: Source) -> LabelFile:
    """Read every annotation that holds labels, or only those of one namespace."""
    document, wanted = parse_json(source.text), source.column
    if not (isinstance(document, dict) and isinstance(document.get("annotations"), list)):
        raise ReadError('this JSON holds no JAMS "annotations"')
    labels: list[Label] = []
    read, dense = [], []
    for number, annotation in enumerate(document["annotations"], 1):
        try:
            namespace, data = str(annotation["namespace"]), annotation["data"]
            if wanted not in (None, namespace):
                continue
            # Curves such as pitch contours are stored column by column.
            if isinstance(data, dict):
                dense.append(namespace)
                continue
            labels += _labels(data, annotation.get("sandbox") or {}, namespace)
            read.append(f"{namespace} ({len(data)})")
        except MISSHAPEN as error:
            raise ReadError(
                f"annotation {number} needs a namespace, and data with a time and a duration "
                "of at least 0 in each entry"
            ) from error
    if wanted is not None and not read:
        raise ReadError(f"it has no labels in the namespace {wanted!r}")
    notes = [f"Read {len(read)} annotations together: {', '.join(read)}."] if len(read) > 1 else []
    notes += [f"Left out {namespace}, which is a curve." for namespace in dense]
    return LabelFile(tuple(labels), "jams", tuple(notes))


def _labels(data: list[Any], sandbox: dict[str, Any], namespace: str) -> list[Label]:
    bands = {(time, name): (low, high) for time, name, low, high in sandbox.get(_BANDS, ())}
    remarks = {tuple(row[:3]): row[3:] for row in sandbox.get(_REMARKS, ())}
    labels = []
    for entry in data:
        start, length = float(entry["time"]), float(entry.get("duration") or 0)
        name, sure = _name(entry.get("value"), namespace), entry.get("confidence")
        low, high = bands.get((start, name), (None, None))
        note, columns = remarks.get((start, length, name), ("", {}))
        # JAMS allows a confidence of any type.
        sure = sure if isinstance(sure, int | float) and abs(sure) < 1e15 else None
        labels.append(Label(start, exact_sum(start, length), name, low, high, note, columns, sure))
    return labels


def _name(value: Any, namespace: str) -> str:
    if isinstance(value, dict):
        value = value.get("label", json.dumps(value, ensure_ascii=False))
    return namespace if value is None else str(value)


FORMAT = LabelFormat(
    "jams", "JAMS", ".jams", read=_read, write=_write, recognises=_recognises, own_suffix=True
)
