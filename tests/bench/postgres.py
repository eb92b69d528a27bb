"""Two servers on one PostgreSQL database, all on this machine."""

import os
import statistics
import subprocess
import tempfile
from functools import partial
from pathlib import Path

from directory import Directory
from report import figure, median_time, seconds, timed
from requests_over_http import decision_rate, grant_times, pages
from servers import Server, free_port

CLUSTER = Path(__file__).parents[2] / "scripts/lib/postgres"


def first_answer_after_a_revocation(one: Server, other: Server) -> float:
    times = []
    for number in range(100):
        who = f"person{number * 20}@example.test"
        check = {"who": who, "permission": "rolebook/project:read"}

        def expect(allowed: bool, check: dict[str, str] = check) -> None:
            if (b'"allowed":true' in other.send("POST", "/api/v1/check", check)) != allowed:
                raise RuntimeError("The second server answered from an old state.")

        one.send("POST", "/api/v1/grants", {"holder": who, "role": "project_viewer"})
        expect(True)
        one.send("DELETE", f"/api/v1/grants?holder={who}&role=project_viewer")
        times.append(timed(partial(expect, False)))
    return statistics.median(times)


def two_servers(folder: Path, size: int) -> None:
    os.environ["ROLEBOOK_SECRET_KEY"] = "an install key for the benchmark, long enough"
    port = str(free_port())
    # Under /tmp, which the cluster's own user can reach.
    with tempfile.TemporaryDirectory(dir="/tmp") as cluster:
        subprocess.run([CLUSTER, "start", cluster, port], check=True, env={**os.environ, "POSTGRES_FSYNC": "on"})
        try:
            directory = Directory(folder, size, f"postgres://rolebook@127.0.0.1:{port}/postgres")
            figure("Import", seconds(directory.import_time))
            figure("Open and list", seconds(median_time(lambda: directory.run("user", "list"), 3)))
            with directory.serve() as one, directory.serve() as other:
                for what, path, _ in pages(size):
                    one.ask("GET", path)
                    figure(what, seconds(one.latency(path)))
                decision_rate(directory, [one, other])
                figure("One grant, committed, on each server in turn", seconds(max(grant_times([one, other]))))
                figure(
                    "A denial on one server after a revocation on the other",
                    seconds(first_answer_after_a_revocation(one, other)),
                )
        finally:
            subprocess.run([CLUSTER, "stop", cluster], check=True)
            del os.environ["ROLEBOOK_SECRET_KEY"]
