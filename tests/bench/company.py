"""A made-up company as CSV, the same for the same size."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

GIVEN = "Adèle Bao Camila Daniel Ebba Farid Gosia Håkon Inés Jonas Kwame Lucía Malik Nuno Özge Paul Rin Tomáš Vera Xin"
ROOTS = "Ash Bel Brand Cor Dvoř Eng Fisch Gó Hart Ito Jov Kuz Lam Mor Ny Ort Pav Ruiz Sö Tan Var Weiß Yil Zha"
LINKS = "a ab ad e ek em i ig il o od om u un ur"
ENDINGS = "berg by dahl ek feld holm ić kamp land mann nen ov quist rud stad té ton wick"
DEPARTMENTS = ["Accounts", "Design", "Development", "Logistics", "People", "Purchasing", "Sales", "Service"]
REGIONS = ["americas", "asia", "europe", "oceania"]
ROLES = {"project_viewer": 6, "project_editor": 3, "project_admin": 1}


@dataclass
class Person:
    email: str
    name: str
    status: str
    department: str
    region: str
    group: str
    access: list[tuple[str, str]]


def project_count(size: int) -> int:
    return max(5, size // 100)


def people(size: int) -> Iterator[Person]:
    """A project for every 100 and a group for every 500; one to five grants each; one in twenty suspended."""
    dice = random.Random(size)
    given, *surname = (names.split() for names in (GIVEN, ROOTS, LINKS, ENDINGS))
    for number in range(size):
        projects = dice.sample(range(project_count(size)), dice.randint(1, 5))
        roles = dice.choices(list(ROLES), list(ROLES.values()), k=len(projects))
        yield Person(
            f"person{number}@example.test",
            f"{dice.choice(given)} {''.join(map(dice.choice, surname))}",
            "suspended" if number % 20 == 19 else "active",
            dice.choice(DEPARTMENTS),
            dice.choice(REGIONS),
            f"team-{dice.randrange(max(3, size // 500))}",
            [(role, f"site-{project}") for role, project in zip(roles, projects)],
        )


def write_csv(size: int, path: Path) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.write("email,name,status,department,region,groups,access\n")
        for p in people(size):
            access = "|".join(f"{role}@{project}" for role, project in p.access)
            file.write(f"{p.email},{p.name},{p.status},{p.department},{p.region},{p.group},{access}\n")


def write_questions(size: int, path: Path, count: int = 200_000) -> None:
    """Random people, each asked about one of their own projects or, half of the time, about any."""
    dice = random.Random(0)
    everyone = [(person.email, [project for _, project in person.access]) for person in people(size)]
    with path.open("w") as file:
        for email, own in dice.choices(everyone, k=count):
            project = dice.choice(own) if dice.random() < 0.5 else f"site-{dice.randrange(project_count(size))}"
            file.write(f"{email} {project} {dice.choice(['read', 'contribute', 'update'])}\n")
