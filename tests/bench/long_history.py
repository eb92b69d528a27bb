"""Start-up and the History screen with a million entries.

The entries are written with SQL, since a million commits would take an hour; `history verify` vouches for them.
"""

import base64
import copy
import hashlib
import json
import random
import shutil
import sqlite3
import uuid
from contextlib import closing
from datetime import UTC, datetime, timedelta
from functools import partial

from directory import OWNER, Directory
from report import compare, figure, median_time, seconds, timed

YEARS = timedelta(days=3 * 365)
COUNT_BLOCKS = """
    INSERT INTO history_counts SELECT (revision - 1) / 1000, substr(at, 1, 10), organisations, actor_id, tables, count(*)
    FROM history WHERE revision <= (SELECT revision / 1000 * 1000 FROM head) GROUP BY 1, 2, 3, 4, 5"""


def digest(*parts: object) -> str:
    encoded = (b"" if part is None else str(part).encode() for part in parts)
    hashed = hashlib.sha256(b"".join(len(part).to_bytes(8) + part for part in encoded))
    return base64.urlsafe_b64encode(hashed.digest()).rstrip(b"=").decode()


def lengthen(database: sqlite3.Connection, entries: int) -> None:
    """Ten admins give a role and take it away again, evenly over three years."""
    dice = random.Random(entries)
    people, projects = ([row[0] for row in database.execute(f"SELECT id FROM {t}")] for t in ("people", "projects"))
    [(org, revision, previous)] = database.execute("SELECT o.id, revision, hash FROM organisations o, head")
    start = datetime.now(UTC) - YEARS
    for pair in range(entries // 2):
        holder, project, actor = dice.choice(people), dice.choice(projects), dice.choice(people[:10])
        grant = {"id": str(uuid.UUID(int=pair + 1)), "org_id": org, "holder_kind": "person", "holder_id": holder}
        record = json.dumps({**grant, "role": "project_viewer", "project_id": project, "source": "manual"})
        at = (start + YEARS * (2 * pair / entries)).isoformat(timespec="milliseconds").replace("+00:00", "Z")
        for operation, deed, sides in [
            ("grant add", "role_given", (None, record)),
            ("grant remove", "role_removed", (record, None)),
        ]:
            revision, salt = revision + 1, dice.randbytes(11).hex()
            row_digest = digest(salt, "grants", holder, project, *sides)
            row = (revision, holder, project, *sides, salt, row_digest)
            database.execute("INSERT INTO history_rows VALUES (?, 0, 'grants', ?, ?, ?, ?, ?, ?)", row)
            entry = (at, actor, "app", operation, org, " grants ", json.dumps({deed: 1}), 1, None, None)
            chained = digest(previous, revision, *entry, row_digest)
            database.execute(
                f"INSERT INTO history VALUES ({', '.join('?' * 13)})", (revision, previous, chained, *entry)
            )
            previous = chained
    database.execute("UPDATE head SET revision = ?, hash = ?", (revision, previous))
    database.execute("DELETE FROM history_counts")
    database.execute(COUNT_BLOCKS)


def with_history(original: Directory, entries: int) -> Directory:
    longer = copy.copy(original)
    longer.location = str(original.folder / f"history-{entries}.db")
    shutil.copy(original.location, longer.location)
    shutil.copytree(original.backups, f"{longer.location}.backups")
    with closing(sqlite3.connect(longer.location)) as database, database:
        database.executescript("PRAGMA cache_size = -500000; PRAGMA synchronous = OFF")
        lengthen(database, entries)
    return longer


def history(directory: Directory) -> None:
    directory.run("user", "create", "--username", "lead")
    directory.run("grant", "add", "lead", "project_admin", "--project", "site-1")
    # Made now, the owner's key is in both copies.
    _ = directory.key
    lead = directory.run("key", "create", "lead", "--name", "benchmark")["token"]
    short, long = with_history(directory, 1000), with_history(directory, 1_000_000)
    peer = "1,000 entries"
    opening = [median_time(partial(each.run, "user", "list"), 5) for each in (long, short)]
    compare("Open and list", opening[0], opening[1], peer)
    last_year = f"from={(datetime.now(UTC) - YEARS / 2).date()}&to={(datetime.now(UTC) - YEARS / 4).date()}"
    asked = [
        ("Overview", "overview", ""),
        ("History: first page, with total", "history", ""),
        ("History: a page near its start", f"history?cursor={b'900'.hex()}", ""),
        ("History: of one admin", f"history?actor={OWNER}", ""),
        ("History: of one kind", "history?kind=access", ""),
        ("History: between two dates", f"history?{last_year}", ""),
        ("History: about one person", "history?subject=person50@example.test", ""),
        ("History: about one project", "history?project=site-1", ""),
        ("History: as that project's admin", "history", lead),
    ]
    with long.serve() as on_long, short.serve() as on_short:
        for what, path, token in asked:
            times = [
                median_time(partial(server.send, "GET", f"/api/v1/{path}", None, token), 15)
                for server in (on_long, on_short)
            ]
            compare(what, times[0], times[1], peer)
    figure("Verifying all of it", seconds(timed(lambda: long.run("history", "verify"))))
