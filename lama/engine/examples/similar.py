"""The places most like some examples: a scan at any tempo, then a close look at its best offers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from lama.engine.examples import constants
from lama.engine.examples.closeness import Chance, Yardstick, as_likeness, channel_shares
from lama.engine.examples.ranking import Ranking, portraits, thinned
from lama.engine.examples.scan import Scanner, Template, align
from lama.engine.examples.track import Spans, Track, clear_of, evenly, lengths
from lama.engine.examples.warping import Floats, apart
from lama.engine.run.context import Context


@dataclass(frozen=True, eq=False)
class Shown:
    """The examples and the rejected places in one track."""

    track: Track
    examples: Spans
    rejected: Spans


@dataclass(frozen=True, eq=False)
class Offers:
    """Spans, the number of the track that each is in, and their portraits."""

    spans: Spans
    tracks: NDArray[np.intp]
    portraits: Floats

    def __getitem__(self, chosen: NDArray[np.intp]) -> Offers:
        return Offers(self.spans[chosen], self.tracks[chosen], self.portraits[:, chosen])

    def __add__(self, other: Offers) -> Offers:
        return Offers(
            np.concatenate([self.spans, other.spans]),
            np.concatenate([self.tracks, other.tracks]),
            np.concatenate([self.portraits, other.portraits], axis=1),
        )

    @property
    def in_line(self) -> Spans:
        """The spans with the tracks laid end to end, so that only those of one track overlap."""
        return self.spans + self.tracks[:, None] * self.spans.max(initial=0)


@dataclass(frozen=True, eq=False)
class Similar:
    """Offers and their likeness, best first, and the channels compared, weightiest first."""

    offers: Offers
    likeness: NDArray[np.float64]
    channels: tuple[int, ...]
    ranking: Ranking


class Finder:
    """Collects the best offers of one track after another. Some track must hold an example."""

    def __init__(self, shown: Sequence[Shown], *, learn: bool, top: int, context: Context) -> None:
        examples = [(each.track, span) for each in shown for span in each.examples]
        examples.sort(key=lambda example: example[1][1] - example[1][0])
        home, span = examples[(len(examples) - 1) // 2]
        length = span[1] - span[0]
        points = int(np.clip(round(length), 3, constants.PORTRAIT_POINTS))
        self._top, self._shortlist = top, max(2 * top, constants.SHORTLIST)
        self._model = home.stretched(span[None], points)[:, 0]
        self._exact = home.stretched(span[None], max(round(length), 2))[: home.channels, 0]
        self._templates = [
            Template.of(*examples[i]) for i in evenly(len(examples), constants.TEMPLATES)
        ]
        by_chance = home.by_chance(length, points)
        yardstick = Yardstick.of(by_chance, twice=True)
        chance = Chance.of(yardstick, self._model[:, None], by_chance)
        self._weights = np.full_like(chance.mean, 1 / chance.mean.size)

        def taught() -> Ranking:
            accepted = self._portraits([(each.track, each.examples) for each in shown])
            rejected = self._portraits([(each.track, each.rejected) for each in shown])
            return Ranking(accepted, rejected, yardstick, chance, home.channels * learn)

        self._ranking, self._channels = taught(), home.channels
        self._offers = Offers(np.empty((0, 2)), np.empty(0, np.intp), self._ranking.examples[:, :0])
        if learn and len(chance.live) > 1:
            # A first look tells which channels to scan in, and to align on.
            own = next(each for each in shown if each.track is home)
            avoid = np.concatenate([own.examples, own.rejected])
            first = self._look(home, 0, avoid, [Template.of(home, span)], context)
            learnt = self._ranking.weights(first.portraits, first.spans)
            # Offers that chance has chosen would confirm themselves, so they get half the say.
            self._weights = learnt if len(examples) > 1 else (learnt + chance.weights()) / 2
            self._ranking = taught()

    def add(self, track: Track, number: int, avoid: Spans, context: Context) -> Spans:
        """Search a track, apart from the spans to `avoid`. Returns the spans that it offers."""
        found = self._look(track, number, avoid, self._templates, context)
        found = found[self._best(found, self._weights)]
        spans, whole = track.confine(_in_step(track, found.spans, self._exact, self._weights))
        spans = np.where((whole & clear_of(spans, avoid))[:, None], spans, found.spans)
        offers = self._offers + self._portrayed(track, number, spans)
        self._offers = offers[self._best(offers, self._weights)]
        return spans

    def best(self) -> Similar:
        """The best offers of all tracks so far."""
        offers, ranking = self._offers, self._ranking
        weights = ranking.weights(offers.portraits, offers.in_line)
        likeness = as_likeness(ranking.scores(offers.portraits, weights))
        order = np.argsort(-likeness, kind="stable")[: self._top]
        order = order[likeness[order] > 0]
        shares = channel_shares(weights, self._channels)
        channels = np.argsort(-shares, kind="stable")[: np.count_nonzero(shares)]
        return Similar(offers[order], likeness[order], tuple(channels.tolist()), ranking)

    def _look(
        self, track: Track, number: int, avoid: Spans, templates: list[Template], context: Context
    ) -> Offers:
        scanner, places, ranks = Scanner(track), [], []
        for done, template in enumerate(templates):
            for by_shape in (False, True):
                context.report((done + by_shape / 2) / len(templates))
                most = self._shortlist + 3 * len(avoid)
                spans = scanner.scan(template, self._weights, by_shape=by_shape, most=most).spans
                places.append(spans[clear_of(spans, avoid)][: self._shortlist])
                ranks.append(np.arange(len(places[-1])))
        spans = np.concatenate(places)
        # Scans that agree on the bounds need one close look between them.
        spans = spans[np.argsort(np.concatenate(ranks), kind="stable")]
        rounded = np.rint(spans / (constants.SLACK * self._exact.shape[1]))
        firsts = np.sort(np.unique(rounded, axis=0, return_index=True)[1])
        spans = spans[firsts[: 3 * self._shortlist]]
        return self._portrayed(track, number, spans)

    def _portrayed(self, track: Track, number: int, spans: Spans) -> Offers:
        seen = portraits(track, spans, self._model, self._weights)
        return Offers(spans, np.full(len(spans), number), seen)

    def _best(self, offers: Offers, weights: Floats) -> NDArray[np.intp]:
        scores = self._ranking.direct(offers.portraits, weights)
        return apart(offers.in_line, scores, constants.OVERLAP)[: self._shortlist]

    def _portraits(self, places: list[tuple[Track, Spans]]) -> Floats:
        each = []
        for track, spans in places:
            # Places are drawn loosely, so the first alignment only finds their bounds.
            some = spans[evenly(len(spans), constants.PEERS)]
            bounds = align(track, some, self._model, self._weights).spans
            bounds = _in_step(track, bounds, self._exact, self._weights)
            each.append(portraits(track, bounds, self._model, self._weights))
        return thinned(np.concatenate(each, axis=1))


def _in_step(track: Track, spans: Spans, example: Floats, weights: Floats) -> Spans:
    """Give a place the example's own length, to the frame, where that fits better than its bounds.

    Warping places an edge only to within a point, and an exact repeat deserves exact bounds.
    """
    length = example.shape[1]
    reach = int(np.ceil(length * constants.SLACK))
    shares = channel_shares(weights, len(example))
    centred = example - example.mean(axis=1, keepdims=True)
    pattern = centred * shares[:, None]

    def fit(windows: Floats) -> Floats:
        power = shares @ windows.var(axis=2) * length
        return np.einsum("cp,cwp->w", pattern, windows) / np.sqrt(power + 1e-12)

    result = spans.copy()
    for i in np.flatnonzero(np.abs(lengths(spans) - length) <= 2 * reach):
        first = round(spans[i].mean() - length / 2) - reach
        frames = track.sample(first + np.arange(length + 2 * reach) + 0.5, 1)[: len(example)]
        fits = fit(sliding_window_view(frames, length, axis=1))
        if fits.max() >= fit(track.stretched(spans[i : i + 1], length)[: len(example)])[0]:
            result[i] = first + fits.argmax(), first + fits.argmax() + length
    return result
