"""Opens the store's file, runs transactions on it, and says in plain words why one failed."""

import atexit
import json
import os
import sqlite3
import threading
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import platformdirs

FOLDER_VARIABLE = "PBSCHED_DATA"
FORMAT = 1
MOST_BYTES = 2_000_000_000
_DAMAGED = (
    "The store of saved work is damaged. It is left as it is. Whoever runs the app can stop it, "
    "and put a backup in its place or move it away."
)
_FULL = "The disk or the store of saved work is full. Free some space, or delete work under Work."


class StoreError(Exception):
    """The store cannot be read or written. The message is for the user."""


class Database:
    """The one connection of this process, which its threads use in turn."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = threading.RLock()
        self._connection: sqlite3.Connection | None = None
        self._is_damaged = False
        atexit.register(self.close)

    def close(self) -> None:
        with self._lock:
            if self._connection:
                self._connection.close()
            self._connection = None

    @contextmanager
    def connected(self) -> Iterator[sqlite3.Connection]:
        """Give the connection, and turn what the disk or the file can cause into a StoreError."""
        with self._lock:
            if self._is_damaged:
                raise StoreError(_DAMAGED)
            try:
                self._connection = self._connection or self._opened()
                yield self._connection
            except sqlite3.DatabaseError as error:
                # The low byte is SQLite's primary code, and the rest only refines it.
                code = getattr(error, "sqlite_errorcode", 0) & 0xFF
                if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
                    self._is_damaged = True
                    raise StoreError(_DAMAGED) from error
                if code == sqlite3.SQLITE_FULL:
                    raise StoreError(_FULL) from error
                if code <= sqlite3.SQLITE_ERROR or code == sqlite3.SQLITE_CONSTRAINT:
                    raise  # A mistake in our own SQL.
                raise StoreError(
                    f"The store of saved work cannot be used: {error}. The disk may be full."
                ) from error

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """Write all or nothing. It is on the disk when the block ends."""
        with self.connected() as connection, connection:
            connection.execute("BEGIN IMMEDIATE")
            yield connection

    def _opened(self) -> sqlite3.Connection:
        """Return a connection to the file, which is made if there is none."""
        try:
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            if not self.path.exists():
                self.path.touch(mode=0o600)
        except OSError as error:
            raise StoreError(
                f"The store of saved work cannot be made: {error.strerror}."
            ) from error
        connection = sqlite3.connect(self.path, 20, isolation_level=None, check_same_thread=False)
        try:
            self._prepare(connection)
        except BaseException:
            connection.close()
            raise
        connection.row_factory = sqlite3.Row
        return connection

    def _prepare(self, connection: sqlite3.Connection) -> None:
        """Check the file before anything is written to it, and give a new one its tables."""
        [version] = connection.execute("PRAGMA user_version").fetchone()
        if version > FORMAT:
            raise StoreError(
                f"The store of saved work has the format {version}, which needs a newer pbsched. "
                "It is left as it is."
            )
        is_empty = not connection.execute("SELECT 1 FROM sqlite_master").fetchone()
        is_whole = connection.execute("PRAGMA quick_check(1)").fetchone() == ("ok",)
        # A new file has no tables and the version 0. One without the other is not our store.
        if not is_whole or is_empty != (version == 0):
            self._is_damaged = True
            raise StoreError(_DAMAGED)
        if is_empty:
            schema = Path(__file__).with_name("schema.sql").read_text(encoding="utf-8")
            connection.executescript(
                "PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL;"
                f"BEGIN IMMEDIATE; {schema} PRAGMA user_version = {FORMAT}; COMMIT;"
            )
        [page] = connection.execute("PRAGMA page_size").fetchone()
        connection.executescript(
            "PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;"
            f"PRAGMA max_page_count = {MOST_BYTES // page}; PRAGMA journal_size_limit = 8000000;"
        )


def database() -> Database:
    """Return the store in the user's data folder, or in the one that PBSCHED_DATA names."""
    return _database_in(os.environ.get(FOLDER_VARIABLE, ""))


@cache
def _database_in(folder: str) -> Database:
    return Database(Path(folder or platformdirs.user_data_dir("pbsched", False)) / "work.sqlite")


def select(query: str, *values: object) -> list[sqlite3.Row]:
    """Return the rows of a query, with these values for its question marks."""
    with database().connected() as db:
        return db.execute(query, values).fetchall()


def storable(text: str) -> str:
    """Return text with "?" for each lone surrogate, which a browser can send but UTF-8 lacks."""
    return text.encode(errors="replace").decode()


def packed(data: object) -> bytes:
    """Return JSON's types as the store holds them."""
    return zlib.compress(json.dumps(data, separators=(",", ":")).encode(), 1)


def unpacked(blob: bytes) -> Any:
    """Return what was `packed`."""
    try:
        return json.loads(zlib.decompress(blob))
    except zlib.error as error:
        raise StoreError("This saved work is damaged. It is left as it is.") from error
