"""Sets of recordings that are labelled together, as they were left."""

from __future__ import annotations

import os
import sqlite3
import time
import uuid
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from lama.errors import ParameterError, ReadError
from lama.labels.label import valid_text
from lama.labels.store.database import reading, writing
from lama.labels.store.home import content_key, relocated
from lama.labels.store.notebook import Notebook, read_lanes, write_lanes
from lama.labels.store.work import Lane
from lama.recording import distinct_paths

# A file's work is under the sheet that was last opened, or else under the only one that has any.
_MEMBERS = """
    WITH owned AS (SELECT *, coalesce(
        (SELECT owner FROM recordings WHERE key = m.key),
        (SELECT min(owner) FROM revisions WHERE owner >= m.key || '/' AND owner < m.key || '0'),
        m.key || '/') AS owner FROM members AS m WHERE collection = ?)
    SELECT *,
        (SELECT count(*) FROM intervals WHERE owner = owned.owner AND state = 0) AS labels,
        (SELECT count(*) FROM intervals WHERE owner = owned.owner AND state = 2) AS proposals
    FROM owned ORDER BY position"""


@dataclass(frozen=True)
class Member:
    """A file of a collection, under a `name` that no other has there.

    `key` is its content's, or "" if it could not be read. `problem` says why it cannot be used.
    `labels` and `proposals` count what is saved under `owner`.
    """

    name: str
    path: Path
    key: str
    done: bool = False
    problem: str = ""
    labels: int = 0
    proposals: int = 0
    owner: str = ""


@dataclass(frozen=True)
class Collection:
    """Files in order, the name of the `current` one, and the `lanes` that they share."""

    id: str
    name: str
    folder: Path | None
    members: tuple[Member, ...]
    current: str | None
    lanes: Mapping[str, Lane]
    opened: datetime | None


