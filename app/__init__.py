"""The dashboard and the command line. `explore` is public; every module is private."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lama_app.notebook import explore

__all__ = ["explore"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that the command line does not wait for Panel.
    if name == "explore":
        from lama_app.notebook import explore

        return explore
    raise AttributeError(f"module 'lama_app' has no attribute {name!r}")
