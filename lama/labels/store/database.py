"""The SQLite file behind the store: its schema, its version and its failures."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import chain
from pathlib import Path

from lama.errors import StoreError

_LOCK_WAIT_SECONDS = 2.0

# `key` is a file's content hash; `owner` is that key plus the sheet or array within the file.
_VERSION_1 = (
    """CREATE TABLE recordings (
        key TEXT PRIMARY KEY, name TEXT NOT NULL, path BLOB, options TEXT NOT NULL,
        owner TEXT NOT NULL, opened REAL)""",
    """CREATE TABLE settings (
        key TEXT NOT NULL, name TEXT NOT NULL, value TEXT NOT NULL, PRIMARY KEY (key, name))""",
    """CREATE TABLE intervals (
        owner TEXT NOT NULL, id TEXT NOT NULL, rejected INTEGER NOT NULL,
        start REAL NOT NULL, "end" REAL NOT NULL, name TEXT NOT NULL, low_hz REAL, high_hz REAL,
        start_frame REAL NOT NULL, end_frame REAL NOT NULL, frames INTEGER NOT NULL, rate REAL,
        PRIMARY KEY (owner, rejected, id))""",
    """CREATE TABLE lanes (
        owner TEXT NOT NULL, name TEXT NOT NULL, colour TEXT NOT NULL, position INTEGER NOT NULL,
        PRIMARY KEY (owner, name))""",
    "CREATE TABLE seen (owner TEXT NOT NULL, id TEXT NOT NULL, PRIMARY KEY (owner, id))",
    "CREATE TABLE revisions (owner TEXT PRIMARY KEY, revision INTEGER NOT NULL)",
)
# An interval's `state` is 0 for a label, 1 for a rejected place and 2 for a proposal. The lanes
# that a collection shares have its id for their `owner`.
_VERSION_2 = (
    "ALTER TABLE intervals RENAME COLUMN rejected TO state",
    "ALTER TABLE intervals ADD COLUMN note TEXT NOT NULL DEFAULT ''",
    "ALTER TABLE intervals ADD COLUMN columns TEXT NOT NULL DEFAULT '{}'",
    "ALTER TABLE intervals ADD COLUMN confidence REAL",
    """CREATE TABLE collections (
        id TEXT PRIMARY KEY, name TEXT NOT NULL, folder BLOB, current TEXT, opened REAL)""",
    """CREATE TABLE members (
        collection TEXT NOT NULL, name TEXT NOT NULL, position INTEGER NOT NULL,
        path BLOB NOT NULL, key TEXT NOT NULL, done INTEGER NOT NULL, problem TEXT NOT NULL,
        PRIMARY KEY (collection, name))""",
)
# A new store takes every step too, so it cannot differ from one that was migrated.
_STEPS = (_VERSION_1, _VERSION_2)
VERSION = len(_STEPS)

_REMEDIES = {
    "SQLITE_FULL": "the disk is full. Free some space",
    "SQLITE_READONLY": "it is read-only. Make it writable, or set LAMA_HOME to another folder",
    "SQLITE_CANTOPEN": "it cannot be opened. Check the folder's permissions, or set LAMA_HOME",
    "SQLITE_IOERR": "the disk reports an error. Check that it is connected and has space",
    "SQLITE_BUSY": "another program holds it locked. Close that program",
    "SQLITE_NOTADB": "it is not a database. Move it away to start afresh",
    "SQLITE_CORRUPT": "it is damaged. Restore it from a backup, or move it away to start afresh",
}


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """One consistent view. No file is made or changed: an older store is migrated in memory."""
    with _explained("read", path), closing(_connect(":memory:")) as copy:
        if path.exists():
            with _transaction(path, "BEGIN") as db:
                if _version(db, path) == VERSION:
                    yield db
                    return
                db.backup(copy)
        _migrate(copy, path)
        yield copy


@contextmanager
def writing(path: Path) -> Iterator[sqlite3.Connection]:
    """One transaction, which is on disk when the block ends, with the migration that it needs."""
    with _explained("save to", path):
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with _transaction(path, "BEGIN IMMEDIATE") as db:
            _migrate(db, path)
            yield db


def _connect(path: Path | str) -> sqlite3.Connection:
    db = sqlite3.connect(path, timeout=_LOCK_WAIT_SECONDS, isolation_level=None)
    db.row_factory = sqlite3.Row
    return db


@contextmanager
def _transaction(path: Path, begin: str) -> Iterator[sqlite3.Connection]:
    # A connection for each use suits any thread, and notices a folder that has been repaired.
    with closing(_connect(path)) as db:
        db.execute(begin)
        yield db
        db.execute("COMMIT")


def _version(db: sqlite3.Connection, path: Path) -> int:
    version = db.execute("PRAGMA user_version").fetchone()[0]
    if version > VERSION:
        raise StoreError(
            f"{path} was written by a newer LAMA Explorer (format {version}; this one knows "
            f"{VERSION}). Upgrade, or set LAMA_HOME to another folder."
        )
    return version


def _migrate(db: sqlite3.Connection, path: Path) -> None:
    if steps := _STEPS[_version(db, path) :]:
        for statement in chain.from_iterable(steps):
            db.execute(statement)
        db.execute(f"PRAGMA user_version = {VERSION}")


@contextmanager
def _explained(verb: str, path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        code = "_".join(getattr(error, "sqlite_errorname", "").split("_")[:2])
        raise StoreError(f"Cannot {verb} {path}: {_REMEDIES.get(code, error)}.") from error
    except OSError as error:
        raise StoreError(
            f"Cannot {verb} {path}: {error.strerror or error}. "
            "Check the folder, or set LAMA_HOME to another one."
        ) from error
