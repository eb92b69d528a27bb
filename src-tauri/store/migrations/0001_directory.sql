-- Runs unchanged on SQLite and PostgreSQL. Ids are UUIDs, times are RFC 3339 in UTC, lists are JSON.

-- One row. Locking it is the write lock on PostgreSQL.
CREATE TABLE head (
    id BIGINT PRIMARY KEY CHECK (id = 1),
    format_version BIGINT NOT NULL,
    revision BIGINT NOT NULL,
    hash TEXT NOT NULL,
    use_stamp BIGINT NOT NULL
);
INSERT INTO head VALUES (1, 0, 0, '', 0);

CREATE TABLE people (
    id TEXT PRIMARY KEY,
    email TEXT,
    username TEXT,
    name TEXT,
    phone TEXT,
    status TEXT NOT NULL CHECK (status IN ('active', 'pending', 'suspended', 'inactive')),
    superadmin BOOLEAN NOT NULL,
    created_at TEXT NOT NULL,
    password_set_at TEXT,
    two_factor_since TEXT,
    deleted_at TEXT,
    erased BOOLEAN NOT NULL,
    version BIGINT NOT NULL,
    CHECK (email IS NOT NULL OR username IS NOT NULL OR erased)
);
-- A backstop: the directory compares names with full Unicode folding, under the write lock.
CREATE UNIQUE INDEX people_by_email ON people (lower(email)) WHERE email IS NOT NULL;
CREATE UNIQUE INDEX people_by_username ON people (lower(username)) WHERE username IS NOT NULL;

CREATE TABLE organisations (
    id TEXT PRIMARY KEY,
    slug TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    owner_id TEXT NOT NULL REFERENCES people DEFERRABLE INITIALLY DEFERRED,
    project_word TEXT NOT NULL,
    admins_need_two_factor BOOLEAN NOT NULL,
    suspended BOOLEAN NOT NULL,
    quotas TEXT NOT NULL,
    created_at TEXT NOT NULL,
    version BIGINT NOT NULL
);

CREATE TABLE settings (
    id TEXT PRIMARY KEY,
    public_url TEXT,
    sign_up_org_id TEXT REFERENCES organisations DEFERRABLE INITIALLY DEFERRED,
    mail TEXT,
    mail_password_set_at TEXT,
    private_webhook_targets BOOLEAN NOT NULL,
    version BIGINT NOT NULL
);

CREATE TABLE providers (
    id TEXT PRIMARY KEY,
    slug TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    issuer TEXT NOT NULL,
    client_id TEXT NOT NULL,
    secret_set_at TEXT,
    scopes TEXT NOT NULL,
    org_id TEXT NOT NULL REFERENCES organisations DEFERRABLE INITIALLY DEFERRED,
    activate_domains TEXT NOT NULL,
    groups_claim TEXT NOT NULL,
    mappings TEXT NOT NULL,
    version BIGINT NOT NULL
);

CREATE TABLE identities (
    id TEXT PRIMARY KEY,
    person_id TEXT NOT NULL REFERENCES people DEFERRABLE INITIALLY DEFERRED,
    issuer TEXT NOT NULL,
    subject TEXT NOT NULL,
    UNIQUE (issuer, subject)
);
CREATE INDEX identities_by_person ON identities (person_id);

CREATE TABLE profiles (
    person_id TEXT PRIMARY KEY REFERENCES people DEFERRABLE INITIALLY DEFERRED,
    published BOOLEAN NOT NULL,
    public_name TEXT,
    location TEXT,
    bio TEXT,
    links TEXT NOT NULL,
    avatar TEXT
);

CREATE TABLE memberships (
    person_id TEXT NOT NULL REFERENCES people DEFERRABLE INITIALLY DEFERRED,
    org_id TEXT NOT NULL REFERENCES organisations DEFERRABLE INITIALLY DEFERRED,
    status TEXT NOT NULL CHECK (status IN ('active', 'pending', 'suspended', 'inactive')),
    external_id TEXT,
    fields TEXT NOT NULL,
    joined_at TEXT NOT NULL,
    ends_at TEXT,
    successor_id TEXT,
    deleted_at TEXT,
    version BIGINT NOT NULL,
    PRIMARY KEY (person_id, org_id)
);
CREATE UNIQUE INDEX memberships_by_external_id ON memberships (org_id, external_id) WHERE external_id IS NOT NULL;

