"""Cut: kinds that always follow each other directly are parts of one."""

from collections.abc import Sequence

import numpy as np

from lama.engine.auto import constants
from lama.engine.kernels.shapes import Ints


def joined(sets: Sequence[Ints]) -> list[Ints]:
    """These sets of spans, with every such pair made one set, again and again."""
    sets = list(sets)
    while True:
        spans = np.vstack(sets)
        labels = np.repeat(np.arange(len(sets)), [len(each) for each in sets])
        order = np.argsort(spans.sum(axis=1), kind="stable")
        spans, labels, lengths = spans[order], labels[order], np.diff(spans[order])[:, 0]
        gaps = spans[1:, 0] - spans[:-1, 1]
        direct = gaps < constants.JOIN_GAP * np.minimum(lengths[1:], lengths[:-1])
        follows = np.zeros((len(sets), len(sets)))
        np.add.at(follows, (labels[:-1][direct], labels[1:][direct]), 1)
        np.fill_diagonal(follows, 0)
        sizes = np.bincount(labels)
        share = follows * (follows > 1) / np.maximum(sizes[:, None], sizes)
        a, b = np.unravel_index(np.argmax(share), share.shape)
        if share[a, b] < constants.JOIN_SHARE:
            return sets
        at = np.flatnonzero(direct & (labels[:-1] == a) & (labels[1:] == b))
        sets[min(a, b)] = np.column_stack([spans[at, 0], spans[at + 1, 1]])
        del sets[max(a, b)]
