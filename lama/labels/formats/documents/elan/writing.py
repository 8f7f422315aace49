"""Labels as EAF 3.0, which counts whole milliseconds."""

from __future__ import annotations

import mimetypes
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import count
from urllib.parse import quote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from lama.labels.formats.columns import cells
from lama.labels.formats.documents.tiers import Tier, into_tiers
from lama.labels.label import Label, valid_text
from lama.recording import Recording

ROOT = "ANNOTATION_DOCUMENT"
# The types of our tiers. ELAN has no instants, so one lasts a millisecond on a tier of its type.
# What else a label holds is on tiers below its own, named like "notes@labels".
INTERVALS, INSTANTS, COLUMNS = "interval", "instant", "label column"
NOTES, CONFIDENCE, LOW, HIGH = "notes", "confidence", "low_hz", "high_hz"

_ASSOCIATION = "Symbolic_Association"
_SCHEMA = {
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:noNamespaceSchemaLocation": "http://www.mpi.nl/tools/elan/EAFv3.0.xsd",
}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")


def eaf_text(labels: Sequence[Label], recording: Recording | None) -> str:
    """The document. It names the sound without a folder, so ELAN looks beside the file."""
    made = f"{date.today()}T00:00:00Z"
    root = Element(ROOT, _SCHEMA, AUTHOR="", DATE=made, FORMAT="3.0", VERSION="3.0")
    header = SubElement(root, "HEADER", MEDIA_FILE="", TIME_UNITS="milliseconds")
    if recording and recording.sound:
        name = valid_text(recording.name)
        kind = mimetypes.guess_type(name)[0] or "audio/*"
        link = {"MEDIA_URL": f"file:///{quote(name)}", "RELATIVE_MEDIA_URL": f"./{name}"}
        SubElement(header, "MEDIA_DESCRIPTOR", link, MIME_TYPE=kind)
    order = SubElement(root, "TIME_ORDER")
    tiers = into_tiers(map(_on_milliseconds, labels))
    ids = (f"a{number}" for number in count(1))
    bounds = [bound for tier in tiers for bound in _add_tier(root, tier, ids)]
    for number, (time, annotation, key) in enumerate(sorted(bounds, key=lambda it: it[0]), 1):
        SubElement(order, "TIME_SLOT", TIME_SLOT_ID=f"ts{number}", TIME_VALUE=str(time))
        annotation.set(key, f"ts{number}")
    SubElement(header, "PROPERTY", NAME="lastUsedAnnotationId").text = str(int(next(ids)[1:]) - 1)
    for kind in (INTERVALS, INSTANTS, COLUMNS):
        own = {"TIME_ALIGNABLE": "true"}
        own = {"TIME_ALIGNABLE": "false", "CONSTRAINTS": _ASSOCIATION} if kind == COLUMNS else own
        SubElement(
            root, "LINGUISTIC_TYPE", own, LINGUISTIC_TYPE_ID=kind, GRAPHIC_REFERENCES="false"
        )
    SubElement(root, "CONSTRAINT", STEREOTYPE=_ASSOCIATION, DESCRIPTION="One for each parent")
    ElementTree.indent(root, "    ")
    text = _NOT_IN_XML.sub(_picture, ElementTree.tostring(root, "unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'


def _on_milliseconds(label: Label) -> Label:
    """In milliseconds. Rounding must not turn an interval into an instant."""
    start, end = (max(round(time * 1000), 0) for time in (label.start, label.end))
    return replace(label, start=start, end=max(end, start + (label.end > label.start)))


def _add_tier(root: Element, tier: Tier, ids: Iterator[str]) -> list[tuple[int, Element, str]]:
    """Returns each time that needs a slot, with the attribute that is to refer to it."""
    kind = INSTANTS if tier.instants else INTERVALS
    element = SubElement(root, "TIER", TIER_ID=tier.name, LINGUISTIC_TYPE_REF=kind)
    below: dict[str, Element] = {}
    bounds = []
    for label in tier.labels:
        own = _annotation(element, "ALIGNABLE_ANNOTATION", next(ids), label.name)
        bounds.append((int(label.start), own, "TIME_SLOT_REF1"))
        bounds.append((int(label.end) + tier.instants, own, "TIME_SLOT_REF2"))
        for title, text in _further(label).items():
            if title not in below:
                named = {"TIER_ID": f"{title}@{tier.name}", "PARENT_REF": tier.name}
                below[title] = SubElement(root, "TIER", named, LINGUISTIC_TYPE_REF=COLUMNS)
            child = _annotation(below[title], "REF_ANNOTATION", next(ids), text)
            child.set("ANNOTATION_REF", own.attrib["ANNOTATION_ID"])
    return bounds


def _further(label: Label) -> dict[str, str]:
    numbers = {CONFIDENCE: label.confidence, LOW: label.low_hz, HIGH: label.high_hz}
    own = {NOTES: label.note} | {key: cells.number_text(it) for key, it in numbers.items()}
    others = {title + " (2)" * (title in own): text for title, text in label.columns.items()}
    return {title: text for title, text in (others | own).items() if text}


def _annotation(tier: Element, tag: str, id: str, text: str) -> Element:
    annotation = SubElement(SubElement(tier, "ANNOTATION"), tag, ANNOTATION_ID=id)
    SubElement(annotation, "ANNOTATION_VALUE").text = text
    return annotation


def _picture(found: re.Match[str]) -> str:
    return cells.on_one_line(found[0]) if found[0] < " " else "?"
