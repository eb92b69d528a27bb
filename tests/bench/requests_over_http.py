"""Lists, searches, decisions and grants over HTTP."""

import itertools
import json
import statistics
from functools import partial
from urllib.parse import urlencode

import pocketbase
from directory import Directory
from report import compare, figure, megabytes, per_second, timed
from servers import Server, finish_load

# From nobody to nearly everyone. None is touched by accents, which only Rolebook ignores.
SEARCHES = ["zzz", "person4711", "holm", "son"]
FIRST_PAGE = "/api/v1/users?sort=name&limit=50"


def pages(size: int) -> list[tuple[str, str, str]]:
    """What is asked, with Rolebook's path and PocketBase's."""
    theirs = "/api/collections/people/records?sort=name&perPage=50"
    asked = [
        ("First page of 50 by name, with total", FIRST_PAGE, theirs),
        ("Last page", f"{FIRST_PAGE}&offset={size - 50}", f"{theirs}&page={size // 50}"),
    ]
    for text in SEARCHES:
        condition = urlencode({"filter": f"name~'{text}'||email~'{text}'"})
        asked.append((f"Search for “{text}”", f"{FIRST_PAGE}&search={text}", f"{theirs}&{condition}"))
    return asked


def lists(directory: Directory) -> None:
    with directory.serve() as ours, pocketbase.serve(directory.folder / "pocketbase", directory.size) as theirs:
        for what, our_path, their_path in pages(directory.size):
            mine, other = ours.ask("GET", our_path), theirs.ask("GET", their_path)
            if (mine["total"], len(mine["items"])) != (other["totalItems"], len(other["items"])):
                raise RuntimeError(f"{what}: Rolebook finds {mine['total']}, PocketBase {other['totalItems']}.")
            compare(
                f"{what} ({mine['total']:,} found)", ours.latency(our_path), theirs.latency(their_path), "PocketBase"
            )
        compare("Server memory after these", ours.memory(), theirs.memory(), "PocketBase", megabytes)
        compare("Server memory at its highest", ours.memory("VmHWM"), theirs.memory("VmHWM"), "PocketBase", megabytes)


def decision_rate(directory: Directory, servers: list[Server]) -> None:
    bodies = directory.folder / "evaluations.jsonl"
    with directory.questions.open() as questions, bodies.open("w") as file:
        for email, project, action in map(str.split, itertools.islice(questions, 50_000)):
            resource = {"type": "rolebook/project", "id": project, "properties": {"project": project}}
            question = {"subject": {"type": "user", "id": email}, "action": {"name": action}, "resource": resource}
            print(json.dumps(question), file=file)

    def rate(path: str, posted: str = "") -> float:
        loads = [server.start_load(path, 16 // len(servers), 5, posted) for server in servers]
        return sum(finish_load(load)["rate"] for load in loads)

    decisions = rate("/access/v1/evaluation", str(bodies))
    compare("Single decisions on 16 connections", decisions, rate("/healthz"), "/healthz", per_second)


def grant_times(servers: list[Server]) -> list[float]:
    """The median for each server. They take turns, so that the disk's moods reach all alike."""
    times: list[list[float]] = [[] for _ in servers]
    for server in servers:
        server.ask("GET", FIRST_PAGE)
    for number in range(200):
        for server, taken in zip(servers, times):
            grant = {"holder": f"person{number * 4}@example.test", "role": "project_viewer"}
            taken.append(timed(partial(server.send, "POST", "/api/v1/grants", grant)))
            server.send("DELETE", f"/api/v1/grants?{urlencode(grant)}")
    return [statistics.median(taken) for taken in times]


def decisions_and_grants(directory: Directory, small: Directory) -> None:
    with directory.serve() as server, small.serve() as small_server:
        decision_rate(directory, [server])
        large_time, small_time = grant_times([server, small_server])
        compare("One grant, committed", large_time, small_time, f"{small.size:,} people")
        figure("Server memory after these", megabytes(server.memory()))