@dataclass(frozen=True)
class Collections:
    """The collections in one store. Every call is one transaction, and may raise `StoreError`."""

    path: Path

    def open(self, name: str, files: Iterable[Path], folder: Path | None = None) -> Collection:
        """The collection of these files, as it was left if it has been opened before.

        It is known again by its `folder`, or by holding the same contents, wherever they lie now.
        Files that are new to it come last, and those that are gone leave it. Each file is hashed.
        """
        given = _members(files)
        raw = os.fsencode(folder.absolute()) if folder else None
        with writing(self.path) as db:
            id = _known(db, given, raw) or uuid.uuid4().hex
            db.execute("INSERT OR IGNORE INTO collections (id, name) VALUES (?, '')", (id,))
            db.execute(
                "UPDATE collections SET name = ?, folder = coalesce(?, folder) WHERE id = ?",
                (valid_text(name), raw, id),
            )
            return self._fill(db, self._read(db, id), given)

    def set_files(self, id: str, files: Iterable[Path]) -> Collection:
        """Add, remove or reorder: the collection then has these files, in this order."""
        given = _members(files)
        with writing(self.path) as db:
            return self._fill(db, self._read(db, id), given, keep_order=False)

    def read(self, id: str) -> Collection:
        """A collection with the present counts of its files."""
        with reading(self.path) as db:
            return self._read(db, id)

    def recent(self, limit: int = 8) -> tuple[Collection, ...]:
        """The collections opened last of which a file still exists, newest first."""
        found: list[Collection] = []
        with reading(self.path) as db:
            query = "SELECT id FROM collections WHERE opened NOT NULL ORDER BY opened DESC"
            for (id,) in db.execute(query).fetchall():
                if len(found) == limit:
                    break
                collection = self._read(db, id)
                if any(os.path.isfile(it.path) for it in collection.members):  # noqa: PTH113
                    found.append(collection)
        return tuple(found)

    def forget(self, id: str) -> None:
        """Take a collection off the recent list. Opening its files again brings it back."""
        with writing(self.path) as db:
            db.execute("UPDATE collections SET opened = NULL WHERE id = ?", (id,))

    def show(self, id: str, name: str) -> None:
        """Make this member the current one, and the collection the most recent."""
        with writing(self.path) as db:
            query = "UPDATE collections SET current = ?, opened = ? WHERE id = ?"
            db.execute(query, (name, time.time(), id))

    def mark(
        self, id: str, name: str, *, done: bool | None = None, problem: str | None = None
    ) -> None:
        """Save whether a member is done, or why it cannot be used; "" clears the problem."""
        with writing(self.path) as db:
            db.execute(
                """UPDATE members SET done = coalesce(?, done), problem = coalesce(?, problem)
                WHERE collection = ? AND name = ?""",
                (done, problem and valid_text(problem), id, name),
            )

    def notebook(self, id: str, member: Member) -> Notebook:
        """A member's work, without reading its file."""
        if not member.key:
            raise ParameterError(member.problem)
        return Notebook(self.path, member.owner, None, id)

    def _read(self, db: sqlite3.Connection, id: str) -> Collection:
        row = db.execute("SELECT * FROM collections WHERE id = ?", (id,)).fetchone()
        if row is None:
            raise ParameterError("This collection is no longer saved; open its files again.")
        home = self.path.parent
        members = tuple(
            Member(
                it["name"], relocated(it["path"], home), it["key"], bool(it["done"]),
                it["problem"], it["labels"], it["proposals"], it["owner"],
            )
            for it in db.execute(_MEMBERS, (id,))
        )  # fmt: skip
        folder = row["folder"] and relocated(row["folder"], home)
        opened = row["opened"] and datetime.fromtimestamp(row["opened"])
        lanes = read_lanes(db, id)
        return Collection(id, row["name"], folder, members, row["current"], lanes, opened)

    def _fill(
        self,
        db: sqlite3.Connection,
        old: Collection,
        given: Sequence[Member],
        keep_order: bool = True,
    ) -> Collection:
        by_name = {(it.name, it.key): index for index, it in enumerate(old.members)}
        by_key = {it.key: index for index, it in enumerate(old.members) if it.key}
        placed, current = [], None
        for member in given:
            index = by_name.get((member.name, member.key), by_key.get(member.key))
            if index is not None:
                before = old.members[index]
                member = replace(member, done=before.done)
                current = member.name if before.name == old.current else current
            placed.append((len(old.members) if index is None else index, member))
        if keep_order:
            placed.sort(key=lambda pair: pair[0])
        db.execute("DELETE FROM members WHERE collection = ?", (old.id,))
        db.executemany(
            "INSERT INTO members VALUES (?, ?, ?, ?, ?, ?, ?)",
            [
                (old.id, it.name, position, os.fsencode(it.path), it.key, it.done, it.problem)
                for position, (_, it) in enumerate(placed)
            ],
        )
        current = current or next((it.name for _, it in placed if it.key), None)
        query = "UPDATE collections SET current = ?, opened = ? WHERE id = ?"
        db.execute(query, (current, time.time(), old.id))
        _share_lanes(db, self._read(db, old.id))
        return self._read(db, old.id)


def _members(files: Iterable[Path]) -> list[Member]:
    paths = list(dict.fromkeys(Path(file).absolute() for file in files))
    members = []
    for name, path in zip(distinct_paths([path.parts for path in paths]), paths, strict=True):
        try:
            members.append(Member(valid_text(name), path, content_key(path)))
        except ReadError as error:
            members.append(Member(valid_text(name), path, "", problem=valid_text(str(error))))
    return members


def _known(db: sqlite3.Connection, given: Sequence[Member], folder: bytes | None) -> str | None:
    if row := db.execute("SELECT id FROM collections WHERE folder = ?", (folder,)).fetchone():
        return row["id"]
    keys: dict[str, set[str]] = {}
    for id, key in db.execute("SELECT collection, key FROM members"):
        keys.setdefault(id, set()).add(key)
    wanted = {member.key for member in given}
    return next((id for id, held in keys.items() if held == wanted), None)


def _share_lanes(db: sqlite3.Connection, collection: Collection) -> None:
    """A name that a file brings along keeps its colour, in all the files."""
    lanes = dict(collection.lanes)
    for member in collection.members:
        for name, lane in read_lanes(db, member.owner).items():
            last = max((it.position for it in lanes.values()), default=-1)
            lanes.setdefault(name, Lane(lane.colour, last + 1))
    if lanes != collection.lanes:
        write_lanes(db, collection.id, lanes)
