"""Words for two states, such as on and off, as the numbers 1 and 0."""

import numpy as np

from lama.readers.reading import Reading, listed
from lama.readers.tables.table import Column
from lama.text.numbers import MISSING_WORDS, any_number

_PAIRS = (
    "on/off yes/no open/closed opened/closed home/not_home home/away locked/unlocked "
    "detected/clear occupied/unoccupied wet/dry active/inactive enabled/disabled "
    "ein/aus an/aus ja/nein oui/non"
)
_STATES = [tuple(pair.split("/")) for pair in _PAIRS.split()]
_WORDS = {word for pair in _STATES for word in pair}
_NEITHER = MISSING_WORDS | {"", "unknown"}


def read_states(columns: list[Column], reading: Reading) -> None:
    """Convert them in place, in columns of their own and among the numbers of other series."""
    found: dict[str, None] = {}
    for column in columns:
        texts = set(column.cells if column.kind == "text" else column.unreadable.values())
        words = {text: text.strip().lower() for text in texts if len(text) < 40}
        present = _WORDS.intersection(words.values())
        # One word of a pair by itself may as well be a remark.
        pairs = [pair for pair in _STATES if present.issuperset(pair)]
        states = {word: float(word == on) for on, off in pairs for word in (on, off)}
        if states and _convert(column, {t: states[w] for t, w in words.items() if w in states}):
            found |= dict.fromkeys(f"{on}/{off}" for on, off in pairs)
    if found:
        reading.note(f"Read as 1 and 0: {listed(found)}.")


def _convert(column: Column, states: dict[str, float]) -> bool:
    if column.kind == "number":
        for row in [row for row, text in column.unreadable.items() if text in states]:
            column.numbers[row] = states[column.unreadable.pop(row)]
        return True
    values = {text: states.get(text, any_number(text)) for text in set(column.cells)}
    other = {
        t for t, value in values.items() if value is None and t.strip().lower() not in _NEITHER
    }
    unreadable = {row: text for row, text in enumerate(column.cells) if text in other}
    if 10 * len(unreadable) > len(column.cells):
        return False
    column.numbers = np.array([values[text] for text in column.cells], dtype=np.float64)
    column.kind, column.cells, column.unreadable = "number", [], unreadable
    return True
