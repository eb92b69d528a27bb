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
