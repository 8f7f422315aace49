"""How views hear of a change to the session, and how the user hears of an error."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any, Literal

import param
from param.parameterized import batch_call_watchers

from lama_app.state.jobs import explain

__all__ = ["Notice", "Watched"]

Level = Literal["info", "success", "warning", "error"]


@dataclass(frozen=True, eq=False)
class Notice:
    """A sentence for the user, in plain text."""

    text: str
    level: Level = "info"


class Watched(param.Parameterized):
    """Fields that change as one event, with watchers that cannot stop one another."""

    notice: param.Parameter[Notice | None] = param.Parameter(None)

    def __init__(self) -> None:
        super().__init__()
        self._attached: list[tuple[param.Parameterized, Callable[[], None], str]] = []
        self._reporting = False

    def on(self, callback: Callable[[], object], *names: str) -> None:
        """Call back now, and whenever one of these fields changes."""
        self.watch(self, callback, *names)
        self._try(callback)

    def watch(
        self, owner: param.Parameterized, callback: Callable[[], object], *names: str
    ) -> None:
        """Call back when these fields of `owner` change. An error is shown, and stops no other."""
        owner.param.watch(lambda *_: self._try(callback), list(names))

    def attach(
        self, owner: param.Parameterized, reset: Callable[[], None], name: str = "recording"
    ) -> None:
        """Tie other state to a field: `reset` is called now, and as part of each change to it.

        No view hears of the change, from the session or from any `owner`, until all are reset. So
        none can draw what belongs to one recording on another.
        """
        self._attached.append((owner, reset, name))
        reset()

    def change(self, **values: Any) -> None:
        """Set fields as one event. param takes equal dataclasses for a change; this does not."""
        changed = {name: new for name, new in values.items() if new != getattr(self, name)}
        due = [(owner, reset) for owner, reset, name in self._attached if name in changed]
        with ExitStack() as stack:
            for owner in (*(owner for owner, _ in due), self):
                stack.enter_context(batch_call_watchers(owner))
            self.param.update(changed)
            for _, reset in due:
                self._try(reset)

    def notify(self, text: str, level: Level = "info") -> None:
        """Tell the user something."""
        self.notice = Notice(text, level)

    def report(self, error: Exception) -> None:
        """Show an error that nothing expected."""
        text = explain(error)
        # The view that shows notices may be the one that fails.
        if not self._reporting:
            self._reporting = True
            try:
                self.notify(text, "error")
            finally:
                self._reporting = False

    def _try(self, callback: Callable[[], object]) -> None:
        try:
            callback()
        except Exception as error:
            self.report(error)
