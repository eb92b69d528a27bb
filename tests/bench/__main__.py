"""Measures Rolebook beside its peers. scripts/bench builds them, puts them on the path, and runs this."""

import argparse
import json
import os
import re
import shutil
import statistics
import subprocess
import tempfile
from pathlib import Path

from directory import Directory
from long_history import history
from postgres import two_servers
from report import compare, figure, heading, median_time, megabytes, seconds
from requests_over_http import FIRST_PAGE, decisions_and_grants, lists
from sources import sources
from window import window

PARTS = ["size", "decisions", "lists", "requests", "window", "history", "postgres", "sources"]
SMALL = 1000
# The size at which a long history, PostgreSQL and sources are measured.
USUAL = 100_000


def decisions(directory: Directory) -> None:
    programs = [["time-decisions", directory.location], ["cedar-peer", str(directory.csv)]]
    ours, theirs = (json.loads(subprocess.check_output([*program, str(directory.questions)])) for program in programs)
    answers = ours["answers"]
    if answers != theirs["answers"] or len(set(answers)) != 2:
        raise RuntimeError("Rolebook and Cedar disagree, or answer all questions alike.")
    what = f"One decision ({len(answers):,} the same, {answers.count('y') / len(answers):.0%} allowed)"
    compare(what, statistics.median(ours["seconds"]), statistics.median(theirs["seconds"]), "Cedar")


def costs(directory: Directory) -> dict[str, float]:
    with directory.serve() as server:
        server.ask("GET", FIRST_PAGE)
        memory = server.memory()
    return {
        "Import": directory.import_time,
        "Open and list": median_time(lambda: directory.run("user", "list"), 5),
        "Server memory": memory,
        "Import's memory": directory.import_memory,
        "File": os.path.getsize(directory.location),
    }


def show_costs(now: dict[str, float], smaller: tuple[int, dict[str, float]] | None) -> None:
    for what, cost in now.items():
        unit = seconds if what in ("Import", "Open and list") else megabytes
        if smaller:
            compare(what, cost, smaller[1][what], f"{smaller[0]:,} people", unit)
        else:
            figure(what, unit(cost))


def machine() -> str:
    processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()) or ["unknown"]
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return f"{os.cpu_count()} cores ({processor[0]}), {memory / 2**30:.0f} GiB of memory"


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench")
    parser.add_argument("--people", default="10000,100000,1000000", help="sizes besides 1,000, joined by commas")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all unless given")
    arguments = parser.parse_args()
    parts, sizes = arguments.parts or PARTS, arguments.people.split(",")
    if set(parts) - set(PARTS) or not all(size.isdigit() and int(size) >= SMALL for size in sizes):
        parser.error(f"sizes start at {SMALL}, and the parts are {', '.join(PARTS)}")

    print(machine())
    with tempfile.TemporaryDirectory(prefix="bench-") as scratch:
        folder, smaller = Path(scratch), None
        small = Directory(folder / "small", SMALL)
        for size in sorted({SMALL, *map(int, sizes)}):
            heading(f"{size:,} people")
            directory = Directory(folder / str(size), size)
            if "size" in parts:
                show_costs(now := costs(directory), smaller)
                smaller = (size, now)
            for name, part in (("decisions", decisions), ("lists", lists), ("window", window)):
                if name in parts and (size > SMALL or name == "window"):
                    part(directory)
            if "requests" in parts and size > SMALL:
                decisions_and_grants(directory, small)
            if "history" in parts and size == USUAL:
                heading(f"{size:,} people and a million history entries")
                history(directory)
            if "postgres" in parts and size == USUAL:
                heading(f"{size:,} people, two servers on PostgreSQL")
                two_servers(folder / "postgres", size)
            if "sources" in parts and size == USUAL:
                heading(f"{size:,} people from a source, in nested and rule groups")
                sources(folder / "sources", size)
            shutil.rmtree(directory.folder)


main()
