"""What a workspace holds: numbered versions, parts that have no versions, and its history.

A version's number goes up with each change by a user. The workspace's revision goes up with those
too, and also when the latest version is replaced or a part is written with an `author`.

A write names the revision that it builds on. If someone else has written a version since, nothing
is written, and the caller merges and tries again.
"""

import json
import sqlite3
from collections.abc import Mapping, Sequence
from time import time
from typing import Any, NamedTuple

from pbsched.store import workspaces
from pbsched.store.database import StoreError, database, packed, select, storable, unpacked

LATEST_KEPT = 200  # Of the versions before these, the last of each day stays.
MOST_BYTES = 50_000_000  # Of one workspace's versions. Past that, the oldest go.
DELETED = "This work has been deleted. To keep what you see, make a copy under Work."


class Content(NamedTuple):
    """A version's tables and plan, packed, and what lists show of it."""

    tables: bytes
    plan: bytes
    name: str
    orders: int
    is_in_use: bool


class Change(NamedTuple):
    """Why there is a new version, and the rows of history that leave the scenario with it.

    `what` words the change for people. An Undo or a Redo `reverts` the version of that number.
    """

    what: str
    reverts: int | None = None
    finished: Sequence[Mapping[str, Any]] = ()


class Version(NamedTuple):
    """A version without its content. schema.sql describes the fields."""

    number: int
    revision: int
    saved: float
    author: str
    reverts: int | None
    what: str


_Values = dict[str, object]
# Notes what lists show of a workspace's latest version. A what-if, which is a copy that has an
# `original`, never counts as in use.
_DESCRIBE = (
    "UPDATE workspaces SET revision = :revision, name = :name, orders = :orders, "
    "is_in_use = :is_in_use AND original IS NULL WHERE id = :id"
)
_SELECT = f"SELECT {', '.join(Version._fields)}"


def create(
    browser: str,
    content: Content,
    change: Change,
    *,
    original: str | None = None,
    is_sample: bool = False,
    is_limited: bool = True,
) -> str:
    """Add a workspace with its first version, and return its id.

    For a what-if, `original` is the workspace that it copies. Unless it `is_limited`, the limits on
    size do not hold for this write.
    """
    with database().transaction() as db:
        workspace = workspaces.add(db, browser, original, is_sample=is_sample)
        values = _values(workspace, browser, content, number=1, revision=1)
        _add(db, values, change)
        db.execute(_DESCRIBE, values)
        workspaces.weigh(db, workspace, is_limited=is_limited)
    return workspace


def write(
    workspace: str, builds_on: int, browser: str, content: Content, change: Change | None
) -> tuple[int, int] | None:
    """Add a version or, with no `change`, replace the latest. Return its number and revision.

    Return None, and write nothing, unless the latest has the revision that this `builds_on`.
    """
    with database().transaction() as db:
        latest = db.execute(
            "SELECT number, v.revision AS own, w.revision FROM versions v JOIN workspaces w "
            "ON id = workspace WHERE id = ? ORDER BY number DESC LIMIT 1",
            (workspace,),
        ).fetchone()
        if latest is None:
            raise StoreError(DELETED)
        # Compare with the version's own revision: the workspace's also counts writes of parts.
        if latest["own"] != builds_on:
            return None
        number = latest["number"] + 1 if change else latest["number"]
        revision = latest["revision"] + 1
        values = _values(workspace, browser, content, number=number, revision=revision)
        if change:
            _add(db, values, change)
            _thin_out(db, values)
            _touch(db, workspace, browser)
        else:
            db.execute(
                "UPDATE versions SET revision = :revision, plan = :plan, tables = :tables "
                "WHERE workspace = :id AND number = :number",
                values,
            )
        db.execute(_DESCRIBE, values)
        workspaces.weigh(db, workspace)
    return number, revision


def _values(workspace: str, author: str, content: Content, **numbers: int) -> _Values:
    """Return what the statements that write a version need, by the names that they use."""
    name = storable(content.name[:200])
    return content._asdict() | numbers | {"id": workspace, "author": author, "name": name}


def _add(db: sqlite3.Connection, values: _Values, change: Change) -> None:
    """Insert a version, and bring the history up to date with it."""
    values = values | {"saved": time(), "reverts": change.reverts, "what": storable(change.what)}
    db.execute(
        "INSERT INTO versions VALUES "
        "(:id, :number, :revision, :saved, :author, :reverts, :what, :plan, :tables)",
        values,
    )
    # An Undo hides the rows of the version that it reverts, and a Redo shows them again.
    db.execute(
        "UPDATE history SET version = :number, is_undone = NOT is_undone "
        "WHERE workspace = :id AND version = :reverts",
        values,
    )
    for row in change.finished:
        names = storable(f"{row['order']} {row['job']}").casefold()
        db.execute(
            "INSERT INTO history VALUES (:id, :number, FALSE, :came_out, :names, :data)",
            values | {"came_out": row["came_out"], "names": names, "data": json.dumps(row)},
        )


