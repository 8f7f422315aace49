"""Sizes past which a file is refused. Each is far above real use."""

from lama.errors import ReadError

MAX_FILE_BYTES = 32 * 2**30
"""Any file. Sound is decoded in blocks, so this much never has to fit in memory."""

MAX_UNPACKED_BYTES = 2 * 2**30
"""A file that is held in memory whole (all but sound), after unpacking."""

MAX_JSON_BYTES = 2**29
"""JSON takes several times its size in memory."""

MAX_PACKING = 250
"""How many times its size a large packed file may unpack to. Real tables reach about 50."""

MAX_LINE_CHARACTERS = 2**26
MAX_LINE_CELLS = 5_000_000
MAX_CHANNELS = 10_000
MAX_ROWS = 50_000_000
MAX_VALUES = 500_000_000
MAX_SKELETON_DEPTH = 256
MAX_SHEET_CELLS = 50_000_000
MAX_SAMPLE_RATE = 2_000_000

_ALWAYS_UNPACKED = 2**26


def size_text(size: int) -> str:
    """A number of bytes, for a message."""
    for unit, factor in (("GB", 2**30), ("MB", 2**20), ("kB", 2**10)):
        if size >= factor:
            return f"{size / factor:.3g} {unit}"
    return f"{size} bytes"


def check_size(name: str, size: int, limit: int | None = None) -> None:
    """Refuse a file that holds more than `limit` bytes."""
    limit = MAX_UNPACKED_BYTES if limit is None else limit
    if size > limit:
        raise ReadError(
            f"{name} holds more than the limit of {size_text(limit)}; open a part of it."
        )


def check_unpacked(name: str, size: int, packed: int, limit: int | None = None) -> None:
    """Refuse a file that unpacks to too much, or to much that is next to nothing."""
    check_size(f"{name}, unpacked,", size, limit)
    if size > max(MAX_PACKING * packed, _ALWAYS_UNPACKED):
        raise ReadError(
            f"{name} unpacks to more than the limit of {MAX_PACKING} times its size; "
            "if it does hold a recording, unpack it and open that."
        )


def check_shape(name: str, channels: int, frames: int) -> None:
    """Refuse a recording with too many channels or values, before they are allocated."""
    if channels > MAX_CHANNELS:
        raise ReadError(
            f"{name} would have {channels:,} channels, over the limit of {MAX_CHANNELS:,}; "
            "save fewer of them, or change the orientation if it is a table."
        )
    if channels * frames > MAX_VALUES:
        raise ReadError(
            f"{name} would have {channels * frames:,} values, over the limit of {MAX_VALUES:,}; "
            "open a part of it."
        )


def check_rows(name: str, rows: int) -> None:
    """Refuse text with too many lines, before it is cut into them."""
    if rows > MAX_ROWS:
        raise ReadError(f"{name} has more than the limit of {MAX_ROWS:,} lines; open a part of it.")


def check_line(name: str, characters: int, cells: int = 0) -> None:
    """Refuse too long a line, before it is cut into cells."""
    if characters > MAX_LINE_CHARACTERS or cells > MAX_LINE_CELLS:
        raise ReadError(
            f"{name} has a line over the limit of {size_text(MAX_LINE_CHARACTERS)} or "
            f"{MAX_LINE_CELLS:,} cells; save it with a column for each channel."
        )


def check_depth(name: str, depth: int) -> None:
    """Refuse a skeleton with too long a chain of joints."""
    if depth > MAX_SKELETON_DEPTH:
        raise ReadError(
            f"{name} nests joints more than {MAX_SKELETON_DEPTH} deep, which is over the limit; "
            "export a simpler skeleton."
        )
