"""Saved work: labels, settings and recent recordings, keyed by each recording's content."""

from __future__ import annotations

import json
import math
import os
import sqlite3
import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lama.labels.label import Label, valid_text
from lama.labels.store.database import reading, writing
from lama.labels.store.home import data_folder, part_of, recording_key
from lama.labels.store.work import Edit, Lane, Work

if TYPE_CHECKING:
    from lama.recording import Recording

_ROW = ("start", "end", "name", "low_hz", "high_hz", "start_frame", "end_frame", "frames", "rate")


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
        row = (key, valid_text(recording.name), path, options, _owner(key, recording), time.time())
        with writing(self.path) as db:
            db.execute("INSERT OR REPLACE INTO recordings VALUES (?, ?, ?, ?, ?, ?)", row)

    def options(self, key: str) -> dict[str, Any]:
        """The options of `lama.load` that were last remembered for this content."""
        with reading(self.path) as db:
            row = db.execute("SELECT options FROM recordings WHERE key = ?", (key,)).fetchone()
        return json.loads(row["options"]) if row else {}

    def recent(self, limit: int = 8) -> tuple[Recent, ...]:
        """The recordings opened last whose files still exist, newest first."""
        with reading(self.path) as db:
            rows = db.execute(
                """SELECT key, name, path, opened,
                    (SELECT count(*) FROM intervals WHERE owner = r.owner AND NOT rejected)
                FROM recordings AS r WHERE path NOT NULL AND opened NOT NULL ORDER BY opened DESC"""
            ).fetchall()
        found: dict[Path, Recent] = {}
        for key, name, raw, opened, labels in rows:
            path = Path(os.fsdecode(raw))
            # A file that was written over is listed once, for what it held last.
            if len(found) < limit and path not in found and os.path.isfile(path):  # noqa: PTH113
                found[path] = Recent(key, name, path, datetime.fromtimestamp(opened), labels)
        return tuple(found.values())

    def forget(self, key: str) -> None:
        """Take a recording off the recent list. Its labels and settings stay."""
        with writing(self.path) as db:
            db.execute("UPDATE recordings SET opened = NULL, path = NULL WHERE key = ?", (key,))

    def paths(self) -> set[Path]:
        """The file of every remembered recording."""
        with reading(self.path) as db:
            rows = db.execute("SELECT path FROM recordings WHERE path NOT NULL").fetchall()
        return {Path(os.fsdecode(row["path"])) for row in rows}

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

    def notebook(self, recording: Recording) -> Notebook:
        """The annotations of one recording."""
        return Notebook(self.path, _owner(recording_key(recording), recording), recording)


@dataclass(frozen=True)
class Notebook:
    """Reads and writes the `Work` on one recording, in that recording's own time."""

    path: Path
    owner: str
    recording: Recording

    def revision(self) -> int:
        """A number that rises with every edit, whoever makes it."""
        with reading(self.path) as db:
            return self._revision(db)

    def read(self) -> Work:
        """All that is saved."""
        owner = (self.owner,)
        with reading(self.path) as db:
            rows = db.execute("SELECT * FROM intervals WHERE owner = ?", owner).fetchall()
            lanes = db.execute("SELECT name, colour, position FROM lanes WHERE owner = ?", owner)
            seen = db.execute("SELECT id FROM seen WHERE owner = ?", owner)
            return Work(
                labels={row["id"]: self._label(row) for row in rows if not row["rejected"]},
                rejected={row["id"]: self._label(row) for row in rows if row["rejected"]},
                lanes={name: Lane(colour, position) for name, colour, position in lanes},
                seen=frozenset(row["id"] for row in seen),
                revision=self._revision(db),
            )

    def write(self, edit: Edit) -> int:
        """Commit all of the edit or none of it, and return the new revision."""
        owner = self.owner
        with writing(self.path) as db:
            for rejected, labels in enumerate((edit.labels, edit.rejected)):
                db.executemany(
                    "DELETE FROM intervals WHERE owner = ? AND id = ? AND rejected = ?",
                    [(owner, key, rejected) for key in labels],
                )
                db.executemany(
                    "INSERT INTO intervals VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                    [(owner, key, rejected, *self._row(it)) for key, it in labels.items() if it],
                )
            for name, lane in edit.lanes.items():
                db.execute("DELETE FROM lanes WHERE owner = ? AND name = ?", (owner, name))
                if lane:
                    row = (owner, name, lane.colour, lane.position)
                    db.execute("INSERT INTO lanes VALUES (?, ?, ?, ?)", row)
            db.executemany(
                "INSERT OR IGNORE INTO seen VALUES (?, ?)", [(owner, key) for key in edit.seen]
            )
            revision = self._revision(db) + 1
            db.execute("INSERT OR REPLACE INTO revisions VALUES (?, ?)", (owner, revision))
        return revision

    def choice(self, name: str) -> Any:
        """What the user chose while labelling, such as the name to score against, or None."""
        return Store(self.path.parent).settings(self.owner).get(name)

    def choose(self, name: str, value: Any) -> None:
        """Save such a choice, as a JSON value."""
        Store(self.path.parent).save_settings(self.owner, {name: value})

    def carried(self, edit: Edit, source: Notebook) -> Edit:
        """An edit made on another reading of the same recording, in this reading's own time."""
        if source.recording is self.recording:
            return edit

        def carry(labels: Mapping[str, Label | None]) -> dict[str, Label | None]:
            return {
                key: label and self._label(dict(zip(_ROW, source._row(label), strict=True)))
                for key, label in labels.items()
            }

        return replace(edit, labels=carry(edit.labels), rejected=carry(edit.rejected))

    def _revision(self, db: sqlite3.Connection) -> int:
        row = db.execute("SELECT revision FROM revisions WHERE owner = ?", (self.owner,)).fetchone()
        return row["revision"] if row else 0

    def _row(self, label: Label) -> tuple[Any, ...]:
        recording = self.recording
        first, last = recording.to_frames([label.start, label.end]).tolist()
        fields = (label.start, label.end, label.name, label.low_hz, label.high_hz)
        return (*fields, first, last, recording.frames, recording.rate)

    def _label(self, row: sqlite3.Row | dict[str, Any]) -> Label:
        return Label(*self._span(row), row["name"], row["low_hz"], row["high_hz"])

    def _span(self, row: sqlite3.Row | dict[str, Any]) -> tuple[float, float]:
        """Where a stored interval lies on the recording as it is read now.

        Sound has a clock of its own, so its seconds hold under any features. The seconds of a
        table depend on a rate that the user may set or correct later, so there a label stays on
        its rows; unless the rows themselves are others now, which leaves only the seconds.
        """
        recording, saved = self.recording, (row["start"], row["end"])
        other_rows = row["frames"] != recording.frames and row["rate"] and recording.rate
        if recording.sound or other_rows:
            return saved
        start, end = recording.to_time([row["start_frame"], row["end_frame"]]).tolist()
        # The way through frames and back must not turn 0.35 into 0.35000000000000003.
        if math.isclose(start, saved[0], abs_tol=1e-9) and math.isclose(end, saved[1]):
            return saved
        return round(start, 9), round(end, 9)


def _owner(key: str, recording: Recording) -> str:
    return valid_text(f"{key}/{part_of(recording)}")
