"""Labels for one track: each kind makes its offers, and rivals compete for the places."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from lama.engine.examples import constants
from lama.engine.examples.lesson import Kind, Marked, Scored
from lama.engine.examples.scan import Scanner
from lama.engine.examples.track import Spans, Track, as_spans, clear_of, lengths
from lama.engine.run.context import Context


@dataclass(frozen=True)
class Proposed:
    start: float
    stop: float
    name: str
    confidence: float


@dataclass(frozen=True, eq=False)
class _Bid:
    """A kind's offers, and how close each comes to a place that is not of the kind."""

    kind: Kind
    offers: Scored
    doubts: NDArray[np.float64]


def propose(marked: Marked, kinds: Sequence[Kind], context: Context) -> list[Proposed]:
    """Proposals in order of time, clear of the track's own labels and rejected places."""
    track = marked.track if marked.number >= 0 else _levelled(marked.track, kinds, context)
    scanner = Scanner(track)
    bids = [_bid(marked, scanner, kind) for kind in context.checked(kinds)]
    proposed = []
    for rivals in dict.fromkeys(kind.rivals for kind in kinds):
        proposed += _settle([bid for bid in bids if bid.kind.rivals == rivals])
    return sorted(proposed, key=lambda it: (it.start, it.stop))


def _levelled(track: Track, kinds: Sequence[Kind], context: Context) -> Track:
    """Take off the offset that another sensor, gain or microphone gives to all repeats alike."""
    scanner, offsets = Scanner(track), []
    for kind in context.checked(kinds):
        template = kind.specimens[len(kind.specimens) // 2].template
        found = scanner.scan(template, kind.weights, by_shape=True, most=constants.SHORTLIST)
        offset = (found.levels - template.levels[:, None]).mean(axis=2)
        level_free = found.levels - offset[..., None]
        scores = kind.yardstick.closeness(template.levels[:, None], level_free, kind.weights)[0]
        best = np.argsort(-scores)[: constants.TEMPLATES]
        offsets.append(offset[:, best[scores[best] > (kind.bar + kind.typical) / 2]])
    seen = np.concatenate(offsets, axis=1)
    if not seen.size:
        return track
    usual = np.median(seen, axis=1)
    doubt = 2 * np.median(np.abs(seen - usual[:, None]), axis=1) / np.sqrt(seen.shape[1])
    return track.lowered(usual * (np.abs(usual) > doubt + constants.LEAST_SHIFT))


def _bid(marked: Marked, scanner: Scanner, kind: Kind) -> _Bid:
    offers = kind.offers(scanner, marked.number)
    taken = np.concatenate(
        [marked.spans(kind.rivals), marked.rejected.get(kind.name, as_spans([]))]
    )
    offers = offers[clear_of(offers.spans, taken)]
    doubts = np.full(len(offers.spans), -np.inf)
    for scored in kind.matches(scanner, kind.strangers if len(doubts) else (), marked.number):
        doubts = np.maximum(doubts, scored.at(offers.spans))
    kept = offers.scores > doubts
    return _Bid(kind, offers[kept], doubts[kept])


def _settle(bids: Sequence[_Bid]) -> list[Proposed]:
    """The offers that together explain the most, so that a part does not displace its whole."""
    spans = np.concatenate([bid.offers.spans for bid in bids])
    scores = np.concatenate([bid.offers.scores for bid in bids])
    worth = (scores - min(bid.kind.bar for bid in bids)) * lengths(spans)
    won = np.zeros(len(spans), np.bool_)
    won[_schedule(spans, worth)] = True
    proposed = []
    parts = np.split(won, np.cumsum([len(bid.doubts) for bid in bids])[:-1])
    for bid, chosen in zip(bids, parts, strict=True):
        kind, offers = bid.kind, bid.offers[chosen]
        others = [other.offers.at(offers.spans) for other in bids if other is not bid]
        lead = offers.scores - np.max([bid.doubts[chosen], *others], axis=0)
        margin = np.minimum(offers.scores - kind.bar, 2 * lead) / (kind.typical - kind.bar)
        sure = expit(constants.SURENESS * margin)
        rows = zip(offers.spans.tolist(), sure.tolist(), strict=True)
        proposed += [Proposed(start, stop, kind.name, it) for (start, stop), it in rows]
    return proposed


def _schedule(spans: Spans, worth: NDArray[np.floating]) -> list[int]:
    """Weighted interval scheduling, in which neighbours may overlap a little."""
    trim = lengths(spans) * constants.OVERLAP / 2
    order = np.argsort(spans[:, 1] - trim, kind="stable")
    starts, stops = (spans[:, 0] + trim)[order], (spans[:, 1] - trim)[order]
    before = np.searchsorted(stops, starts, "right").tolist()
    best = [0.0]
    for earlier, value in zip(before, worth[order].tolist(), strict=True):
        best.append(max(best[-1], best[earlier] + value))
    chosen, count = [], len(spans)
    while count:
        if best[count] > best[count - 1]:
            chosen.append(int(order[count - 1]))
            count = before[count - 1]
        else:
            count -= 1
    return chosen
