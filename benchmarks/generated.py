"""The hands-off search on generated recordings: `python -m benchmarks.generated`.

The search was developed on seeds below 100. A false alarm among these seeds was seen and mended.
"""

from collections import defaultdict

import numpy as np

import lama
from benchmarks import planted
from lama.labels import score
from lama.search import search

SEEDS = range(1000, 1120)
NOISES = [kind for kind in planted.BACKGROUNDS if kind != "beat"]


def best_scores(motifs, truth):
    found = ([(start, start + motif.length) for start in motif.starts] for motif in motifs)
    scores = [score(spans, truth.spans) for spans in found]
    return np.max([(0, 0), *((s.f1, s.coverage) for s in scores)], axis=0)


def main():
    rows = defaultdict(list)
    for seed in SEEDS:
        generated = planted.generate(seed)
        motifs = search(generated.values, with_scales=False).motifs
        channels = "one channel" if len(generated.values) == 1 else "several channels"
        for truth in generated.motifs:
            for group in (generated.background, channels, "**all**"):
                rows[group].append(best_scores(motifs, truth))
    print("| recordings | planted motifs | overlap F1 | coverage F1 |\n|---|---:|---:|---:|")
    for group in (*planted.BACKGROUNDS, "one channel", "several channels", "**all**"):
        overlap, coverage = np.mean(rows[group], axis=0)
        print(f"| {group} | {len(rows[group])} | {overlap:.2f} | {coverage:.2f} |")

    print("\nRecordings without a motif in which one is called convincing:")
    for kind in NOISES:
        wrong = 0
        for seed in SEEDS[:18]:
            rng, frames = np.random.default_rng(seed), (1000, 5000)[seed % 2]
            values = [planted.background(rng, kind, frames) for _ in range((1, 3, 12)[seed % 3])]
            result = lama.find(values)
            wrong += any(it.convincing for each in (result, *result.scales) for it in each.motifs)
        print(f"{kind}: {wrong} of 18")


if __name__ == "__main__":
    main()
