"""Who may ask the server for what."""

from __future__ import annotations

import ipaddress
import secrets
import socket
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from tornado.httputil import HTTPServerRequest

__all__ = ["LOOPBACK", "Guard"]

LOOPBACK = "127.0.0.1"

_OWN_NAMES = frozenset({"localhost", LOOPBACK, "::1"})
_PRIVATE_ROUTES = ("/upload/", "/media/", "/download/")
# Bokeh's routes for embedding a page in another site.
_EMBEDDING_ROUTES = ("/autoload.js", "/metadata")
# Panel needs inline and evaluated scripts. What matters here is that no other host is listed.
_POLICY = (
    "default-src 'self' 'unsafe-inline' 'unsafe-eval' blob: data:; "
    "object-src 'none'; base-uri 'self'; form-action 'self'"
)


@dataclass(frozen=True)
class Guard:
    """The rules of one launch. `framed` lets a notebook show the page in a frame."""

    address: str = LOOPBACK
    framed: bool = False
    token: str = field(default_factory=lambda: secrets.token_urlsafe(24), repr=False)

    @property
    def exposed(self) -> bool:
        """Whether the server listens on another address, where every request needs the token."""
        return self.address not in _OWN_NAMES

    @property
    def cookie(self) -> str:
        """The name of the token's cookie. It differs by launch, since ports share their cookies."""
        return f"lama-{self.token[:6]}"

    @property
    def headers(self) -> dict[str, str]:
        """What every response says to the browser."""
        return {
            "Content-Security-Policy": _POLICY
            + ("" if self.framed else "; frame-ancestors 'self'"),
            "Referrer-Policy": "same-origin",
            "X-Content-Type-Options": "nosniff",
        }

    def refusal(self, request: HTTPServerRequest) -> str | None:
        """Why this request is refused, or None if it may pass."""
        host = request.headers.get("Host", "")
        if not self._knows(host):
            return "This server does not answer to that name. Use the address that `lama` printed."
        if _from_another_site(request, host) or request.path.endswith(_EMBEDDING_ROUTES):
            return "This server does not answer other sites."
        if self.token_in_url(request):
            return None
        if request.path.startswith(_PRIVATE_ROUTES):
            return "This request lacks the token of this launch. Reload the page."
        if self.exposed:
            cookie = request.cookies.get(self.cookie)
            if cookie is None or not self._is_token(cookie.value.encode()):
                return "This server needs its token. Use the whole address that `lama` printed."
        return None

    def token_in_url(self, request: HTTPServerRequest) -> bool:
        """Whether the query holds this launch's token."""
        return any(map(self._is_token, request.query_arguments.get("token", ())))

    def _is_token(self, value: bytes) -> bool:
        return secrets.compare_digest(value, self.token.encode())

    def _knows(self, host: str) -> bool:
        # A site can point its own name at this machine, but it cannot change the Host header.
        try:
            parts = urlsplit(f"//{host}")
        except ValueError:
            return False
        name = parts.hostname
        if name is None or parts.netloc != host or "@" in host:
            return False
        if name in _OWN_NAMES:
            return True
        if not self.exposed:
            return False
        machine = socket.gethostname().lower()
        return name in (self.address.lower(), machine, f"{machine}.local") or _is_address(name)


def _is_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True


def _from_another_site(request: HTTPServerRequest, host: str) -> bool:
    origin = request.headers.get("Origin")
    if origin is not None and origin.lower().partition("://")[2] != host.lower():
        return True
    # Images and scripts carry no Origin. Following a link to the page is fine.
    foreign = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
    return foreign and request.headers.get("Sec-Fetch-Mode") != "navigate"
