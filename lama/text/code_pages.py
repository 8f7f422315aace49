"""The code page of text that is not UTF-8.

A header or a few label names are too short for statistics, so each code page is judged by whether
it makes proper words of them.
"""

import re
from collections.abc import Callable
from itertools import islice

_NOT_ASCII = re.compile(rb"[\x80-\xff]+")
_FOREIGN_WORD = re.compile("[a-zA-Z]{0,20}[^\x00-\x7f°№℃（）][^\x00-@\\[-`{-\x7f°№℃（）]*")
# What Western text does not hold: runs of accents, a sign inside a word, or a word without ASCII.
_NOT_WESTERN = re.compile(
    "[^\x00-\x7f]{4}|ƒ.ƒ|‚.‚|[a-z][‚ƒ„†‡ˆ‰‹›˜¡¢£¤¥¦¨©ª¬¯³¹¼½¾¿ŠŽŸ][a-z]|\ufffd"
    "|(?<![a-zA-Z\x80-\uffff])(?![ÄÖÜäöüåÅ]+|.?[±°º²³µ€£«»“”„–—])[^\x00-\x7f]{2,}(?![a-z\x80-\uffff])"
)
_RUSSIAN = re.compile(
    "(?=.*[аеиоуыэюяёіАЕИОУЫЭЮЯІ]|.{1,3}$)(?!.*[йЙ]{2}|[ЪЫЬъыь])(?:[А-ЯЁІ]?[а-яёіїє]+|[А-ЯЁІ]+)"
)
_JAPANESE = re.compile("[a-zA-Zぁ-ー]*[ぁ-ー一-鿿]{2,}[a-zA-Zぁ-ー一-鿿]*|[一-鿿]")
# A syllable is an initial, one of 21 vowels and one of 28 finals. Few are in daily use, whereas
# Chinese read as Korean gives them all alike.
_RARE_VOWELS = frozenset((3, 7, 10, 15))
_USUAL_FINALS = frozenset((0, 1, 4, 8, 16, 17, 19, 21))
_RARE_INITIALS = frozenset((1, 4, 8, 10, 13))
_OTHERS = ["cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gb18030", "cp949", "big5"]
_OTHERS += ["mac_roman", "cp850"]


def guess_code_page(data: bytes) -> str:
    """The likeliest encoding of bytes that failed as UTF-8."""
    runs = list(islice(_NOT_ASCII.finditer(data), 400))
    spoilt = sum("\ufffd" in run[0].decode("utf-8", errors="replace") for run in runs)
    if 2 * spoilt < len(runs):
        return "utf-8"  # with a stray byte
    # Digits say nothing about a code page, so judge only the lines that have other bytes.
    reach = [(max(run.start() - 400, 0), run.start()) for run in runs]
    starts = sorted({data.rfind(b"\n", far, at) + 1 or far for far, at in reach})
    sample = b"\n".join(data[at : at + 800].partition(b"\n")[0] for at in starts)
    if not _NOT_WESTERN.search(sample.decode("cp1252", errors="replace")):
        return "cp1252"
    for encoding, is_word, least in _SCRIPTS:
        words = set(_FOREIGN_WORD.findall(sample.decode(encoding, errors="replace")))
        if len(words) >= least and 10 * sum(bool(is_word(w)) for w in words) >= 9 * len(words):
            return encoding
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_OTHERS, threshold=0.6).best()
    return best.encoding if best else "cp1252"


def _within(word: str, encoding: str, low: bytes, high: bytes) -> bool:
    """Whether all of a word's foreign characters lie in this part of a code page."""
    codes = (char.encode(encoding, "replace") for char in word if not char.isascii())
    return all(len(code) == 2 and low <= code <= high for code in codes)


def _is_korean(word: str) -> bool:
    return _within(word, "euc_kr", b"\xb0\xa1", b"\xc8\xfe")


def _is_everyday_korean(word: str) -> bool:
    syllables = (ord(char) - ord("가") for char in word if not char.isascii())
    return _is_korean(word) and all(
        code % 28 in _USUAL_FINALS
        and code // 28 % 21 not in _RARE_VOWELS
        and code // 588 not in _RARE_INITIALS
        for code in syllables
    )


# In the order that wins where several fit, with the number of different words that it takes.
# Chinese code pages put the common characters first.
_SCRIPTS: tuple[tuple[str, Callable[[str], object], int], ...] = (
    ("cp1251", lambda word: word.isupper() and len(word) > 3 and _RUSSIAN.fullmatch(word), 1),
    ("cp949", _is_everyday_korean, 1),
    ("cp949", _is_korean, 2),
    ("gb18030", lambda word: _within(word, "gb2312", b"\xb0\xa1", b"\xd7\xfe"), 1),
    ("cp1251", _RUSSIAN.fullmatch, 1),
    ("gb18030", lambda word: _within(word, "gb2312", b"\xb0\xa1", b"\xf7\xfe"), 1),
    ("cp932", _JAPANESE.fullmatch, 1),
    ("big5", lambda word: _within(word, "big5", b"\xa4\x40", b"\xc6\x7e"), 1),
)
