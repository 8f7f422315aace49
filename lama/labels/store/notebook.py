"""The saved work on one recording, and where it lies when the recording is read another way."""

from __future__ import annotations

import json
import math
import sqlite3
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lama.labels.label import Label
from lama.labels.store.database import reading, writing
from lama.labels.store.work import Edit, Lane, Work

if TYPE_CHECKING:
    from lama.recording import Recording

# The parts of a `Work` that hold intervals, in the order of the store's `state`.
STATES = ("labels", "rejected", "proposals")

_INSERT = """INSERT INTO intervals VALUES (:owner, :id, :state, :start, :end, :name, :low_hz,
    :high_hz, :start_frame, :end_frame, :frames, :rate, :note, :columns, :confidence)"""


@dataclass(frozen=True)
class _Anchor:
    """The rows that an interval lay on, in a reading of so many `frames`; 0 if nobody looked."""

    start_frame: float = 0.0
    end_frame: float = 0.0
    frames: int = 0
    rate: float | None = None


@dataclass(frozen=True)
class Notebook:
    """Reads and writes the `Work` on one recording, in that recording's own time.

    Without a `recording`, which spares reading the file, times are as they were saved. With the id
    of a `collection`, its members share their lanes.
    """

    path: Path
    owner: str
    recording: Recording | None
    collection: str | None = None

    def revision(self) -> int:
        """A number that rises with every edit, whoever makes it."""
        with reading(self.path) as db:
            return self._revision(db)

    def read(self) -> Work:
        """All that is saved."""
        with reading(self.path) as db:
            intervals: tuple[dict[str, Label], ...] = ({}, {}, {})
            for row in db.execute("SELECT * FROM intervals WHERE owner = ?", (self.owner,)):
                intervals[row["state"]][row["id"]] = self._placed(_label(row), _anchor(row))
            labels, rejected, proposals = intervals
            seen = db.execute("SELECT id FROM seen WHERE owner = ?", (self.owner,))
            return Work(
                labels=labels,
                rejected=rejected,
                proposals=proposals,
                lanes=read_lanes(db, self.owner) | read_lanes(db, self.collection),
                seen=frozenset(row["id"] for row in seen),
                revision=self._revision(db),
                elsewhere=self._labelled_elsewhere(db),
            )

    def write(self, edit: Edit) -> int:
        """Commit all of the edit or none of it, and return the new revision."""
        with writing(self.path) as db:
            self._write_intervals(db, edit)
            write_lanes(db, self.owner, edit.lanes)
            # A name that this recording gives up may still be in use in the others.
            tables = ("lanes", "intervals") if None in edit.lanes.values() else ()
            kept = {name for table in tables for name in self._names_elsewhere(db, table)}
            shared = {name: lane for name, lane in edit.lanes.items() if lane or name not in kept}
            if self.collection and shared:
                write_lanes(db, self.collection, shared)
            db.executemany(
                "INSERT OR IGNORE INTO seen VALUES (?, ?)", [(self.owner, key) for key in edit.seen]
            )
            return self._revision(db)

    def choice(self, name: str) -> Any:
        """What the user chose while labelling, such as the name to score against, or None."""
        with reading(self.path) as db:
            query = "SELECT value FROM settings WHERE key = ? AND name = ?"
            row = db.execute(query, (self.owner, name)).fetchone()
        return json.loads(row["value"]) if row else None

    def choose(self, name: str, value: Any) -> None:
        """Save such a choice, as a JSON value."""
        with writing(self.path) as db:
            row = (self.owner, name, json.dumps(value))
            db.execute("INSERT OR REPLACE INTO settings VALUES (?, ?, ?)", row)

    def carried(self, edit: Edit, source: Notebook) -> Edit:
        """An edit made on another reading of the same recording, in this reading's own time."""
        if source.recording is self.recording:
            return edit
        parts: dict[str, Any] = {
            part: {
                key: label and self._placed(label, source._anchored(label))
                for key, label in getattr(edit, part).items()
            }
            for part in STATES
        }
        return replace(edit, **parts)

    def _labelled_elsewhere(self, db: sqlite3.Connection) -> frozenset[str]:
        # Each name stops at its first label, so that this is quick among very many.
        query = """SELECT name FROM lanes AS shared WHERE owner = :collection AND EXISTS (
            SELECT 1 FROM members AS m JOIN intervals AS t
            ON t.owner >= m.key || '/' AND t.owner < m.key || '0'
            WHERE m.collection = :collection AND t.owner != :owner
            AND t.state = 0 AND t.name = shared.name)"""
        rows = db.execute(query, {"collection": self.collection, "owner": self.owner})
        return frozenset(name for (name,) in rows)

    def _names_elsewhere(self, db: sqlite3.Connection, table: str) -> frozenset[str]:
        query = f"""SELECT DISTINCT t.name FROM members AS m JOIN {table} AS t
            ON t.owner >= m.key || '/' AND t.owner < m.key || '0'
            WHERE m.collection = ? AND t.owner != ?"""
        return frozenset(name for (name,) in db.execute(query, (self.collection, self.owner)))

    def _revision(self, db: sqlite3.Connection) -> int:
        query = "SELECT total(revision) FROM revisions WHERE owner IN (?, ?)"
        return int(db.execute(query, (self.owner, self.collection)).fetchone()[0])

    def _write_intervals(self, db: sqlite3.Connection, edit: Edit) -> None:
        known: dict[tuple[float, float], _Anchor] = {}
        if self.recording is None:
            # A proposal that is accepted unseen stays on its rows.
            rows = db.execute("SELECT * FROM intervals WHERE owner = ?", (self.owner,))
            known = {(row["start"], row["end"]): _anchor(row) for row in rows}
        for state, part in enumerate(STATES):
            labels: Mapping[str, Label | None] = getattr(edit, part)
            db.executemany(
                "DELETE FROM intervals WHERE owner = ? AND id = ? AND state = ?",
                [(self.owner, key, state) for key in labels],
            )
            db.executemany(
                _INSERT,
                (
                    vars(it)
                    | asdict(known.get((it.start, it.end)) or self._anchored(it))
                    | {"owner": self.owner, "id": key, "state": state}
                    | {"columns": json.dumps(it.columns)}
                    for key, it in labels.items()
                    if it
                ),
            )

    def _anchored(self, label: Label) -> _Anchor:
        if (recording := self.recording) is None:
            return _Anchor()
        first, last = recording.to_frames([label.start, label.end]).tolist()
        return _Anchor(first, last, recording.frames, recording.rate)

    def _placed(self, label: Label, anchor: _Anchor) -> Label:
        """A stored interval where it lies on the recording as it is read now.

        Sound has a clock of its own, so its seconds hold under any features. The seconds of a
        table depend on a rate that the user may set or correct later, so there a label stays on
        its rows; unless the rows themselves are others now, which leaves only the seconds.
        """
        recording = self.recording
        if recording is None or recording.sound or not anchor.frames:
            return label
        if anchor.frames != recording.frames and anchor.rate and recording.rate:
            return label
        start, end = recording.to_time([anchor.start_frame, anchor.end_frame]).tolist()
        # The way through frames and back must not turn 0.35 into 0.35000000000000003.
        if math.isclose(start, label.start, abs_tol=1e-9) and math.isclose(end, label.end):
            return label
        return replace(label, start=round(start, 9), end=round(end, 9))


