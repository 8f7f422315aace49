"""Saved work: labels, settings and recent recordings, keyed by each recording's content."""

from __future__ import annotations

import json
import os
import time
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lama.labels.label import valid_text
from lama.labels.store.collections import Collections
from lama.labels.store.database import reading, writing
from lama.labels.store.home import data_folder, owner_of, recording_key, relocated
from lama.labels.store.notebook import Notebook

if TYPE_CHECKING:
    from lama.recording import Recording


@dataclass(frozen=True)
class Recent:
    """A recording that was opened before, and the number of labels that it has."""

    key: str
    name: str
    path: Path
    opened: datetime
    labels: int


class Store:
    """One SQLite file in `folder`, by default the user's data folder.

    Every call is one transaction, from any thread or process, and may raise `StoreError`.
    """

    def __init__(self, folder: str | os.PathLike[str] | None = None) -> None:
        self.path = Path(folder or data_folder()) / "lama.sqlite"

    def remember(self, recording: Recording) -> None:
        """Put the recording first among the recent ones, with the options it was read with."""
        key = recording_key(recording)
        path = os.fsencode(recording.path.absolute()) if recording.path else None
        options = json.dumps(dict(recording.options), default=str)
        row = (key, valid_text(recording.name), path, options, owner_of(recording), time.time())
        with writing(self.path) as db:
            db.execute("INSERT OR REPLACE INTO recordings VALUES (?, ?, ?, ?, ?, ?)", row)

    def options(self, key: str) -> dict[str, Any]:
        """The options of `lama.load` that were last remembered for this content."""
        with reading(self.path) as db:
            row = db.execute("SELECT options FROM recordings WHERE key = ?", (key,)).fetchone()
        options = json.loads(row["options"]) if row else {}
        if "skeleton" in options:
            options["skeleton"] = str(relocated(options["skeleton"], self.path.parent))
        return options

    def recent(self, limit: int = 8) -> tuple[Recent, ...]:
        """The recordings opened last whose files still exist, newest first."""
        with reading(self.path) as db:
            rows = db.execute(
                """SELECT key, name, path, opened,
                    (SELECT count(*) FROM intervals WHERE owner = r.owner AND state = 0)
                FROM recordings AS r WHERE path NOT NULL AND opened NOT NULL ORDER BY opened DESC"""
            ).fetchall()
        found: dict[Path, Recent] = {}
        for key, name, raw, opened, labels in rows:
            path = relocated(raw, self.path.parent)
            # A file that was written over is listed once, for what it held last.
            if len(found) < limit and path not in found and os.path.isfile(path):  # noqa: PTH113
                found[path] = Recent(key, name, path, datetime.fromtimestamp(opened), labels)
        return tuple(found.values())

    def forget(self, key: str) -> None:
        """Take a recording off the recent list. Its labels and settings stay."""
        with writing(self.path) as db:
            db.execute("UPDATE recordings SET opened = NULL, path = NULL WHERE key = ?", (key,))

    def paths(self) -> set[Path]:
        """The file of every remembered recording, and of every member of a listed collection."""
        with reading(self.path) as db:
            rows = db.execute(
                """SELECT path FROM recordings WHERE path NOT NULL UNION SELECT path FROM members
                WHERE collection IN (SELECT id FROM collections WHERE opened NOT NULL)"""
            ).fetchall()
        return {relocated(row["path"], self.path.parent) for row in rows}

    def settings(self, key: str) -> dict[str, Any]:
        """The settings saved for this content. The key "" holds those for all recordings."""
        with reading(self.path) as db:
            rows = db.execute("SELECT name, value FROM settings WHERE key = ?", (key,)).fetchall()
        return {name: json.loads(value) for name, value in rows}

    def save_settings(self, key: str, settings: Mapping[str, Any]) -> None:
        """Save these JSON values, and keep the settings that they do not name."""
        rows = [(key, name, json.dumps(value)) for name, value in settings.items()]
        with writing(self.path) as db:
            db.executemany("INSERT OR REPLACE INTO settings VALUES (?, ?, ?)", rows)

    def notebook(self, recording: Recording, collection: str | None = None) -> Notebook:
        """The annotations of one recording, with the names and colours of this collection's id."""
        return Notebook(self.path, owner_of(recording), recording, collection)

    @property
    def collections(self) -> Collections:
        """The sets of recordings that are labelled together."""
        return Collections(self.path)
