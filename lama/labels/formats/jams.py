"""Labels in JSON: JAMS, and what `lama labels --json` prints."""

from __future__ import annotations

import json
from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from lama.errors import ReadError
from lama.labels.label import Label, LabelFile

if TYPE_CHECKING:
    from lama.recording import Recording

_JAMS_VERSION = "0.3.4"
# JAMS has no field for frequencies, so they ride in the annotation's sandbox.
_BANDS = "frequency_bands"


def read_json(text: str, namespace: str | None) -> LabelFile:
    """Read every annotation that holds labels, or only those of one namespace."""
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise ReadError(f"line {error.lineno}: this is not valid JSON: {error.msg}") from error
    except (RecursionError, ValueError) as error:
        raise ReadError("its JSON is nested too deeply or holds an endless number") from error
    if isinstance(document, dict) and isinstance(document.get("annotations"), list):
        return _read_jams(document["annotations"], namespace)
    entries = (
        document.get("labels", document.get("segments")) if isinstance(document, dict) else document
    )
    if not isinstance(entries, list):
        raise ReadError('this JSON holds neither JAMS "annotations" nor a list of "labels"')
    return LabelFile(
        tuple(_listed(entry, number) for number, entry in enumerate(entries, 1)), "json"
    )


def jams_text(labels: Sequence[Label], recording: Recording | None) -> str:
    """One annotation in the open segment namespace, which allows any name."""
    duration = max([recording.duration if recording else 0.0, *(label.end for label in labels)])
    data = [
        {"time": start, "duration": _sum(end, -start), "value": label.name, "confidence": None}
        for label in labels
        # JAMS allows no time before zero.
        for start, end in [(max(label.start, 0.0), max(label.end, 0.0))]
    ]
    bands = [
        [entry["time"], label.name, label.low_hz, label.high_hz]
        for label, entry in zip(labels, data, strict=True)
        if label.low_hz is not None or label.high_hz is not None
    ]
    annotation = {
        "namespace": "segment_open",
        "time": 0.0,
        "duration": duration,
        "annotation_metadata": {"annotation_tools": "LAMA Explorer"},
        "sandbox": {_BANDS: bands} if bands else {},
        "data": data,
    }
    title = recording.name if recording else ""
    metadata = {"title": title, "duration": duration, "jams_version": _JAMS_VERSION}
    document = {"file_metadata": metadata, "annotations": [annotation], "sandbox": {}}
    return json.dumps(document, indent=2) + "\n"


def _read_jams(annotations: list[Any], wanted: str | None) -> LabelFile:
    labels: list[Label] = []
    read, dense = [], []
    for number, annotation in enumerate(annotations, 1):
        try:
            namespace, data = str(annotation["namespace"]), annotation["data"]
            if wanted not in (None, namespace):
                continue
            # Curves such as pitch contours are stored column by column.
            if isinstance(data, dict):
                dense.append(namespace)
                continue
            stored = (annotation.get("sandbox") or {}).get(_BANDS, ())
            bands = {(time, name): (low, high) for time, name, low, high in stored}
            for entry in data:
                start, name = float(entry["time"]), _name(entry.get("value"), namespace)
                end = _sum(start, float(entry.get("duration") or 0))
                labels.append(Label(start, end, name, *bands.get((start, name), ())))
            read.append(f"{namespace} ({len(data)})")
        except (ArithmeticError, AttributeError, KeyError, TypeError, ValueError) as error:
            raise ReadError(
                f"annotation {number} needs a namespace, and data with a time and a duration "
                "of at least 0 in each entry"
            ) from error
    if wanted is not None and not read:
        raise ReadError(f"it has no labels in the namespace {wanted!r}")
    notes = [f"Read {len(read)} annotations together: {', '.join(read)}."] if len(read) > 1 else []
    notes += [f"Left out {namespace}, which is a curve." for namespace in dense]
    return LabelFile(tuple(labels), "jams", tuple(notes))


def _name(value: Any, namespace: str) -> str:
    if isinstance(value, dict):
        value = value.get("label", json.dumps(value, ensure_ascii=False))
    return namespace if value is None else str(value)


def _listed(entry: Any, number: int) -> Label:
    try:
        name = next((entry[key] for key in ("name", "label", "labels", "text") if key in entry), "")
        name = ", ".join(name) if isinstance(name, list) else name
        return Label(entry["start"], entry["end"], name, entry.get("low_hz"), entry.get("high_hz"))
    except (ArithmeticError, AttributeError, KeyError, TypeError, ValueError) as error:
        raise ReadError(f"label {number} needs a start and an end that is no earlier") from error


def _sum(a: float, b: float) -> float:
    """In decimal, so that a label from 0.35 to 0.8 lasts 0.45 and ends at 0.8 again."""
    return float(Decimal(repr(a)) + Decimal(repr(b)))