def read_lanes(db: sqlite3.Connection, owner: str | None) -> dict[str, Lane]:
    """The lanes of a recording or a collection, in their order."""
    query = "SELECT name, colour, position FROM lanes WHERE owner = ? ORDER BY position, name"
    return {name: Lane(colour, position) for name, colour, position in db.execute(query, (owner,))}


def write_lanes(db: sqlite3.Connection, owner: str, lanes: Mapping[str, Lane | None]) -> None:
    """Set or remove these lanes, and raise the owner's revision."""
    for name, lane in lanes.items():
        db.execute("DELETE FROM lanes WHERE owner = ? AND name = ?", (owner, name))
        if lane:
            row = (owner, name, lane.colour, lane.position)
            db.execute("INSERT INTO lanes VALUES (?, ?, ?, ?)", row)
    db.execute(
        """INSERT INTO revisions VALUES (?, 1)
        ON CONFLICT (owner) DO UPDATE SET revision = revision + 1""",
        (owner,),
    )


def _label(row: sqlite3.Row) -> Label:
    stored = {field.name: row[field.name] for field in fields(Label)}
    return Label(**stored | {"columns": json.loads(row["columns"])})


def _anchor(row: sqlite3.Row) -> _Anchor:
    return _Anchor(row["start_frame"], row["end_frame"], row["frames"], row["rate"])
