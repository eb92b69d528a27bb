"""Nested groups, rule groups, and a source's whole list."""

import json
import shutil
import statistics
import subprocess
from functools import partial
from pathlib import Path

import company
from directory import Directory
from report import compare, figure, median_time, megabytes, seconds, timed

LEVELS = 5
RULE_GROUPS = 50
ASKED = 2000
WHOLE_LIST = ("--source", "hr", "--whole-list")


def apply(directory: Directory, toml: str) -> None:
    file = directory.folder / "access.toml"
    file.write_text(toml)
    directory.run("apply", str(file))


def decision_time(directory: Directory, project: str, people: list[str]) -> float:
    questions = directory.folder / "group-questions.txt"
    questions.write_text("".join(f"{email} {project} read\n" for email in people) * (200_000 // len(people)))
    result = json.loads(subprocess.check_output(["time-decisions", directory.location, str(questions)]))
    if set(result["answers"]) != {"y"}:
        raise RuntimeError(f"Someone was denied on {project}.")
    return float(statistics.median(result["seconds"]))


def nested_decisions(directory: Directory) -> None:
    """Half of those asked hold a role themselves, and half at the top of five levels of groups."""
    active = [person.email for person in company.people(directory.size) if person.status == "active"]
    direct, nested = active[0:ASKED:2], active[1:ASKED:2]
    toml = "[[project]]\nslug = 'direct'\n[[project]]\nslug = 'nested'\n"
    for level in range(LEVELS):
        members = [f"group:level-{level - 1}"] if level else nested
        toml += f"[[group]]\nname = 'level-{level}'\nmembers = {json.dumps(members)}\n"
    for holder, project in [(f"group:level-{LEVELS - 1}", "nested"), *((email, "direct") for email in direct)]:
        toml += f"[[grant]]\nto = '{holder}'\nrole = 'project_viewer'\nproject = '{project}'\n"
    apply(directory, toml)
    times = decision_time(directory, "nested", nested), decision_time(directory, "direct", direct)
    compare(f"One decision through {LEVELS} levels of groups", *times, "a direct grant")


def field_edits(directory: Directory) -> None:
    """Each edit takes its person out of one rule group and into another."""
    rules = [(department, region) for department in company.DEPARTMENTS for region in company.REGIONS]
    rules += [(f"Other {number}", "asia") for number in range(RULE_GROUPS - len(rules))]
    toml = ""
    for number, (department, region) in enumerate(rules):
        toml += f"[[group]]\nname = 'rule-{number}'\n"
        for field, value in (("department", department), ("region", region)):
            toml += f"[[group.where]]\nfield = '{field}'\nop = 'equals'\nvalue = '{value}'\n"
        toml += f"[[grant]]\nto = 'group:rule-{number}'\nrole = 'project_editor'\nproject = 'site-{number % 5}'\n"
    apply(directory, toml)
    times = []
    with directory.serve() as server:
        server.ask("GET", "/api/v1/users")
        for _, person in zip(range(200), company.people(directory.size)):
            moved = company.DEPARTMENTS[company.DEPARTMENTS.index(person.department) - 1]
            edit = {"fields": {"department": moved}}
            times.append(timed(partial(server.send, "PATCH", f"/api/v1/users/{person.email}", edit)))
    figure(f"One field edit under {RULE_GROUPS} rule groups, committed", seconds(statistics.median(times)))


def unchanged_list(directory: Directory) -> None:
    def run() -> None:
        report = directory.run("import", str(directory.csv), *WHOLE_LIST)
        if report["revision"] is not None or report["unchanged"] != directory.size:
            raise RuntimeError("An unchanged list changed something.")

    figure("A first whole list", seconds(directory.import_time))
    figure("The same list again", seconds(median_time(run, 3)))
    with directory.serve() as server:
        server.ask("GET", "/api/v1/users")
        figure("Server memory with everyone linked", megabytes(server.memory()))


def sources(folder: Path, size: int) -> None:
    directory = Directory(folder, size, import_options=WHOLE_LIST)
    unchanged_list(directory)
    nested_decisions(directory)
    field_edits(directory)
    shutil.rmtree(folder)
