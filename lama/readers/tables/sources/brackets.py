"""Lines as programs print lists and vectors, made into plain cells."""

import re
from collections.abc import Sequence

from lama.readers.tables.layout.grid import spread

_NUMBER = r"(?:[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|-?nan)"
_LIST = re.compile(rf"[(\[]\s*{_NUMBER}(?:(?:,\s*|\s+){_NUMBER})+\s*[)\]],?", re.I)
_VECTOR = re.compile(rf"(?=.*\.){_NUMBER}(?:,{_NUMBER}){{2,3}}", re.I)


def without_brackets(lines: Sequence[str]) -> Sequence[str]:
    """Undo "(1.5, 2, 3)" or "[1.5 2 3]" on every line."""
    sample = [lines[index][:10_000].strip() for index in spread(len(lines), 20)]
    if len(sample) < 3 or 4 * sum(bool(_LIST.fullmatch(s)) for s in sample) <= 3 * len(sample):
        return lines
    return [line.strip("[](), ") if line.lstrip()[:1] in "[(" else line for line in lines]


def with_vectors_split(lines: Sequence[str]) -> Sequence[str]:
    """Give each part of cells such as "1.5,2,3" between tabs a column, as OpenSim's need."""
    last = lines[-1].rstrip().split("\t") if lines else []
    sizes = [cell.count(",") + 1 if _VECTOR.fullmatch(cell[:200]) else 1 for cell in last]
    if len(last) < 2 or max(sizes) == 1:
        return lines

    def split(line: str) -> str:
        if "," in line or len(cells := line.rstrip().split("\t")) != len(sizes):
            return line.replace(",", "\t")
        return "\t".join(
            f"{cell}_{axis}" if size > 1 else cell
            for cell, size in zip(cells, sizes, strict=True)
            for axis in "wxyz"[-size:]
        )

    return [split(line) for line in lines]
