"""Label Studio's exports, JSON and JSON-MIN: regions of sound, of time series and of video."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import unquote

from lama.errors import ReadError
from lama.labels.formats.columns import cells
from lama.labels.formats.columns.dates import counted_dates, placed_dates
from lama.labels.formats.documents.parsing import MISSHAPEN, has_key, parse_json
from lama.labels.formats.format import LabelFormat, Source
from lama.labels.label import Label, LabelFile
from lama.recording import Recording

Json = dict[str, Any]

_NAMES = ("labels", "timeserieslabels", "timelinelabels")
_ANSWERS = ("choices", "taxonomy", "rating", "number")
_FILE = re.compile(r"[^\n]{1,2000}\.\w{2,7}")
# What the editor assumes where the project states no frame rate.
_VIDEO_RATE = 24.0


@dataclass
class _Region:
    """All that was said about one stretch. `value` holds its bounds."""

    value: Json
    name: str = ""
    note: str = ""
    columns: dict[str, str] = field(default_factory=dict)
    score: float | None = None


def _recognises(text: str) -> bool:
    listed = text.lstrip().startswith("[") and has_key(text, "annotation_id|annotations|lead_time")
    return has_key(text, "from_name") or listed


def _read(source: Source) -> LabelFile:
    document = parse_json(source.text)
    notes: dict[str, None] = {}
    found, number = [], 0
    try:
        tasks = [_task(each) for each in (document if isinstance(document, list) else [document])]
        files = [_file(task) for task in tasks]
        recordings = source.recordings_of(files)
        for number, task in enumerate(tasks):
            regions = list(_regions(task, notes))
            clock = _Clock(task, regions, recordings[files[number]], notes)
            found += [
                (files[number], Label(*span, it.name or it.note, note=it.name and it.note,
                                      columns=it.columns, confidence=it.score))
                for it in regions
                for span in clock.spans(it.value)
            ]  # fmt: skip
    except MISSHAPEN as error:
        raise ReadError(
            f"task {number + 1} needs results with a start and an end that is no earlier"
        ) from error
    if not found and has_key(source.text, "value"):
        raise ReadError("it has no regions in time, only answers about whole files, text or images")
    return LabelFile.of(found, "label-studio", notes)


def _task(entry: Json) -> Json:
    """Cloud storage holds one annotation to a file, with its task inside."""
    if "result" in entry:
        task = entry.get("task")
        return {**(task if isinstance(task, dict) else {}), "annotations": [entry]}
    return entry


def _file(task: Json) -> str:
    """The task's file, without the address of its server and the prefix of an upload."""
    for value in task.get("data", task).values():
        if isinstance(value, str):
            path = unquote(value.partition("?d=")[2] or value.partition("?")[0])
            if _FILE.fullmatch(path) and not cells.is_time(path) and "@" not in path:
                return re.sub(r".*/upload/(\d+/)?([0-9a-f]{8}-)?", "", path)
    return ""


def _regions(task: Json, notes: dict[str, None]) -> Iterator[_Region]:
    made = task.get("annotations") or task.get("completions") or ()
    annotations = [it for it in made if isinstance(it, dict) and not it.get("was_cancelled")]
    if not annotations and "data" in task:
        annotations = [it for it in task.get("predictions") or () if isinstance(it, dict)]
        if annotations:
            notes["Where a task has no annotation, its predictions were read."] = None
    if len(annotations) > 1:
        notes["A task has several annotations; the column 'Annotation id' tells them apart."] = None
    for annotation in annotations:
        for region in _merged(annotation["result"]):
            region.columns["Annotation id"] = str(annotation.get("id", "")) * (len(annotations) > 1)
            yield region
    # JSON-MIN puts the values straight into the task, under the name of their control.
    for key, values in () if "data" in task or made else task.items():
        if isinstance(values, list):
            results = [{"value": it, "from_name": key} for it in values if isinstance(it, dict)]
            yield from _merged(results)


def _merged(results: list[Json]) -> Iterator[_Region]:
    """The results of one region share its id: its labels, its text and its choices."""
    regions: dict[object, _Region] = {}
    for index, result in enumerate(results):
        value = result.get("value") or {}
        # In a text, start and end count characters.
        in_text = isinstance(value.get("text"), str) or "startOffset" in value
        if in_text or not ("start" in value or "ranges" in value):
            continue
        region = regions.setdefault(result.get("id", index), _Region(value))
        names = [region.name, *(name for key in _NAMES for name in value.get(key, ()))]
        region.name = ", ".join(filter(None, names))
        remarks = [*value.get("text", ()), *(result.get("meta") or {}).get("text", ())]
        region.note = " ".join(filter(None, dict.fromkeys([region.note, *remarks])))
        region.score = result.get("score", region.score)
        for key in value.keys() & _ANSWERS:
            region.columns[result.get("from_name", key)] = _joined(value[key])
    return iter(regions.values())


def _joined(answer: Any) -> str:
    return ", ".join(map(_joined, answer)) if isinstance(answer, list) else str(answer)


@dataclass
class _Clock:
    """Puts the regions of one task on the own time of its recording."""

    task: Json
    regions: list[_Region]
    recording: Recording | None
    notes: dict[str, None]

    def __post_init__(self) -> None:
        bounds = [it.value.get(key) for it in self.regions for key in ("start", "end")]
        self._dates: dict[str, float] = {}
        if dates := [it for it in bounds if isinstance(it, str) and cells.is_date(it)]:
            if not (self.recording and self.recording.origin):
                raise ReadError("its dates can only be placed on a recording that has dates")
            self._dates, notes = placed_dates(dates, self.recording)
            self.notes |= dict.fromkeys(notes)
        elif self.recording and self.recording.origin:
            texts = [str(bound) for bound in bounds if bound is not None]
            self._dates, notes = counted_dates(texts, ".", self.recording)
            self.notes |= dict.fromkeys(notes)
        self._last = max((it for it in bounds if isinstance(it, int | float)), default=0)

    def spans(self, value: Json) -> Iterator[tuple[float, float]]:
        if "ranges" in value:
            # Frames of a video count from 1, and the last belongs to the range.
            for each in value["ranges"]:
                yield self._of_video(each["start"] - 1), self._of_video(each["end"])
        else:
            time = self._of_series if "instant" in value or _NAMES[1] in value else float
            yield time(value["start"]), time(value["end"])

    def _of_video(self, frame: int) -> float:
        data, recording = self.task.get("data", self.task), self.recording
        stated = next(
            (data[key] for key in ("fps", "frame_rate", "framerate") if key in data), None
        )
        if stated is None and recording and not recording.sound:
            return round(float(recording.to_time(frame)), 9)
        if stated is None:
            self.notes[f"The video was taken to have {_VIDEO_RATE:g} frames a second."] = None
        return round(frame / float(stated or _VIDEO_RATE), 9)

    def _of_series(self, bound: str | float) -> float:
        """A bound is a value of the series' time column, or a row where it has none."""
        if str(bound) in self._dates:
            return self._dates[str(bound)]
        bound = float(bound)
        recording = self.recording
        if recording is None or self._last <= recording.duration:
            return bound
        if self._last <= recording.frames and self._last % 1 == 0:
            self.notes["The times were taken as rows, as they then fit the recording."] = None
            return round(float(recording.to_time(bound)), 9)
        return bound


FORMAT = LabelFormat("label-studio", "Label Studio", ".json", read=_read, recognises=_recognises)
