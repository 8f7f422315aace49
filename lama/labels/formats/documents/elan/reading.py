"""The annotations of an EAF file, each with the times that ELAN shows for it."""

from __future__ import annotations

from collections import deque
from typing import Any
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from lama.errors import ReadError
from lama.labels.formats.columns import cells
from lama.labels.formats.documents.elan import writing
from lama.labels.formats.documents.parsing import parse_xml
from lama.labels.formats.documents.tiers import Tier, from_tiers
from lama.labels.formats.format import Source
from lama.labels.label import Label, LabelFile
from lama.labels.matching import base_name, match_files

Span = tuple[float, float]

_PER_SECOND = {"milliseconds": 1000, "PAL-frames": 25, "NTSC-frames": 30000 / 1001}
_NUMBERS = (writing.CONFIDENCE, writing.LOW, writing.HIGH)


def read_eaf(source: Source) -> LabelFile:
    """Read every tier, or the one named. The media that the file links to are never opened."""
    root = parse_xml(source.text, writing.ROOT, "an ELAN file")
    header = next(root.iter("HEADER"), Element("HEADER"))
    per_second = _PER_SECOND.get(header.get("TIME_UNITS", ""), 1000)
    origin, spans, further = _origin(header, source), _spans(root), _further(root)
    tiers = []
    for element in root.iter("TIER"):
        kind = element.get("LINGUISTIC_TYPE_REF")
        if kind == writing.COLUMNS:
            continue
        tiers.append(tier := Tier(element.get("TIER_ID", "")))
        for annotation in element.iterfind("ANNOTATION/*"):
            id, name = annotation.get("ANNOTATION_ID", ""), _value(annotation)
            if not name and annotation.tag == "REF_ANNOTATION":
                continue
            if id not in spans or spans[id][1] < spans[id][0]:
                problem = "ends before it starts" if id in spans else "has no time"
                raise ReadError(f"annotation {id} on the tier {tier.name!r} {problem}")
            start, end = spans[id]
            end = start if kind == writing.INSTANTS and end - start == 1 else end
            # Where the tier says it all, as in "laughter", annotations are left without text.
            name = name or ("" if tier.unnamed else tier.name)
            start, end = (round((time + origin) / per_second, 9) for time in (start, end))
            tier.labels.append(Label(start, end, name, **further.get(id, {})))
    shift = f"The times were moved by the media's offset of {origin / per_second:g} s."
    return from_tiers(tiers, source.column, "elan", [shift] * bool(origin))


def _value(annotation: Element) -> str:
    return annotation.findtext("ANNOTATION_VALUE", "").strip()


def _number(text: str | None, what: str) -> float:
    value = cells.to_number((text or "").strip())
    if value is None or not abs(value) < 1e15:
        raise ReadError(f"{what} is {text!r}, which is not a number")
    return value


def _origin(header: Element, source: Source) -> float:
    """Where in the recording ELAN's time begins; without a recording, the times stay ELAN's."""
    media = {unquote(it.get("MEDIA_URL", "")): it for it in header.iter("MEDIA_DESCRIPTOR")}
    if source.recording is None or not media:
        return 0.0
    named = [url for url in media if base_name(url).casefold() == source.recording.name.casefold()]
    url = next(iter(named or [url for url in media if match_files([url], source.targets)] or media))
    return _number(media[url].get("TIME_ORIGIN", "0"), "the media's offset")


def _spans(root: Element) -> dict[str, Span]:
    """The times of each annotation that has any, by id."""
    times = {
        slot.get("TIME_SLOT_ID"): _number(slot.get("TIME_VALUE"), "a time slot")
        for slot in root.iter("TIME_SLOT")
        if "TIME_VALUE" in slot.attrib
    }
    spans: dict[str, Span] = {}
    children: dict[str | None, dict[Element, list[str]]] = {}
    for tier in sorted(root.iter("TIER"), key=_depths(root).__getitem__):
        slots = {
            it.get("ANNOTATION_ID", ""): (it.get("TIME_SLOT_REF1"), it.get("TIME_SLOT_REF2"))
            for it in tier.iter("ALIGNABLE_ANNOTATION")
        }
        _spread(dict(slots.values()), times)
        spans |= {
            id: (times[a], times[b]) for id, (a, b) in slots.items() if {a, b} <= times.keys()
        }
        for it in tier.iter("REF_ANNOTATION"):
            siblings = children.setdefault(it.get("ANNOTATION_REF"), {}).setdefault(tier, [])
            siblings.append(it.get("ANNOTATION_ID", ""))
    # Several children on one tier share their parent's time evenly.
    parents = deque(spans)
    while parents:
        start, end = spans[parent := parents.popleft()]
        for ids in children.pop(parent, {}).values():
            step = (end - start) / len(ids)
            spans |= {id: (start + i * step, start + (i + 1) * step) for i, id in enumerate(ids)}
            parents += ids
    return spans


def _depths(root: Element) -> dict[Element, int]:
    parents = {tier.get("TIER_ID"): tier.get("PARENT_REF") for tier in root.iter("TIER")}
    depths = {}
    for tier in root.iter("TIER"):
        name, depth = tier.get("PARENT_REF"), 0
        # The bound ends the walk where tiers name each other as parents.
        while name is not None and depth < 50:
            name, depth = parents.get(name), depth + 1
        depths[tier] = depth
    return depths


def _spread(following: dict[str | None, str | None], times: dict[str | None, float]) -> None:
    """Slots without a time lie evenly between those with one, along a chain of annotations."""
    for first in [slot for slot in following if slot in times]:
        chain, slot = [], following.pop(first)
        while slot not in times and slot in following:
            chain.append(slot)
            slot = following.pop(slot)
        if slot in times:
            step = (times[slot] - times[first]) / (len(chain) + 1)
            times |= {between: times[first] + i * step for i, between in enumerate(chain, 1)}


def _further(root: Element) -> dict[str, dict[str, Any]]:
    """What we wrote below each annotation, as fields of its label."""
    fields: dict[str, dict[str, Any]] = {}
    for tier in root.iter("TIER"):
        if tier.get("LINGUISTIC_TYPE_REF") == writing.COLUMNS:
            title = tier.get("TIER_ID", "").removesuffix(f"@{tier.get('PARENT_REF')}")
            for it in filter(_value, tier.iter("REF_ANNOTATION")):
                own = fields.setdefault(it.get("ANNOTATION_REF", ""), {})
                if title in _NUMBERS:
                    own[title] = _number(_value(it), title)
                elif title == writing.NOTES:
                    own["note"] = _value(it)
                else:
                    own.setdefault("columns", {})[title] = _value(it)
    return fields