def _touch(db: sqlite3.Connection, workspace: str, browser: str) -> None:
    """Note that someone has worked on a workspace."""
    now = time()
    db.execute("UPDATE workspaces SET is_sample = 0, changed = ? WHERE id = ?", (now, workspace))
    db.execute(
        "UPDATE visits SET visited = ? WHERE browser = ? AND workspace = ?",
        (now, browser, workspace),
    )


def _thin_out(db: sqlite3.Connection, values: _Values) -> None:
    """Drop the versions that are no longer kept. The first and the last two always stay.

    The version that has just dropped out of the `LATEST_KEPT` goes if the next is of the same day.
    Then any goes that, together with all the later ones, takes more than `MOST_BYTES`.
    """
    db.execute(
        """DELETE FROM versions WHERE workspace = :id AND number = :number - :kept AND number > 1
        AND DATE(saved, 'unixepoch', 'localtime') = (
            SELECT DATE(saved, 'unixepoch', 'localtime') FROM versions
            WHERE workspace = :id AND number = :number - :kept + 1
        )""",
        values | {"kept": LATEST_KEPT},
    )
    db.execute(
        """DELETE FROM versions WHERE workspace = :id AND number BETWEEN 2 AND :number - 2
        AND number IN (SELECT number FROM (
            SELECT number, SUM(LENGTH(tables) + LENGTH(plan)) OVER (ORDER BY number DESC) AS size
            FROM versions WHERE workspace = :id
        ) WHERE size > :most)""",
        values | {"most": MOST_BYTES},
    )


def listed(workspace: str, most: int = -1) -> list[Version]:
    """Return the versions that are kept, the latest first. With `most` at -1 there is no limit."""
    query = f"{_SELECT} FROM versions WHERE workspace = ? ORDER BY number DESC LIMIT ?"
    return [Version(*row) for row in select(query, workspace, most)]


def read(workspace: str, number: int | None = None) -> tuple[Version, bytes, bytes]:
    """Return this version or else the latest, with its tables and its plan."""
    rows = select(
        f"{_SELECT}, tables, plan FROM versions WHERE workspace = ? "
        "AND number = IFNULL(?, number) ORDER BY number DESC LIMIT 1",
        workspace,
        number,
    )
    if not rows:
        raise StoreError("That version is no longer kept." if number else DELETED)
    *version, tables, plan = rows[0]
    return Version(*version), tables, plan


def write_parts(owner: str, parts: Mapping[str, object], author: str = "") -> int:
    """Write some parts of a workspace or a browser, or remove them for None. Return the revision.

    With an `author`, this counts as work on the workspace, which the others there hear of.
    """
    with database().transaction() as db:
        if author:
            db.execute("UPDATE workspaces SET revision = revision + 1 WHERE id = ?", (owner,))
            _touch(db, owner, author)
        row = db.execute("SELECT revision FROM workspaces WHERE id = ?", (owner,)).fetchone()
        revision: int = row["revision"] if row else 1
        db.executemany(
            "INSERT INTO parts VALUES (?, ?, ?, ?) ON CONFLICT (owner, name) DO UPDATE "
            "SET revision = excluded.revision, data = excluded.data",
            [
                (owner, name, revision, None if data is None else packed(data))
                for name, data in parts.items()
            ],
        )
        if row:
            workspaces.weigh(db, owner, is_limited=bool(author))
    return revision


def read_parts(owner: str, after: int = 0) -> dict[str, Any]:
    """Return the parts that were written after this revision. One that is removed is None."""
    query = "SELECT name, data FROM parts WHERE owner = ? AND revision > ? ORDER BY rowid"
    return {name: data and unpacked(data) for name, data in select(query, owner, after)}


def history(workspace: str, since: str = "", containing: str = "") -> list[dict[str, Any]]:
    """Return the rows of history that came out since an ISO date, and have this in a name."""
    rows = select(
        "SELECT data FROM history WHERE workspace = ? AND NOT is_undone AND came_out >= ? "
        "AND INSTR(names, ?) ORDER BY came_out",
        workspace,
        since,
        storable(containing).casefold(),
    )
    return [json.loads(row["data"]) for row in rows]