CREATE TABLE bots (
    id TEXT PRIMARY KEY,
    org_id TEXT NOT NULL REFERENCES organisations DEFERRABLE INITIALLY DEFERRED,
    name TEXT NOT NULL,
    description TEXT,
    suspended BOOLEAN NOT NULL,
    created_at TEXT NOT NULL,
    version BIGINT NOT NULL,
    UNIQUE (org_id, name)
);

CREATE TABLE groups (
    id TEXT PRIMARY KEY,
    org_id TEXT NOT NULL REFERENCES organisations DEFERRABLE INITIALLY DEFERRED,
    name TEXT NOT NULL,
    description TEXT,
    external_id TEXT,
    created_at TEXT NOT NULL,
    version BIGINT NOT NULL,
    UNIQUE (org_id, name)
);

CREATE TABLE group_members (
    person_id TEXT NOT NULL,
    group_id TEXT NOT NULL REFERENCES groups DEFERRABLE INITIALLY DEFERRED,
    org_id TEXT NOT NULL,
    PRIMARY KEY (person_id, group_id),
    FOREIGN KEY (person_id, org_id) REFERENCES memberships DEFERRABLE INITIALLY DEFERRED
);

CREATE TABLE permissions (
    id TEXT PRIMARY KEY,
    org_id TEXT NOT NULL REFERENCES organisations DEFERRABLE INITIALLY DEFERRED,
    name TEXT NOT NULL,
    description TEXT,
    level TEXT CHECK (level IN ('viewer', 'editor', 'admin')),
    version BIGINT NOT NULL,
    UNIQUE (org_id, name)
);

-- Built-in roles have no row, except the visitor while it holds something.
CREATE TABLE roles (
    id TEXT PRIMARY KEY,
    org_id TEXT NOT NULL REFERENCES organisations DEFERRABLE INITIALLY DEFERRED,
    slug TEXT NOT NULL,
    name TEXT NOT NULL,
    description TEXT,
    notification_email TEXT,
    inherits TEXT NOT NULL,
    rules TEXT NOT NULL,
    may_assign TEXT NOT NULL,
    can_request BOOLEAN NOT NULL,
    can_approve BOOLEAN NOT NULL,
    approver_for TEXT NOT NULL,
    version BIGINT NOT NULL,
    UNIQUE (org_id, slug)
);

CREATE TABLE projects (
    id TEXT PRIMARY KEY,
    org_id TEXT NOT NULL REFERENCES organisations DEFERRABLE INITIALLY DEFERRED,
    slug TEXT NOT NULL,
    name TEXT NOT NULL,
    owner_id TEXT NOT NULL REFERENCES people DEFERRABLE INITIALLY DEFERRED,
    archived BOOLEAN NOT NULL,
    default_role TEXT,
    created_at TEXT NOT NULL,
    version BIGINT NOT NULL,
    UNIQUE (org_id, slug)
);
CREATE INDEX projects_by_owner ON projects (owner_id);

CREATE TABLE grants (
    id TEXT PRIMARY KEY,
    org_id TEXT NOT NULL REFERENCES organisations DEFERRABLE INITIALLY DEFERRED,
    holder_kind TEXT NOT NULL CHECK (holder_kind IN ('person', 'group', 'bot')),
    holder_id TEXT NOT NULL,
    role TEXT NOT NULL,
    project_id TEXT REFERENCES projects DEFERRABLE INITIALLY DEFERRED,
    ends_at TEXT,
    reason TEXT,
    source TEXT NOT NULL
);
CREATE UNIQUE INDEX grants_by_holder ON grants (holder_id, role, coalesce(project_id, org_id), source);

