"""Accuracy of `lama.find_similar` and `lama.propose` on recordings with published labels.

python -m benchmarks.similar [similar] [paper] [propose] [rest] [--only PREFIX]

All but `paper` read `real/cases.json` in `LAMA_DATA`. docs/examples.md defines the measures.
"""

from __future__ import annotations

import argparse
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean

import lama
from benchmarks.datasets import data_folder, load_cases
from benchmarks.real.cases import Case, Span, Truth, print_by_domain, real_cases
from lama import Recording
from lama.labels import Label, read_labels

# Places offered on the paper's recordings, beyond the number of other intervals.
SPARE = 2


def hits(truth: Iterable[Span], found: Iterable[Span]) -> int:
    """How many spans pair off, each sharing at least half of their union."""
    left, count = [(start, end) for start, end in truth], 0
    for a, b in found:
        for c, d in left:
            if 2 * (min(b, d) - max(a, c)) >= max(b, d) - min(a, c):
                left.remove((c, d))
                count += 1
                break
    return count


def event_f1(truth: Truth, labels: Iterable[Label]) -> float:
    """F1 by name, each name weighed by its number of spans."""
    found = defaultdict(list)
    for label in labels:
        found[label.name].append((label.start, label.end))
    each = (
        len(spans) * 2 * hits(spans, found[name]) / (len(spans) + len(found[name]))
        for name, spans in truth.items()
        if spans
    )
    return sum(each) / sum(map(len, truth.values()))


def recalled(recording: Recording, spans: Sequence[Span], top: int) -> Iterator[int]:
    """For each span of frames as the only example, how many others are among the first `top`."""
    for example in spans:
        matches = lama.find_similar(recording, [example], top=top).matches
        others = [span for span in spans if span != example]
        yield hits(others, [(match.start, match.stop) for match in matches])


def _labels(truth: Truth) -> list[Label]:
    return [Label(*span, name) for name, spans in truth.items() for span in spans]


def _times(matches: Iterable[lama.Match]) -> list[Span]:
    return [(match.start_time, match.end_time) for match in matches]


def _similar(case: Case, _: Sequence[Case]) -> dict[str, float] | None:
    found, wanted = defaultdict(int), defaultdict(int)
    for spans in (spans for spans in case.truth.values() if len(spans) >= 3):
        ordered = sorted(spans, key=lambda span: span[1] - span[0])
        for shift, key in ((0, "median"), (-1, "beside"), (1, "beside")):
            others = list(ordered)
            example = Label(*others.pop(len(others) // 2 + shift))
            offers = lama.find_similar(case.recording, [example], top=len(others))
            found[key] += hits(others, _times(offers.matches))
            wanted[key] += len(others)
            if not shift:
                found["reviewed"] += _reviewed(case.recording, example, others)
                wanted["reviewed"] += len(others)
    return {key: found[key] / wanted[key] for key in wanted} or None


def _reviewed(recording: Recording, example: Label, others: Sequence[Span]) -> int:
    """Hits among as many offers as there are others, when each verdict reorders the rest."""
    offers = lama.find_similar(recording, [example], top=max(2 * len(others), 20))
    spans, accepted, rejected = _times(offers.matches), [], []
    for _ in range(min(len(others), len(spans))):
        best = offers.reordered(accepted, rejected)[0]
        (accepted if hits(others, [spans[best]]) else rejected).append(best)
    return hits(others, [spans[index] for index in accepted])


def _propose(case: Case, cases: Sequence[Case]) -> dict[str, float] | None:
    teacher = next(other for other in cases if other.group == case.group)
    if not case.group or teacher is case:
        return None
    scores = {}
    for key, count in (("all labels", None), ("3 a name", 3), ("1 a name", 1)):
        labels = _labels({name: spans[:count] for name, spans in teacher.truth.items()})
        (file,) = lama.propose([case.path], lama.Labelled(teacher.recording, labels))
        scores[key] = event_f1(case.truth, file.labels)
    return scores


def _rest(case: Case, _: Sequence[Case]) -> dict[str, float]:
    scores = {}
    for key, most in (("first half", 6), ("first one", 1)):
        counts = {name: min(len(spans) // 2, most) for name, spans in case.truth.items()}
        shown = {name: sorted(case.truth[name])[:count] for name, count in counts.items()}
        hidden = {name: sorted(case.truth[name])[count:] for name, count in counts.items()}
        teacher = lama.Labelled(case.recording, _labels(shown))
        scores[key] = event_f1(hidden, lama.propose([teacher], teacher)[0].labels)
    return scores


def _by_domain(measure, only: str) -> None:
    cases = real_cases()
    chosen = (case for case in cases if case.name.startswith(only))
    print_by_domain((case, row) for case in chosen if (row := measure(case, cases)))


def _papers() -> Iterator[tuple[str, Recording, str, Sequence[Span]]]:
    corpus = data_folder() / "corpus"
    if (sound := corpus / "audio/spinetail.wav").exists():
        recording, labels = lama.load(sound), read_labels(corpus / "labels/spinetail.txt")
        for name in dict.fromkeys(label.name for label in labels):
            spans = [recording.frame_span(x.start, x.end) for x in labels if x.name == name]
            yield sound.stem, recording, name, spans
    for case in load_cases():
        yield from ((case.name, case.recording, *label) for label in case.truth.items())


def _paper() -> None:
    print("| recording | label | others | offered |\n|---|---|--:|--:|")
    for title, recording, name, spans in _papers():
        if (others := len(spans) - 1) >= 2:
            found = fmean(recalled(recording, spans, others + SPARE))
            print(f"| {title} | {name} | {others} | {found:.1f} |", flush=True)


def main() -> None:
    measures = {"similar": _similar, "propose": _propose, "rest": _rest, "paper": None}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="|".join(measures))
    parser.add_argument("--only", default="", help="recordings whose name starts so")
    arguments = parser.parse_args()
    for part in arguments.parts or measures:
        print(f"\n{part}\n")
        _paper() if part == "paper" else _by_domain(measures[part], arguments.only)


if __name__ == "__main__":
    main()
