"""The labels that a recording comes with: those saved, those in its file, and its ground truth."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING

from lama.labels.files import read_labels
from lama.labels.formats.tables.truth import truth_beside, truth_frames
from lama.labels.label import Label, in_order
from lama.labels.store.store import Store
from lama.labels.store.work import Edit, Work

if TYPE_CHECKING:
    from lama.recording import Recording


def saved_labels(recording: Recording, *, store: Store | None = None) -> tuple[Label, ...]:
    """The labels that the page shows for this recording, in order of time. Nothing is written."""
    work = (store or Store()).notebook(recording).read()
    return in_order(work.after(new_truth(work, recording)).labels.values())


def new_truth(work: Work, recording: Recording) -> Edit:
    """The edit that adds what the recording's own file, and the `_gt.csv` beside it, have not
    brought before.

    Each interval comes once, so one that the user deleted or moved stays so. Its id follows from
    its place and name, so two tabs that open the file together add the same labels.
    """
    edit = Edit()
    if recording.annotations:
        own = (Label(it.start, it.end, it.name) for it in recording.annotations)
        edit = _unseen(work, own, partial(_fine_frames, recording=recording))
    if path := truth_beside(recording.path) if recording.path else None:
        truth = read_labels(path, recording=recording)
        edit |= _unseen(work.after(edit), truth, partial(truth_frames, recording=recording))
    return edit


def _fine_frames(label: Label, recording: Recording) -> tuple[float, float]:
    """A place that holds when the rate is corrected, and tells apart two beats in one frame."""
    rate = 1 / recording.step
    return round(label.start * rate, 3), round(label.end * rate, 3)


def _unseen(work: Work, labels: Iterable[Label], place_of: Callable[[Label], object]) -> Edit:
    new: dict[str, Label] = {}
    repeats: Counter[object] = Counter()
    for label in labels:
        place = (label.name, place_of(label))
        repeats[place] += 1
        key = hashlib.sha256(ascii((place, repeats[place])).encode()).hexdigest()[:16]
        if key not in work.seen:
            new[key] = label
    # The file may be an export of these very labels.
    there = {(it.name, place_of(it)) for it in work.labels.values()} if new else set()
    added = {key: it for key, it in new.items() if (it.name, place_of(it)) not in there}
    return Edit(labels=added, seen=frozenset(new))
