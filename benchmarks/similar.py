"""How many of a label's other intervals `lama.find_similar` offers, given one of them.

python -m benchmarks.similar
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from statistics import fmean

import lama
from benchmarks.datasets import FrameSpan, data_folder, load_cases
from lama import Recording
from lama.labels import read_labels, score

# Places offered, beyond the number of other intervals.
SPARE = 2


def recalled(recording: Recording, spans: Sequence[FrameSpan], top: int) -> Iterator[int]:
    """For each span as the only example, how many of the others are among the first `top`."""
    for example in spans:
        others = [span for span in spans if span != example]
        matches = lama.find_similar(recording, [example], top=top).matches
        offered = [(match.start, match.start + match.length) for match in matches]
        yield len(others) - len(score(offered, others).misses)


def _labelled() -> Iterator[tuple[str, Recording, str, Sequence[FrameSpan]]]:
    corpus = data_folder() / "corpus"
    if (sound := corpus / "audio/spinetail.wav").exists():
        recording, labels = lama.load(sound), read_labels(corpus / "labels/spinetail.txt")
        for name in dict.fromkeys(label.name for label in labels):
            spans = [recording.frame_span(x.start, x.end) for x in labels if x.name == name]
            yield sound.stem, recording, name, spans
    for case in load_cases():
        yield from ((case.name, case.recording, *label) for label in case.truth.items())


def main() -> None:
    print("| recording | label | others | offered |\n|---|---|--:|--:|")
    for title, recording, name, spans in _labelled():
        if (others := len(spans) - 1) >= 2:
            found = fmean(recalled(recording, spans, others + SPARE))
            print(f"| {title} | {name} | {others} | {found:.1f} |", flush=True)


if __name__ == "__main__":
    main()
