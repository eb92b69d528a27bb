"""Talking to a server on loopback, and putting load on it with wrk."""

import http.client
import json
import re
import socket
import subprocess
from pathlib import Path
from typing import Any, Self

LOAD = Path(__file__).with_name("load.lua")


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


class Server:
    def __init__(self, process: subprocess.Popen[bytes], port: int, token: str = "") -> None:
        self.process, self.port, self.token = process, port, token
        self.connection = http.client.HTTPConnection("127.0.0.1", port)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.terminate()
        self.process.wait()

    def send(self, method: str, path: str, body: object = None, token: str = "") -> bytes:
        headers = {"Authorization": f"Bearer {token or self.token}", "Content-Type": "application/json"}
        self.connection.request(method, path, None if body is None else json.dumps(body).encode(), headers)
        response = self.connection.getresponse()
        reply = response.read()
        if response.status != 200:
            raise RuntimeError(f"{method} {path}: {response.status} {reply!r}")
        return reply

    def ask(self, method: str, path: str, body: object = None) -> Any:
        # The server may have closed a connection that sat idle.
        self.connection.close()
        return json.loads(self.send(method, path, body))

    def memory(self, field: str = "VmRSS") -> int:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.findall(rf"{field}:\s+(\d+)", status)[0]) * 1024

    def start_load(self, path: str, connections: int, duration: int, bodies: str = "") -> subprocess.Popen[bytes]:
        url, authorization = f"http://127.0.0.1:{self.port}{path}", f"Authorization: Bearer {self.token}"
        options = ["-t1", f"-c{connections}", f"-d{duration}s", "--timeout", "30s", "-s", str(LOAD)]
        return subprocess.Popen(["wrk", *options, "-H", authorization, url, "--", bodies], stdout=subprocess.PIPE)

    def latency(self, path: str) -> float:
        """The median of one request after another, for three seconds."""
        return finish_load(self.start_load(path, 1, 3))["median"]


def finish_load(wrk: subprocess.Popen[bytes]) -> dict[str, float]:
    outcome: dict[str, float] = json.loads(wrk.communicate()[0].splitlines()[-1])
    if outcome["errors"] or not outcome["rate"]:
        raise RuntimeError(f"Requests failed: {outcome}")
    return outcome
