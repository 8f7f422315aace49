"""A generated song and a made-up result with scales, so that tests do not depend on the search."""

import numpy as np
import soundfile

import lama
from lama import Motif, Result, Scale

RATE = 16000
KINDS = 12
FINE = {"features": "mel", "hop": "5ms", "window": "16ms"}


def write_song(path, seed=0, phrases=4, kinds=KINDS):
    """Phrases of tones, each tone of its own pitch and length. Returns their spans."""
    rng = np.random.default_rng(seed)
    samples, spans = 0.003 * rng.normal(size=(3 * phrases + 1) * RATE), []
    for phrase in range(phrases):
        time = 0.5 + 3 * phrase
        for kind in range(kinds):
            seconds = rng.uniform(0.07, 0.1) * KINDS / kinds
            tone = np.sin(2 * np.pi * (600 + 450 * kind) * np.arange(round(seconds * RATE)) / RATE)
            samples[round(time * RATE) :][: len(tone)] += 0.4 * tone * np.hanning(len(tone)) ** 0.3
            spans.append((kind, round(time, 4), round(time + seconds, 4)))
            time += 0.18 * KINDS / kinds
    soundfile.write(path, samples, RATE)
    return spans


def motif_of(recording, spans, rows=(1, 2), likeness=True):
    frames = [recording.frame_span(*span) for span in spans]
    lengths = tuple(stop - start for start, stop in frames)
    return Motif(
        int(np.median(lengths)),
        tuple(start for start, _ in frames),
        tuple(recording.channels[row] for row in rows),
        extent=12.345,
        channel_indices=rows,
        shares=(1 / len(rows),) * len(rows),
        likeness=(0.9,) * len(spans) if likeness else (),
        lengths=lengths,
    )


def scaled_result(loaded, spans):
    """Tones in a finer reading, then phrases as loaded. The top motif is in neither."""
    fine = lama.load(loaded.path, **FINE)
    tones = tuple(
        motif_of(fine, [span for own, *span in spans if own == kind], (2 * kind, 2 * kind + 1))
        for kind in range(KINDS)
    )
    firsts = [start for kind, start, _ in spans if kind == 0]
    phrases = motif_of(loaded, [(start, start + 2 + 0.1 * i) for i, start in enumerate(firsts)])
    striking = motif_of(loaded, [(start, start + 0.7) for start in firsts])
    scales = (
        Scale(tones[0].length, tones, FINE, fine.rate, fine),
        Scale(phrases.length, (phrases,), {}, loaded.rate, loaded),
    )
    return Result((striking,), scales=scales)