CREATE TABLE keys (
    id TEXT PRIMARY KEY,
    org_id TEXT NOT NULL REFERENCES organisations DEFERRABLE INITIALLY DEFERRED,
    holder_id TEXT NOT NULL,
    name TEXT NOT NULL,
    prefix TEXT NOT NULL,
    role TEXT,
    created_at TEXT NOT NULL,
    expires_at TEXT,
    revoked_at TEXT
);

CREATE TABLE invitations (
    id TEXT PRIMARY KEY,
    org_id TEXT NOT NULL REFERENCES organisations DEFERRABLE INITIALLY DEFERRED,
    person_id TEXT NOT NULL REFERENCES people DEFERRABLE INITIALLY DEFERRED,
    invited_by TEXT,
    existing_account BOOLEAN NOT NULL,
    offers TEXT NOT NULL,
    state TEXT NOT NULL CHECK (state IN ('open', 'accepted', 'revoked')),
    created_at TEXT NOT NULL,
    expires_at TEXT NOT NULL
);
CREATE INDEX invitations_by_person ON invitations (person_id);

CREATE TABLE requests (
    id TEXT PRIMARY KEY,
    org_id TEXT NOT NULL REFERENCES organisations DEFERRABLE INITIALLY DEFERRED,
    kind TEXT NOT NULL,
    requester_id TEXT NOT NULL REFERENCES people DEFERRABLE INITIALLY DEFERRED,
    submitted_by TEXT,
    project_id TEXT,
    role TEXT,
    ends_at TEXT,
    reason TEXT,
    title TEXT,
    amount TEXT,
    currency TEXT,
    reference TEXT,
    state TEXT NOT NULL,
    created_at TEXT NOT NULL,
    closed_by TEXT,
    closed_at TEXT
);
CREATE INDEX requests_by_requester ON requests (requester_id);

CREATE TABLE comments (
    id TEXT PRIMARY KEY,
    org_id TEXT NOT NULL REFERENCES organisations DEFERRABLE INITIALLY DEFERRED,
    request_id TEXT NOT NULL REFERENCES requests DEFERRABLE INITIALLY DEFERRED,
    author_id TEXT NOT NULL,
    text TEXT NOT NULL,
    created_at TEXT NOT NULL
);

CREATE TABLE reviews (
    id TEXT PRIMARY KEY,
    org_id TEXT NOT NULL REFERENCES organisations DEFERRABLE INITIALLY DEFERRED,
    name TEXT NOT NULL,
    project_id TEXT,
    role TEXT,
    group_id TEXT,
    reviewers TEXT NOT NULL,
    created_by TEXT,
    created_at TEXT NOT NULL,
    closed_by TEXT,
    closed_at TEXT
);

CREATE TABLE review_items (
    id TEXT PRIMARY KEY,
    org_id TEXT NOT NULL REFERENCES organisations DEFERRABLE INITIALLY DEFERRED,
    review_id TEXT NOT NULL REFERENCES reviews DEFERRABLE INITIALLY DEFERRED,
    grant_id TEXT NOT NULL,
    holder_kind TEXT NOT NULL,
    holder_id TEXT NOT NULL,
    role TEXT NOT NULL,
    project_id TEXT,
    ends_at TEXT,
    verdict TEXT CHECK (verdict IN ('keep', 'revoke')),
    decided_by TEXT,
    decided_at TEXT
);

CREATE TABLE webhooks (
    id TEXT PRIMARY KEY,
    org_id TEXT NOT NULL REFERENCES organisations DEFERRABLE INITIALLY DEFERRED,
    url TEXT NOT NULL,
    description TEXT,
    topics TEXT NOT NULL,
    paused BOOLEAN NOT NULL,
    secret_set_at TEXT NOT NULL,
    version BIGINT NOT NULL
);

-- An entry names nobody but by id, so it stays whole when a person is erased.
CREATE TABLE history (
    revision BIGINT PRIMARY KEY,
    previous TEXT NOT NULL,
    hash TEXT NOT NULL,
    at TEXT NOT NULL,
    actor_id TEXT,
    via TEXT NOT NULL,
    operation TEXT NOT NULL,
    organisations TEXT NOT NULL,
    tables TEXT NOT NULL,
    tally TEXT NOT NULL,
    change_count BIGINT NOT NULL,
    undoes BIGINT,
    erases TEXT
);
CREATE INDEX history_by_undone ON history (undoes) WHERE undoes IS NOT NULL;

