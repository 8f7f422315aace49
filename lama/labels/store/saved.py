"""The labels that a recording comes with: those saved for it, and the ground truth beside it."""

from __future__ import annotations

import hashlib
from collections import Counter
from typing import TYPE_CHECKING

from lama.labels.formats.registry import read_labels
from lama.labels.formats.truth import truth_beside, truth_frames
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
    """The edit that adds what the `_gt.csv` beside the recording has not brought before.

    Each interval comes once, so one that the user deleted or moved stays so. Its id follows from
    its place and name, so two tabs that open the file together add the same labels.
    """
    path = truth_beside(recording.path) if recording.path else None
    if path is None:
        return Edit()
    labelled = {(label.name, truth_frames(label, recording)) for label in work.labels.values()}
    added: dict[str, Label] = {}
    seen = set()
    repeats: Counter[object] = Counter()
    for label in read_labels(path, recording=recording):
        place = (label.name, truth_frames(label, recording))
        repeats[place] += 1
        key = hashlib.sha256(ascii((place, repeats[place])).encode()).hexdigest()[:16]
        if key not in work.seen:
            seen.add(key)
            # The file may be an export of these very labels.
            if place not in labelled:
                added[key] = label
    return Edit(labels=added, seen=frozenset(seen))
