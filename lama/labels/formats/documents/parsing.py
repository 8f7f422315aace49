"""JSON and XML from a file that nobody has vouched for."""

from __future__ import annotations

import json
import re
from typing import Any
from xml.etree import ElementTree

from lama.errors import ReadError

# What a document of the wrong shape raises when it is picked apart.
MISSHAPEN = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)


def is_json(text: str) -> bool:
    """Whether the text starts like an object, or like a list of them."""
    return bool(re.match(r"\s*(\{|\[\s*[{\]])", text))


def has_key(text: str, keys: str) -> bool:
    """Whether the text is JSON with one of these keys, which stand between bars, at any depth."""
    return is_json(text) and bool(re.search(rf'"({keys})"\s*:', text))


def parse_json(text: str) -> Any:
    """The document."""
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise ReadError(f"line {error.lineno}: this is not valid JSON: {error.msg}") from error
    except (RecursionError, ValueError) as error:
        raise ReadError("its JSON is nested too deeply or holds an endless number") from error


def is_xml(text: str, root: str = r"\?xml|!DOCTYPE") -> bool:
    """Whether the text starts with markup, and this tag comes early in it."""
    return bool(re.match(r"\s*<", text) and re.search(rf"<({root})\b", text[:4096]))


def parse_xml(text: str, root: str, kind: str) -> ElementTree.Element:
    """The root element. No other file is read: the parser fetches no DTD, and gets no entity."""
    if "<!ENTITY" in text:
        raise ReadError(f"it declares XML entities, which {kind} never has")
    try:
        # The text is decoded already, whatever its declaration says.
        element = ElementTree.fromstring(re.sub(r"\A\s*<\?xml[^>]*>", "", text))
    except (ElementTree.ParseError, ValueError) as error:
        raise ReadError(f"this is not valid XML: {error}") from error
    if element.tag != root:
        raise ReadError(f"this XML is not {kind}")
    return element
