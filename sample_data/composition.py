"""The notes of a waltz: two themes that return, and episodes between them that never do.

Time is in beats, three to the bar. Pitches are MIDI numbers, written in C major.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np
from numpy.random import Generator

BEATS_PER_BAR = 3

# Pitch classes, root first.
_CHORDS = {
    "C": (0, 4, 7),
    "Dm": (2, 5, 9),
    "Em": (4, 7, 11),
    "F": (5, 9, 0),
    "G": (7, 11, 2),
    "Am": (9, 0, 4),
}
_NEXT_CHORDS = {
    "C": ("F", "Am", "Em", "Dm"),
    "Dm": ("G", "Am", "F"),
    "Em": ("Am", "F"),
    "F": ("C", "Dm", "G", "Em"),
    "G": ("C", "Am", "Em"),
    "Am": ("F", "Dm", "Em"),
}
_SCALE = tuple(pitch for pitch in range(60, 82) if pitch % 12 in (0, 2, 4, 5, 7, 9, 11))
_RHYTHMS = (
    (2, 1),
    (1, 2),
    (1, 1, 1),
    (1.5, 0.5, 1),
    (1, 0.5, 0.5, 1),
    (0.5, 0.5, 1, 1),
    (2, 0.5, 0.5),
    (1, 0.5, 0.5, 0.5, 0.5),
)

# One tuple of (pitch, beats) per bar.
_THEME = (
    ((67, 1), (76, 1.5), (74, 0.5)),
    ((72, 1), (69, 1), (72, 0.5), (74, 0.5)),
    ((76, 1), (79, 1), (77, 0.5), (76, 0.5)),
    ((74, 1.5), (71, 0.5), (74, 1)),
)
_THEME_HARMONIES = (
    ("C", "F", "C", "G"),
    ("Am", "F", "C", "G"),
    ("C", "Dm", "Em", "G"),
    ("C", "F", "Am", "G"),
    ("Am", "Dm", "C", "G"),
)
_CHIME = (
    ((84, 0.5), (81, 0.5), (77, 0.5), (81, 0.5), (89, 1)),
    ((86, 0.5), (83, 0.5), (79, 1), (91, 1)),
)

# For each figure of accompaniment: instrument, then (beat, voice of the chord, beats) of each note.
_FIGURES = (
    ("harp", ((0.5, 0, 2), (1, 1, 2), (1.5, 2, 1.5), (2, 3, 1), (2.5, 1, 1))),
    ("piano", tuple((beat, voice, 0.7) for beat in (1, 2) for voice in range(3))),
    ("strings", ((0, 0, 3), (0, 1, 3), (0, 2, 3))),
    ("piano", ((0.5, 0, 1), (1, 2, 1), (2, 1, 1))),
    ("harp", ((0, 0, 3), (0.08, 1, 3), (0.16, 2, 3), (1.5, 3, 1.5), (2, 2, 1))),
)


@dataclass(frozen=True)
class Note:
    instrument: str
    pitch: int
    beat: float
    beats: float
    loudness: float


@dataclass(frozen=True)
class Passage:
    """Some bars of music. `label` names the theme that they state, if any."""

    bars: int
    notes: tuple[Note, ...]
    label: str | None = None


def compose(bars: int, rng: Generator) -> Iterator[Passage]:
    """The passages of a piece of exactly `bars` bars, at least 10."""
    ending = _ending()
    opening = Passage(2, _accompany(("C", "G"), 0))
    yield opening
    left = bars - opening.bars - ending.bars
    for passage in _rondo(rng):
        if passage.bars > left:
            break
        left -= passage.bars
        yield passage
    if left:
        yield _episode(left, rng)
    yield ending


def _rondo(rng: Generator) -> Iterator[Passage]:
    for turn in count():
        yield _theme(turn, rng)
        yield _episode(int(rng.integers(3, 6)), rng)
        if turn % 4 != 1:
            notes = _melody("bells", _CHIME, 0.75) + _accompany(("F", "G"), 2)
            yield Passage(len(_CHIME), notes, "Chime")
            yield _episode(int(rng.integers(1, 3)), rng)


def _theme(turn: int, rng: Generator) -> Passage:
    bars: list[Sequence[tuple[int, float]]] = list(_THEME)
    if turn:
        # Each return ornaments one bar's first note with its upper neighbour.
        bar = int(rng.integers(len(bars)))
        (pitch, beats), *rest = bars[bar]
        upper = _SCALE[_SCALE.index(pitch) + 1]
        bars[bar] = ((pitch, beats - 0.5), (upper, 0.25), (pitch, 0.25), *rest)
    harmony = _THEME_HARMONIES[int(rng.integers(len(_THEME_HARMONIES))) if turn else 0]
    notes = _melody("flute", bars, rng.uniform(0.9, 1.0)) + _accompany(harmony, turn)
    return Passage(len(bars), notes, "Theme")


def _episode(bars: int, rng: Generator) -> Passage:
    """A new tune: chord tones on the beats that count, steps between them."""
    harmony = [str(rng.choice(("C", "Am", "Em")))]
    while len(harmony) < bars:
        harmony.append(str(rng.choice(_NEXT_CHORDS[harmony[-1]])))
    if bars > 2:
        harmony[-1] = str(rng.choice(("G", "F") if harmony[-2] != "G" else ("C", "Em")))
    degree = int(rng.integers(3, 9))
    tune = []
    for bar, chord in enumerate(harmony):
        rhythm = (1, 2) if bar == bars - 1 else _RHYTHMS[int(rng.integers(len(_RHYTHMS)))]
        direction = 1 if rng.random() > degree / len(_SCALE) else -1
        notes: list[tuple[int, float]] = []
        for beats in rhythm:
            degree = int(np.clip(degree + direction, 0, len(_SCALE) - 1))
            if beats >= 1 or not notes:
                degree = _nearest_chord_tone(degree + 0.6 * direction, chord)
            notes.append((_SCALE[degree], beats))
        tune.append(notes)
    voice = _melody(str(rng.choice(("piano", "harp"))), tune, rng.uniform(0.7, 0.95))
    return Passage(bars, voice + _accompany(harmony, int(rng.integers(len(_FIGURES)))))


def _nearest_chord_tone(degree: float, chord: str) -> int:
    tones = [index for index, pitch in enumerate(_SCALE) if pitch % 12 in _CHORDS[chord]]
    return min(tones, key=lambda index: abs(index - degree))


def _ending() -> Passage:
    chord = tuple(
        Note("harp", pitch, 0.12 * order, 5, 0.45)
        for order, pitch in enumerate((48, 55, 60, 64, 67, 72))
    )
    return Passage(2, (*chord, Note("flute", 72, 0, 3.5, 0.7), Note("bass", 36, 0, 5, 0.5)))


def _melody(
    instrument: str, bars: Sequence[Sequence[tuple[int, float]]], loudness: float
) -> tuple[Note, ...]:
    notes = []
    beat = 0.0
    for pitch, beats in (note for bar in bars for note in bar):
        notes.append(Note(instrument, pitch, beat, beats, loudness))
        beat += beats
    return tuple(notes)


def _accompany(harmony: Sequence[str], figure: int) -> tuple[Note, ...]:
    instrument, pattern = _FIGURES[figure % len(_FIGURES)]
    notes = []
    for bar, chord in enumerate(harmony):
        downbeat = bar * BEATS_PER_BAR
        # Every chord is voiced in the same register, so that the voices move by small steps.
        voices = [pitch for pitch in range(52, 72) if pitch % 12 in _CHORDS[chord]]
        notes.append(Note("bass", 40 + (_CHORDS[chord][0] - 4) % 12, downbeat, 2.8, 0.5))
        notes += [
            Note(instrument, voices[voice], downbeat + beat, beats, 0.27)
            for beat, voice, beats in pattern
        ]
    return tuple(notes)
