"""Tables in text: finding the separator and cutting lines into cells."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from lama.readers import limits
from lama.readers.options import SEPARATORS
from lama.readers.reading import Reading
from lama.readers.tables.assembly import assemble
from lama.readers.tables.layout.columns import read_grid
from lama.readers.tables.layout.grid import Grid, is_comment, kind_of, spread
from lama.readers.tables.layout.lines import Lines
from lama.readers.tables.sources.brackets import with_vectors_split, without_brackets
from lama.readers.tables.sources.serial_log import as_table
from lama.recording import Recording

Split = Callable[[str], list[str]]

# In the order that wins a tie.
_CANDIDATES = "\t;,| "
_HINT = re.compile(r'"?sep=(.)"?[,;\t ]*', re.I)
_WORDS = re.compile(r'"([^"]*)"|(\S+)')
_MARKUP = re.compile(r"\s*<[?!a-zA-Z][^>]*>\s*<(?![A-Z]+>)")
_OPENS_CELL = re.compile(r'(?:^|[,;\t|])"(?:[^"]|"")*$')
_MOST_LINES_IN_CELL = 50


def read(reading: Reading) -> Recording:
    """Read CSV, TSV or text aligned with spaces."""
    return assemble(read_grid(text_grid(reading.text(), reading), reading), reading)


def text_grid(text: str, reading: Reading, place_word: str = "line") -> Grid:
    """The cells of a text."""
    lines: Sequence[str] = (whole := Lines.of(text, reading.name))
    longest = whole.longest()
    limits.check_line(reading.name, len(longest), max(map(longest.count, _CANDIDATES)))
    # Quotes around the names alone are no reason to look at every line.
    quotes = text.rfind('"') + 1
    lines = with_vectors_split(without_brackets(lines))
    if _MARKUP.match("\n".join(line[:2000] for line in lines[:20])):
        raise reading.error("it is a web page or XML, not a table; export the data as CSV.")
    places = np.arange(1, len(lines) + 1)
    separator = reading.options.get("separator")
    if lines and (hint := _HINT.fullmatch(lines[0])):
        separator, lines = separator or hint[1], ["", *lines[1:]]
    if separator in (None, ",") and (table := as_table(lines)):
        lines, places = table, np.append(1, places)
    if quotes > whole.starts[:2][-1] or (quotes and whole[0].count('"') % 2):
        _join_broken_cells(lines := list(lines))
        lines = _unwrapped(lines)
    sample = [lines[i] for i in spread(len(lines), 150)]
    if all(line.rstrip().endswith(";") and line.count(";") == 1 for line in sample[1:] if line):
        lines = [line.rstrip("; ") for line in lines]  # a terminator, as programs print one
        sample = [line.rstrip("; ") for line in sample]
    sample = [line[:3000] for line in sample if line.strip()]
    sample = [line for line in sample if not is_comment([line])] or sample

    doubtful = False
    if separator is None:
        separator = _choose_separator(sample)
        single, doubtful = _is_one_column(sample, lines, separator)
        separator = ";" if single else separator
    name = next((name for name, sign in SEPARATORS.items() if sign == separator), separator)
    text = (
        ""
        if separator == ","
        else f"Cells are separated by {name if len(name) == 1 else name + 's'}."
    )
    if not any(separator in line for line in sample):
        text = "Each line was read as one number." if doubtful else ""
    reading.guess("separator", name, text, doubtful=doubtful)
    split = _aligned(lines) if separator == " " else _splitter(separator)
    return Grid(lines, split, places, place_word, separator)


def _splitter(separator: str) -> Split:
    def split(line: str) -> list[str]:
        if '"' not in line:
            return line.split(separator) if separator != " " else line.split()
        if separator == " ":
            return [inside or word for inside, word in _WORDS.findall(line)]
        if line == '""':
            return [line]  # how a missing value is written where it would be an empty line
        try:
            return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            return line.split(separator)

    return split


def _choose_separator(sample: list[str]) -> str:
    """The separator that leaves most of the text as numbers and dates, in rows of equal length."""

    def score(separator: str) -> float:
        rows = [_splitter(separator)(line)[:40] for line in sample]
        count, agreeing = Counter(len(row) for row in rows).most_common(1)[0]
        if count == 1 and 4 * sum(len(row) > 1 for row in rows) < len(rows):
            return 0.0
        shares = [
            sum(len(cell) + 1 for cell in row if kind_of(cell.strip()) != "text")
            / sum(len(cell) + 1 for cell in row)
            for row in rows
            if len(row) > 1
        ]
        # Spaces also stand inside cells, so they have to be clearly better.
        return sum(shares) * (4 + agreeing / len(rows)) * (0.9 if separator == " " else 1.0)

    present = [separator for separator in _CANDIDATES if any(separator in line for line in sample)]
    scores = {separator: round(score(separator), 6) for separator in present}
    # Tabs that pad columns to line up are blanks, not empty cells.
    if scores.get("\t") and _is_padded(sample):
        return " "
    # Dates in an unknown spelling fall into numbers at their spaces, but the header does not.
    if " " in scores and any(scores[s] and _fits_header(sample, s) for s in present if s != " "):
        scores[" "] = 0.0
    return max(present, key=scores.__getitem__) if any(scores.values()) else ","


def _fits_header(sample: list[str], separator: str) -> bool:
    """Whether every line has as many cells as the first, which spaces would split otherwise."""
    rows = [_splitter(separator)(line) for line in sample]
    worded = len(rows[0]) > 1 and all(kind_of(cell.strip()) == "text" for cell in rows[0][:40])
    alike = len({len(row) for row in rows}) == 1
    return worded and alike and len(sample[0].split()) != len(sample[-1].split())


def _is_padded(sample: list[str]) -> bool:
    rows = [line for line in sample if all(kind_of(word) != "text" for word in line.split()[:40])]
    by_tab = {line.rstrip().count("\t") for line in rows}
    mixed = any(kind_of(cell.strip()) == "text" for line in rows for cell in line.split("\t")[:40])
    return len({len(line.split()) for line in rows}) == 1 and (len(by_tab) > 1 or mixed)


def _is_one_column(sample: list[str], lines: Sequence[str], separator: str) -> tuple[bool, bool]:
    """Whether lines such as "3,14" hold one number each, and whether that is in doubt."""
    data = [line.strip() for line in sample if line.strip()[0] in "+-0123456789"]
    if separator not in ", " or not any(separator in line for line in data):
        return False, False
    if any(kind_of(line) != "number" for line in data):
        return False, False
    names = [line for line in lines[:30] if kind_of(line.strip()) == "text"]
    single = bool(names) and separator not in names[-1].strip()
    padded = any(re.search(r",0\d", line) for line in data)
    if (single and padded) or any(line.startswith("-0,") for line in data):
        return True, False
    single = single or (padded and not names)
    single = single or 10 * sum(separator not in line for line in data) > len(data)
    return single, single


def _aligned(lines: Sequence[str]) -> Split:
    """Split at blanks or, where cells are empty or hold blanks, at the columns' fixed places."""
    by_words = _splitter(" ")
    sample = [lines[index][:3000] for index in spread(len(lines), 2000)]
    data = [
        line
        for line in sample
        if not is_comment([line])
        and 2 * sum(word[-1].isdigit() for word in line.split()) > len(line.split()) * 0.6
    ]
    if len(data) < 3 or max(map(len, data)) >= 3000 or any("\t" in line for line in data):
        return by_words
    usual = Counter(len(line.split()) for line in data).most_common(1)[0][0]
    data = [line for line in data if len(line.split()) == usual or "   " in line]
    used = np.zeros(max(map(len, data)) + 1, dtype=bool)
    for line in data[1:]:
        used[: len(line)] |= np.frombuffer(line.encode("ascii", "replace"), np.uint8) != ord(" ")
    ends = (np.flatnonzero(used[:-1] & ~used[1:]) + 1).tolist()
    if len(ends) < 2 or len(ends) < usual - 1:
        return by_words
    # One column too few is a date with its time; among plain numbers, the lines only look aligned.
    if len(ends) < usual and all(kind_of(word) == "number" for word in data[-1].split()):
        return by_words
    starts = np.flatnonzero(used & ~np.roll(used, 1)).tolist()
    # Numbers and names mostly line up on the right, so a cell reaches back to the one before it.
    middles = [(end + start) // 2 for end, start in zip(ends, starts[1:], strict=False)]

    def split(line: str) -> list[str]:
        words = by_words(line)
        if len(words) == len(ends) or '"' in line or is_comment(words):
            return words
        wide = re.split(r"\s{2,}", line.strip())
        if len(wide) == len(ends):
            return wide
        for cuts in (ends[:-1], middles, starts[1:]):
            if not any(line[cut - 1 : cut].strip() and line[cut : cut + 1].strip() for cut in cuts):
                return [line[a:b] for a, b in zip([0, *cuts], [*cuts, len(line)], strict=True)]
        return words

    return split


def _join_broken_cells(lines: list[str]) -> None:
    """Put a quoted cell that spans lines on its first line, leaving the others empty."""
    odd = [index for index, line in enumerate(lines) if line.count('"') % 2]
    done = -1
    for first, last in pairwise(odd):
        closes = re.match(r'(?:[^"]|"")*"(?:$|[,;\t|])', lines[last][:10_000])
        near = last - first <= _MOST_LINES_IN_CELL
        if first > done and near and closes and _OPENS_CELL.search(lines[first][-10_000:]):
            lines[first : last + 1] = [" ".join(lines[first : last + 1]), *[""] * (last - first)]
            done = last


def _unwrapped(lines: list[str]) -> list[str]:
    """Undo the quotes that a spreadsheet puts around whole lines that it failed to split."""
    sample = [line for index in spread(len(lines), 50) if (line := lines[index][:10_000])]
    wrapped = [line[1:-1] for line in sample if re.fullmatch(r'"(?:[^"]|"")+"', line)]
    if len(wrapped) < len(sample) or all(kind_of(cell) != "text" for cell in wrapped[1:]):
        return lines
    return [
        line[1:-1].replace('""', '"') if line[:1] == '"' == line[-1:] else line for line in lines
    ]