-- One row for each record that an entry touched. An erased row keeps its digest and loses its salt.
CREATE TABLE history_rows (
    revision BIGINT NOT NULL,
    ordinal BIGINT NOT NULL,
    record_table TEXT NOT NULL,
    subject_id TEXT NOT NULL,
    related_id TEXT,
    record_before TEXT,
    record_after TEXT,
    salt TEXT,
    digest TEXT NOT NULL,
    PRIMARY KEY (revision, ordinal)
);
CREATE INDEX history_rows_by_subject ON history_rows (subject_id, revision);
CREATE INDEX history_rows_by_related ON history_rows (related_id, revision) WHERE related_id IS NOT NULL;

-- What each full block of 1,000 entries holds, so that a long history is counted and filtered without reading it.
CREATE TABLE history_counts (
    block BIGINT NOT NULL,
    day TEXT NOT NULL,
    organisations TEXT NOT NULL,
    actor_id TEXT,
    tables TEXT NOT NULL,
    entries BIGINT NOT NULL
);
CREATE INDEX history_counts_by_block ON history_counts (block);

-- The tables below are outside history, and writing them advances no revision.

-- Hashes, or values sealed with the install key.
CREATE TABLE secrets (
    owner_id TEXT NOT NULL,
    kind TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (owner_id, kind)
);
CREATE INDEX secrets_by_value ON secrets (value);

CREATE TABLE sign_ins (
    id TEXT PRIMARY KEY,
    person_id TEXT NOT NULL,
    token_hash TEXT NOT NULL UNIQUE,
    device TEXT NOT NULL,
    source TEXT NOT NULL,
    created_at TEXT NOT NULL,
    last_used_at TEXT NOT NULL,
    expires_at TEXT NOT NULL
);
CREATE INDEX sign_ins_by_person ON sign_ins (person_id);

-- Single-use tokens: password resets, confirmations, SSO in progress.
CREATE TABLE tickets (
    hash TEXT PRIMARY KEY,
    purpose TEXT NOT NULL,
    person_id TEXT,
    payload TEXT NOT NULL,
    expires_at TEXT NOT NULL
);

CREATE TABLE throttles (
    name TEXT PRIMARY KEY,
    failures BIGINT NOT NULL,
    last_at TEXT NOT NULL
);

-- Sign-ins and refused attempts; capped.
CREATE TABLE activity (
    id TEXT PRIMARY KEY,
    at TEXT NOT NULL,
    kind TEXT NOT NULL,
    organisations TEXT NOT NULL,
    actor_id TEXT,
    subject_id TEXT,
    detail TEXT NOT NULL,
    source TEXT NOT NULL
);
CREATE INDEX activity_by_actor ON activity (actor_id);

CREATE TABLE last_used (
    id TEXT PRIMARY KEY,
    at TEXT NOT NULL,
    stamp BIGINT NOT NULL
);
CREATE INDEX last_used_by_stamp ON last_used (stamp);

CREATE TABLE idempotency (
    scope TEXT PRIMARY KEY,
    fingerprint TEXT NOT NULL,
    reply TEXT NOT NULL,
    at TEXT NOT NULL
);

-- Mail and webhook deliveries: waiting, sent, or given up.
CREATE TABLE outbox (
    id TEXT PRIMARY KEY,
    channel TEXT NOT NULL,
    org_id TEXT,
    person_id TEXT,
    target TEXT NOT NULL,
    subject TEXT NOT NULL,
    body TEXT NOT NULL,
    state TEXT NOT NULL,
    attempts BIGINT NOT NULL,
    outcome TEXT,
    created_at TEXT NOT NULL,
    next_at TEXT NOT NULL
);
CREATE INDEX outbox_by_state ON outbox (state, next_at);
