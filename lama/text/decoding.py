"""Text from bytes, whatever their encoding and line ends."""

import codecs
import re
from dataclasses import dataclass

from lama.errors import ParameterError, ReadError
from lama.text.code_pages import guess_code_page

__all__ = ["Text", "decode_text", "is_text", "peek_text"]

# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")


@dataclass(frozen=True)
class Text:
    """Text whose lines end in "\\n". `guessed` is true if nothing in the file told the encoding."""

    text: str
    encoding: str
    guessed: bool = False


def decode_text(data: bytes, name: str, *, encoding: str | None = None) -> Text:
    """Decode the content of the file called `name`. Raises ReadError if it is not text."""
    guessed = False
    if encoding:
        text = _decode(data, name, encoding)
    elif encoding := _marked_encoding(data):
        text = data.decode(encoding, errors="replace")
    else:
        try:
            text, encoding = data.decode("utf-8"), "utf-8"
        except UnicodeDecodeError:
            _check_is_text(data[:8192].decode("latin-1"), name)
            encoding, guessed = guess_code_page(data), True
            text = data.decode(encoding, errors="replace")
    # Loggers that lose power leave zeros behind the last line, and DOS ends files with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    _check_is_text(text[:8192], name)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return Text(text, encoding, guessed)


def peek_text(head: bytes) -> str:
    """The first bytes of a file as text, good enough to look for ASCII keywords in."""
    text = head.decode(_marked_encoding(head) or "utf-8", errors="replace")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def is_text(head: str) -> bool:
    """Whether the start of a file has as few control characters as text does."""
    return len(_CONTROL.findall(head)) <= len(head) / 50


def _decode(data: bytes, name: str, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise ParameterError(
            f"There is no encoding {encoding!r}; try utf-8, utf-16, cp1252 or shift-jis."
        ) from None
    except UnicodeError:
        raise ReadError(f"{name} is not {encoding} text; choose another encoding.") from None


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, wide encodings still show by the zeros beside each ASCII character.
    head = data[:4096]
    zeros = tuple(2 * head[i::4].count(0) > len(head[i::4]) for i in range(4))
    patterns: dict[tuple[bool, ...], str] = {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }
    return patterns.get(zeros)


def _check_is_text(head: str, name: str) -> None:
    if not is_text(head):
        raise ReadError(
            f"{name} is neither text nor a format that can be read; export it as WAV or CSV."
        )
