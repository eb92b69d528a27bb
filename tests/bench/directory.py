"""A Rolebook database that holds the made-up company."""

import json
import os
import subprocess
import time
from functools import cached_property
from pathlib import Path
from typing import Any

import company
from servers import Server, free_port

OWNER = "owner@example.test"
PASSWORD = "violet tractor sings loudly"


class Directory:
    def __init__(self, folder: Path, size: int, location: str = "", import_options: tuple[str, ...] = ()) -> None:
        folder.mkdir()
        self.folder, self.size, self.csv = folder, size, folder / "people.csv"
        self.location = location or str(folder / "company.db")
        company.write_csv(size, self.csv)
        self.run("init", "--org", "Company", "--email", OWNER, "--password-stdin")
        # With today's backup there, none is taken in the middle of a measurement.
        self.backups = folder / "company.db.backups"
        self.backups.mkdir()
        self.run("backup", str(self.backups / "today-daily.rolebook-backup"))

        start = time.perf_counter()
        importing = subprocess.Popen(self.command("import", str(self.csv), *import_options), stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(importing.pid, 0)
        self.import_time, self.import_memory = time.perf_counter() - start, usage.ru_maxrss * 1024
        if status != 0:
            raise RuntimeError(f"The import of {size} people failed.")

    def command(self, *arguments: str) -> list[str]:
        return ["rolebook", "--json", "--db", self.location, *arguments]

    def run(self, *arguments: str) -> Any:
        done = subprocess.run(self.command(*arguments), input=PASSWORD, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            raise RuntimeError(f"rolebook {arguments}: {done.stdout}{done.stderr}")
        return json.loads(done.stdout)

    @cached_property
    def key(self) -> str:
        return str(self.run("key", "create", OWNER, "--name", "benchmark")["token"])

    @cached_property
    def questions(self) -> Path:
        path = self.folder / "questions.txt"
        company.write_questions(self.size, path)
        return path

    def serve(self) -> Server:
        key, port = self.key, free_port()
        with (self.folder / "server.log").open("a") as log:
            command = self.command("serve", "--listen", f"127.0.0.1:{port}")
            process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log)
        if not process.stdout or b"url" not in process.stdout.readline():
            raise RuntimeError("The server did not start.")
        return Server(process, port, key)
