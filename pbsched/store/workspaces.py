"""Workspaces, and who may open them.

A workspace is one piece of work with all its versions. It has three keys that cannot be guessed,
one for each kind of access. Whoever has a key has that access, and nobody needs to log in.
"""

import secrets
import sqlite3
from dataclasses import dataclass
from enum import IntEnum
from time import time

from pbsched.store.database import StoreError, database, select, storable

MOST_OF_A_BROWSER = 200_000_000  # Bytes. Neither limit holds for a plan in use.
MOST_IN_ALL = 1_000_000_000
# A sample that nobody has changed is removed once its browser has so many newer ones, or after so
# many seconds.
MOST_SAMPLES, SAMPLE_LIFE = 20, 30 * 24 * 3600


class Access(IntEnum):
    """What an address allows. Each allows more than the one before."""

    LOOK = 0
    FLOOR = 1  # For the people at the ovens, who may record that loads go in and come out.
    EDIT = 2


@dataclass(frozen=True)
class Entry:
    """A workspace as one of its addresses opens it. schema.sql describes the other fields."""

    access: Access
    id: str
    look_key: str
    floor_key: str
    original: str | None
    is_sample: bool
    name: str
    orders: int
    is_in_use: bool
    changed: float
    revision: int

    @classmethod
    def of(cls, row: sqlite3.Row, access: int) -> "Entry":
        """Return the entry of a row. Every field after `access` is the column of its name."""
        return cls(Access(access), *(row[name] for name in [*cls.__dataclass_fields__][1:]))

    @property
    def key(self) -> str:
        """The key that gives this entry's access."""
        return (self.look_key, self.floor_key, self.id)[self.access]


def new_key() -> str:
    return secrets.token_hex(12)


def add(db: sqlite3.Connection, browser: str, original: str | None, *, is_sample: bool) -> str:
    """Add a workspace with no version yet, and return its id. Samples that are old make room."""
    workspace, now = new_key(), time()
    db.execute(
        "INSERT INTO workspaces (id, look_key, floor_key, maker, original, is_sample, changed) "
        "VALUES (?, ?, ?, ?, ?, ?, ?)",
        (workspace, new_key(), new_key(), browser, original, is_sample, now),
    )
    db.execute("INSERT INTO visits VALUES (?, ?, ?, ?)", (browser, workspace, Access.EDIT, now))
    spare = db.execute(
        """SELECT id FROM (
            SELECT id, changed, ROW_NUMBER() OVER (PARTITION BY maker ORDER BY changed DESC) AS rank
            FROM workspaces WHERE is_sample AND NOT is_in_use
        ) WHERE rank > ? OR changed < ?""",
        (MOST_SAMPLES, now - SAMPLE_LIFE),
    )
    for row in spare.fetchall():
        _remove(db, row["id"])
    return workspace


def weigh(db: sqlite3.Connection, workspace: str, *, is_limited: bool = True) -> None:
    """Note a workspace's size after a write, and refuse the write if it passes a limit.

    A plan in use is never refused, and neither is a write that takes no more room than before.
    """
    row = db.execute("SELECT * FROM workspaces WHERE id = ?", (workspace,)).fetchone()
    [size] = db.execute(
        """SELECT (SELECT TOTAL(LENGTH(tables) + LENGTH(plan)) FROM versions WHERE workspace = :id)
            + (SELECT TOTAL(LENGTH(data)) FROM parts WHERE owner = :id)""",
        {"id": workspace},
    ).fetchone()
    db.execute("UPDATE workspaces SET size = ? WHERE id = ?", (size, workspace))
    if row["is_in_use"] or size <= row["size"] or not is_limited:
        return
    own, whole = db.execute(
        "SELECT TOTAL(size * (maker = ?)), TOTAL(size) FROM workspaces WHERE NOT is_in_use",
        (row["maker"],),
    ).fetchone()
    for whose, used, limit in ("browser", own, MOST_OF_A_BROWSER), ("server", whole, MOST_IN_ALL):
        if used > limit:
            raise StoreError(
                f"The work of this {whose} has reached its limit of {limit / 1e6:,.0f} MB. "
                "Delete some under Work."
            )


def find(key: str) -> Entry | None:
    """Return the workspace that a key opens, if there is one."""
    query = "SELECT * FROM workspaces WHERE id = ? OR floor_key = ? OR look_key = ?"
    for row in select(query, *[storable(key)] * 3):
        return Entry.of(row, [row["look_key"], row["floor_key"], row["id"]].index(key))
    return None


def visit(browser: str, entry: Entry) -> None:
    """Note that a browser has opened a workspace, so that it lists it from now on."""
    with database().transaction() as db:
        db.execute(
            "INSERT INTO visits VALUES (?, ?, ?, ?) ON CONFLICT (browser, workspace) DO UPDATE "
            "SET access = MAX(access, excluded.access), visited = excluded.visited",
            (browser, entry.id, entry.access, time()),
        )


def visited(browser: str) -> list[Entry]:
    """Return the workspaces that a browser has made or opened, the latest first."""
    query = (
        "SELECT * FROM workspaces JOIN visits ON id = workspace WHERE browser = ? "
        "ORDER BY visited DESC"
    )
    return [Entry.of(row, row["access"]) for row in select(query, browser)]


def everything() -> list[Entry]:
    """Return all workspaces, for the server's owner."""
    rows = select("SELECT * FROM workspaces ORDER BY changed DESC")
    return [Entry.of(row, Access.EDIT) for row in rows]


def delete(workspace: str) -> None:
    """Delete a workspace with its versions, pins and history, and give the disk its space back."""
    with database().transaction() as db:
        _remove(db, workspace)
    with database().connected() as db:
        db.executescript("PRAGMA incremental_vacuum; PRAGMA wal_checkpoint(TRUNCATE);")


def _remove(db: sqlite3.Connection, workspace: str) -> None:
    db.execute("DELETE FROM workspaces WHERE id = ?", (workspace,))
    db.execute("DELETE FROM parts WHERE owner = ?", (workspace,))


def backup() -> bytes:
    """Return the whole store as one file."""
    with database().connected() as db:
        return db.serialize()
