-- Sources and their links, nested and rule groups, start dates, and time zones.

-- An IANA name. Null is UTC.
ALTER TABLE organisations ADD COLUMN time_zone TEXT;

ALTER TABLE memberships ADD COLUMN starts_at TEXT;

-- Who gave a place in a group: a JSON list of "hand", "rule" and the ids of sources.
ALTER TABLE group_members ADD COLUMN given_by TEXT NOT NULL DEFAULT '["hand"]';

CREATE TABLE subgroups (
    subgroup_id TEXT NOT NULL REFERENCES groups DEFERRABLE INITIALLY DEFERRED,
    group_id TEXT NOT NULL REFERENCES groups DEFERRABLE INITIALLY DEFERRED,
    org_id TEXT NOT NULL REFERENCES organisations DEFERRABLE INITIALLY DEFERRED,
    given_by TEXT NOT NULL,
    PRIMARY KEY (subgroup_id, group_id),
    CHECK (subgroup_id <> group_id)
);

-- A rule group's conditions, as a JSON list. Any other group has none.
ALTER TABLE groups ADD COLUMN conditions TEXT NOT NULL DEFAULT '[]';

CREATE TABLE sources (
    id TEXT PRIMARY KEY,
    org_id TEXT NOT NULL REFERENCES organisations DEFERRABLE INITIALLY DEFERRED,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    speaker_id TEXT,
    choices TEXT NOT NULL,
    created_at TEXT NOT NULL,
    version BIGINT NOT NULL,
    UNIQUE (org_id, name)
);

CREATE TABLE links (
    person_id TEXT NOT NULL,
    source_id TEXT NOT NULL REFERENCES sources DEFERRABLE INITIALLY DEFERRED,
    org_id TEXT NOT NULL,
    external_id TEXT,
    fields TEXT NOT NULL,
    status TEXT CHECK (status IN ('pending', 'suspended', 'inactive')),
    gave_status BOOLEAN NOT NULL,
    PRIMARY KEY (person_id, source_id),
    FOREIGN KEY (person_id, org_id) REFERENCES memberships DEFERRABLE INITIALLY DEFERRED
);

CREATE TABLE questions (
    id TEXT PRIMARY KEY,
    org_id TEXT NOT NULL REFERENCES organisations DEFERRABLE INITIALLY DEFERRED,
    source_id TEXT REFERENCES sources DEFERRABLE INITIALLY DEFERRED,
    person_id TEXT NOT NULL,
    external_id TEXT NOT NULL,
    email TEXT,
    username TEXT,
    name TEXT,
    status TEXT NOT NULL,
    created_at TEXT NOT NULL
);

-- Null is an admin's hand. Each source keeps a grant of its own.
ALTER TABLE groups ADD COLUMN source_id TEXT;
ALTER TABLE grants ADD COLUMN source_id TEXT;
DROP INDEX grants_by_holder;
CREATE UNIQUE INDEX grants_by_holder
    ON grants (holder_id, role, coalesce(project_id, org_id), coalesce(source_id, source));
