"""Signs schemathesis in, lends it real ids so that it gets past "not found", and keeps the server's calls on loopback.

It runs in a folder with given.json: a valid input for each operation, and three tokens.
"""

import collections
import json
import re
from pathlib import Path
from urllib.parse import urlencode

import schemathesis

GIVEN = json.loads(Path("given.json").read_text())
VALID = {re.sub("[ -]", "_", name): fields for name, fields in GIVEN["valid"].items()}
KEY, SIGN_IN, SPARE = GIVEN["tokens"]
LOOPBACK = {"url": "http://127.0.0.1:1/", "issuer": "http://127.0.0.1:1", "host": "127.0.0.1"}
calls = collections.Counter()


def on_loopback(value):
    if not isinstance(value, dict):
        return value
    return {
        name: LOOPBACK[name] if name in LOOPBACK and isinstance(member, str) else on_loopback(member)
        for name, member in value.items()
    }


def short_enough(query):
    """The HTTP library turns a URL of over 64 KB away before Rolebook sees it."""
    if not isinstance(query, dict) or len(urlencode(query, errors="replace")) < 30_000:
        return query
    return {name: value[:100] if isinstance(value, str) else value for name, value in query.items()}


@schemathesis.hook
def before_call(_context, case, _kwargs):
    """The first call of an operation is valid, every other one after it names real things, and the rest are as made."""
    definition, path = case.operation.definition.raw, case.operation.path
    name = definition["operationId"]
    turn, valid = calls[name], dict(VALID.get(name, {}))
    calls[name] += 1
    real = {field: valid.pop(field) for field in re.findall("{(.*?)}", path) if field in valid}
    changes = "DryRun" in json.dumps(definition["parameters"])
    has_body = "requestBody" in definition
    if turn == 0:
        case.headers, case.query = {}, {} if has_body else valid
        if has_body:
            case.body, case.media_type = valid, "application/json"
    if turn % 2 == 0:
        case.path_parameters = {**(case.path_parameters or {}), **real}
        # What was lent must stay there for the next operation.
        if changes and (turn == 0 or not has_body):
            case.query = {**(case.query or {}), "dry_run": "true"}
    case.body, case.query = on_loopback(case.body), short_enough(case.query)
    token = SPARE if name == "auth_logout" else SIGN_IN if re.match("/api/v1/me($|/)", path) else KEY
    case.headers = {**(case.headers or {}), "Authorization": token, "X-Tenant-ID": "acme"}
