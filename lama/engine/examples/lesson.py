"""What labels teach: for each name its templates, its look-alikes, and how close a repeat comes.

Labels may cover only part of a recording, so an unlabelled place is not taken for a "no" unless
there is a sign that it was passed over on purpose.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from lama.engine.examples import constants
from lama.engine.examples.closeness import Chance, Yardstick
from lama.engine.examples.scan import Scanner, Template
from lama.engine.examples.track import Spans, Track, as_spans, clear_of, evenly, lengths, shared
from lama.engine.examples.warping import Floats, apart
from lama.engine.run.context import Context

_NONE = as_spans([])


@dataclass(frozen=True, eq=False)
class Marked:
    """A track with its labels and rejected places by name. `done` says that none is missing.

    `number` tells a track that teaches from the others, when it is searched itself.
    """

    track: Track
    labels: Mapping[str, Spans]
    rejected: Mapping[str, Spans]
    done: bool = False
    number: int = -1

    def spans(self, names: Sequence[str]) -> Spans:
        """The labels under any of these names."""
        return np.concatenate([_NONE, *(self.labels.get(name, _NONE) for name in names)])


@dataclass(frozen=True, eq=False)
class Specimen:
    """A template, and the place in the track of this `number` that it was taken from."""

    template: Template
    number: int
    span: NDArray[np.float64]

    @classmethod
    def of(cls, marked: Marked, span: NDArray[np.float64]) -> Specimen:
        return cls(Template.of(marked.track, span, constants.MARGIN), marked.number, span)


@dataclass(frozen=True, eq=False)
class Scored:
    spans: Spans
    scores: NDArray[np.floating]

    def __getitem__(self, chosen: NDArray[np.intp] | NDArray[np.bool_]) -> Scored:
        return Scored(self.spans[chosen], self.scores[chosen])

    def at(self, spans: Spans) -> NDArray[np.float64]:
        """The best score among the places that coincide with each span, or minus infinity."""
        if not len(self.spans):
            return np.full(len(spans), -np.inf)
        order = np.argsort(self.spans.mean(axis=1))
        near = np.searchsorted(self.spans[order].mean(axis=1), spans.mean(axis=1))
        near = order[(near[:, None] + np.arange(-2, 2)).clip(0, len(order) - 1)]
        common = shared(self.spans[near], spans[:, None])
        either = lengths(self.spans)[near] + lengths(spans)[:, None] - common
        return np.where(2 * common >= either, self.scores[near], -np.inf).max(axis=1)


@dataclass(frozen=True, eq=False)
class Kind:
    """One name. A repeat scores about `typical`, and a proposal at least `bar`.

    `rivals` are the names, with this one, that never cover the same place.
    """

    name: str
    rivals: tuple[str, ...]
    specimens: tuple[Specimen, ...]
    yardstick: Yardstick
    weights: Floats
    by_shape: bool
    strangers: tuple[Specimen, ...] = ()
    typical: float = np.inf
    bar: float = -np.inf

    def matches(self, scanner: Scanner, specimens: Sequence[Specimen], number: int) -> list[Scored]:
        """What each specimen finds in a track, apart from its own place."""
        each = []
        for specimen in specimens:
            template, spans, scores = specimen.template, [], []
            for by_shape in {False, self.by_shape}:
                found = scanner.scan(template, self.weights, by_shape=by_shape)
                own = template.levels[:, None]
                spans.append(found.spans)
                scores.append(self.yardstick.closeness(own, found.levels, self.weights)[0])
            scored = Scored(np.concatenate(spans), np.concatenate(scores))
            if specimen.number == number:
                scored = scored[clear_of(scored.spans, specimen.span[None])]
            each.append(scored)
        return each

    def offers(self, scanner: Scanner, number: int) -> Scored:
        """Places that reach the bar, best first, each scored by the specimens closest to it."""
        each = self.matches(scanner, self.specimens, number)
        spans = np.concatenate([scored.spans[scored.scores > self.bar] for scored in each])
        best = np.concatenate([scored.scores[scored.scores > self.bar] for scored in each])
        spans = spans[apart(spans, best, constants.SAME_PLACE)]
        closest = np.sort([scored.at(spans) for scored in each], axis=0)[::-1]
        # A second opinion keeps one odd example from deciding, but cannot overrule a close one.
        second = np.maximum(closest[int(len(each) > 4)], closest[0] - constants.DISSENT)
        offers = Scored(spans, (closest[0] + second) / 2)
        order = np.argsort(-offers.scores, kind="stable")
        return offers[order[offers.scores[order] > self.bar]]


def teach(
    teachers: Sequence[Marked], *, by_shape: bool, learn: bool, context: Context
) -> list[Kind]:
    """A kind for each name. Unless `learn` is set, every channel counts alike."""
    names = list(dict.fromkeys(name for marked in teachers for name in marked.labels))
    layers = _layers(teachers, names)
    kinds = []
    for done, name in enumerate(names):
        context.report(done / len(names))
        rivals = next(layer for layer in layers if name in layer)
        kinds.append(_kind(teachers, name, tuple(rivals), by_shape, learn, context))
    return kinds


def _kind(
    teachers: Sequence[Marked],
    name: str,
    rivals: tuple[str, ...],
    by_shape: bool,
    learn: bool,
    context: Context,
) -> Kind:
    examples = [(marked, span) for marked in teachers for span in marked.spans([name])]
    examples.sort(key=lambda example: example[1][1] - example[1][0])
    chosen = [examples[i] for i in evenly(len(examples), constants.TEMPLATES)]
    specimens = tuple(Specimen.of(*example) for example in chosen)
    home, middle = chosen[len(chosen) // 2][0], specimens[len(chosen) // 2]
    levels = middle.template.levels
    by_chance = home.track.by_chance(middle.template.step * levels.shape[1], levels.shape[1])
    yardstick = Yardstick.of(by_chance)
    chance = Chance.of(yardstick, levels[:, None], by_chance)
    kind = Kind(name, rivals, specimens, yardstick, chance.weights(), by_shape)
    # The tracks that gave a specimen show enough to set the bar.
    homes = list(dict.fromkeys(marked for marked, _ in chosen))
    if learn:
        kind = replace(kind, weights=_weights(kind, homes, chance))
    usual = yardstick.closeness(levels[:, None], by_chance, kind.weights)[0]

    labelled: list[float] = []
    unlabelled: list[tuple[float, Marked, NDArray[np.float64]]] = []
    for marked in context.checked(homes):
        offers = kind.offers(Scanner(marked.track), marked.number)
        labelled += offers.at(marked.spans([name])).tolist()
        offers = offers[clear_of(offers.spans, marked.spans(rivals))]
        offers = offers[clear_of(offers.spans, marked.rejected.get(name, _NONE))]
        offers = offers[apart(offers.spans, offers.scores, constants.OVERLAP)]
        unlabelled += zip(
            offers.scores.tolist(), [marked] * len(offers.spans), offers.spans, strict=True
        )
    unlabelled.sort(key=lambda offer: -offer[0])
    repeats = [score for score in labelled if np.isfinite(score)] if len(examples) > 1 else []
    typical = _typical(repeats, [score for score, marked, _ in unlabelled if not marked.done])
    centre = float(np.median(usual))
    spread = centre - float(np.quantile(usual, 0.16))
    bar = centre + constants.BAR * (typical - centre)
    bar = max(bar, min(centre + constants.BAR_SPREADS * spread, (bar + typical) / 2))

    weakest = min(repeats, default=bar)
    # Repeats that wait for a label score as the examples do, which it takes a few to tell.
    usual_repeat = weakest if len(repeats) >= constants.TELLING_EXAMPLES else bar
    alike = sum(score > max(usual_repeat, bar) for score, *_ in unlabelled)
    passed_over = alike <= constants.PASSED_OVER * len(repeats)
    strangers = [
        (marked, span)
        for score, marked, span in unlabelled
        if (marked.done or (passed_over and score < weakest)) and score > bar - (typical - bar) / 2
    ][: constants.STRANGERS]
    refused = [(marked, span) for marked in teachers for span in marked.rejected.get(name, _NONE)]
    strangers += [refused[i] for i in evenly(len(refused), constants.PEERS)]
    specimens = tuple(Specimen.of(*stranger) for stranger in strangers)
    return replace(kind, strangers=specimens, typical=max(typical, bar + 1e-3), bar=bar)


def _weights(kind: Kind, homes: Sequence[Marked], chance: Chance) -> Floats:
    """From the measures between examples. While these are few, the best matches fill up."""
    labelled, unlabelled = [], []
    for marked in homes:
        scanner, examples = Scanner(marked.track), marked.spans([kind.name])
        for i in evenly(len(kind.specimens), constants.WITNESSES):
            specimen = kind.specimens[i]
            found = scanner.scan(specimen.template, kind.weights, by_shape=kind.by_shape)
            own = specimen.template.levels[:, None]
            measures = kind.yardstick.measures(own, found.levels)[:, :, 0]
            others = examples
            if specimen.number == marked.number:
                others = examples[clear_of(examples, specimen.span[None])]
            on_label = Scored(others, np.zeros(len(others))).at(found.spans) == 0
            labelled.append(measures[..., on_label])
            unlabelled.append(measures[..., clear_of(found.spans, marked.spans(kind.rivals))])
    witnessed, rest = np.concatenate(labelled, axis=2), np.concatenate(unlabelled, axis=2)
    best = np.argsort(-np.einsum("vr,vro->o", kind.weights, rest))
    lacking = max(constants.WITNESSES - witnessed.shape[2], 0)
    witnessed = np.concatenate([witnessed, rest[..., best[:lacking]]], axis=2)
    if not witnessed.shape[2]:
        return kind.weights
    return chance.weights(witnessed.mean(axis=2), homes[0].track.channels)


def _typical(repeats: list[float], unlabelled: list[float]) -> float:
    """How close a repeat comes to the other examples, or else to a lone one."""
    if repeats:
        return float(np.median(repeats))
    least = -float(np.log(1 + constants.NOISE - constants.LONE_LIKENESS))
    return max(float(np.median(unlabelled[: constants.WITNESSES] or [least])), least)


def _layers(teachers: Sequence[Marked], names: Sequence[str]) -> list[list[str]]:
    """Groups of names that exclude each other. Phrases and their syllables fall into two."""

    def nested(a: str, b: str) -> bool:
        clear = [clear_of(marked.spans([a]), marked.spans([b])) for marked in teachers]
        return bool(np.concatenate(clear).mean() < 1 - constants.NESTED)

    layers: list[list[str]] = []
    for name in names:
        free = (it for it in layers if not any(nested(name, b) or nested(b, name) for b in it))
        if (layer := next(free, None)) is None:
            layers.append(layer := [])
        layer.append(name)
    return layers
