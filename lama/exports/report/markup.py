"""Pieces of HTML. Whatever is not `Markup` is the user's text, and is escaped."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape


class Markup(str):
    """Text that is HTML already."""

    __slots__ = ()


def heading(title: str, remark: str = "", colour: str = "") -> str:
    """A section's heading, behind a dot in the motif's colour."""
    words = phrase(title, colour) if colour else escape(title)
    return f"<h2>{words}{remark and f'<small>{escape(remark)}</small>'}</h2>"


def phrase(text: str, colour: str = "") -> Markup:
    """A few words that stay on one line, behind a dot if there is a colour."""
    dot = colour and f'<i class="dot" style="background:{colour}"></i>'
    return Markup(f'<span class="whole">{dot}{escape(text)}</span>')


def moment(text: str) -> Markup:
    """A time that may break between its date and its clock, but at no hyphen."""
    return Markup(" ".join(map(phrase, text.split())))


def table(heads: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table. A column without a head is left out."""

    def line(cells: Sequence[object], tag: str) -> str:
        shown = (cell for head, cell in zip(heads, cells, strict=True) if head)
        texts = (cell if isinstance(cell, Markup) else escape(str(cell)) for cell in shown)
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

    body = "".join(line(row, "td") for row in rows)
    return f"<table><thead>{line(heads, 'th')}</thead><tbody>{body}</tbody></table>"


def bullets(notes: Iterable[str]) -> str:
    """A list, or nothing."""
    items = "".join(f"<li>{escape(note)}</li>" for note in notes)
    return items and f"<ul>{items}</ul>"
