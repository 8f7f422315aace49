"""Sonic Visualiser's layer files: instants, segmentations, regions, notes, boxes and text."""

from __future__ import annotations

from functools import partial
from xml.etree import ElementTree

from lama.errors import ReadError
from lama.labels.formats.documents.parsing import is_xml, parse_xml
from lama.labels.formats.format import LabelFormat, Source
from lama.labels.label import Label, LabelFile, as_segments


def _read(source: Source) -> LabelFile:
    """Read every sparse layer. A segmentation's last part lasts until the recording ends."""
    root = parse_xml(source.text, "sv", "a Sonic Visualiser layer")
    duration = source.recording.duration if source.recording else None
    datasets = {dataset.get("id"): dataset for dataset in root.iter("dataset")}
    segmentations = {
        layer.get("model")
        for layer in root.iter("layer")
        if (layer.get("type"), layer.get("plotStyle")) == ("timeinstants", "1")
    }
    models = [model for model in root.iter("model") if model.get("type") == "sparse"]
    if not models:
        raise ReadError("it holds no layer of instants, regions, notes, boxes or text")
    labels: list[Label] = []
    notes = []
    for model in models:
        points = datasets.pop(model.get("dataset"), ElementTree.Element("dataset")).iter("point")
        layer = [_label(point, model, number) for number, point in enumerate(points, 1)]
        if model.get("id") in segmentations:
            layer = list(as_segments(layer, duration))
            notes = ["The layer is a segmentation: each label lasts until the next one."]
        labels += layer
    return LabelFile(tuple(labels), "svl", tuple(notes))


def _label(point: ElementTree.Element, model: ElementTree.Element, number: int) -> Label:
    try:
        rate, frame = float(model.attrib["sampleRate"]), float(point.attrib["frame"])
        start, end = frame / rate, (frame + float(point.get("duration", 0))) / rate
        if model.get("subtype") == "box":
            low = float(point.attrib["value"])
            high = round(low + float(point.attrib["extent"]), 6)
            return Label(start, end, point.get("label", ""), low, high)
        return Label(start, end, point.get("label") or point.get("value", ""))
    except (ArithmeticError, KeyError, ValueError) as error:
        raise ReadError(
            f"point {number} needs a frame, a duration of at least 0 and a sample rate"
        ) from error


FORMAT = LabelFormat(
    "svl",
    "Sonic Visualiser layer",
    ".svl",
    read=_read,
    recognises=partial(is_xml, root="sv"),
    own_suffix=True,
)
