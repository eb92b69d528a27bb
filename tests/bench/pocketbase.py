"""PocketBase with the same people in one collection."""

import sqlite3
import subprocess
import time
from contextlib import closing
from pathlib import Path

import company
from directory import OWNER, PASSWORD
from servers import Server, free_port

FIELDS = ["email", "name", "status", "department", "region"]


def start(data: Path) -> Server:
    port = free_port()
    command = ["pocketbase", "serve", "--dir", str(data), "--automigrate=false", "--http", f"127.0.0.1:{port}"]
    server = Server(subprocess.Popen(command, stdout=subprocess.DEVNULL), port)
    for _ in range(300):
        try:
            identity = {"identity": OWNER, "password": PASSWORD}
            server.token = server.ask("POST", "/api/collections/_superusers/auth-with-password", identity)["token"]
            return server
        except ConnectionError:
            time.sleep(0.1)
    server.process.kill()
    raise RuntimeError("PocketBase did not start.")


def serve(data: Path, size: int) -> Server:
    set_up = ["pocketbase", "superuser", "upsert", OWNER, PASSWORD, "--dir", str(data)]
    subprocess.run(set_up, check=True, capture_output=True)
    with start(data) as server:
        fields = [{"name": name, "type": "text"} for name in FIELDS]
        indexes = ["CREATE INDEX people_by_name ON people (name)"]
        server.ask("POST", "/api/collections", {"name": "people", "fields": fields, "indexes": indexes})
    with closing(sqlite3.connect(data / "data.db")) as database, database:
        insert = f"INSERT INTO people ({', '.join(FIELDS)}) VALUES (?, ?, ?, ?, ?)"
        database.execute(insert, (OWNER, "", "active", "", ""))
        database.executemany(insert, ([getattr(p, field) for field in FIELDS] for p in company.people(size)))
    return start(data)
