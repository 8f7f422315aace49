"""JavaScript, CSS and icons."""

import hashlib
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent


@cache
def script_route() -> str:
    """Where the scripts are served. It changes with them, so that a browser may keep them."""
    content = b"".join(path.read_bytes() for path in sorted(FOLDER.rglob("*.js")))
    return f"/assets/{hashlib.sha256(content).hexdigest()[:12]}/"
