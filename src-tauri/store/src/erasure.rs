//! Erasing people: blanking their history, deleting what else mentions them, and clearing the
//! database's files.

use std::{
    collections::{HashMap, HashSet},
    time::Duration,
};

use rolebook_directory::{
    Approved, Change, Code, Error, Id, OrgId, Result, Text,
    records::{Kind, Person, Record},
    text::fold,
    undo::RemovedByUndo,
};
use serde_json::{Value, json};

use crate::{
    digest,
    history::Row,
    sql::{Connection, params},
};

/// Tables outside history whose rows name a person by id.
const BY_PERSON: [&str; 7] = [
    "secrets WHERE owner_id",
    "sign_ins WHERE person_id",
    "tickets WHERE person_id",
    "outbox WHERE person_id",
    "last_used WHERE id",
    "activity WHERE actor_id",
    "activity WHERE subject_id",
];
/// Besides the records' own tables. PostgreSQL's statistics keep sample values.
const REWRITTEN: [&str; 9] = [
    "history_rows",
    "secrets",
    "sign_ins",
    "tickets",
    "throttles",
    "activity",
    "idempotency",
    "outbox",
    "pg_catalog.pg_statistic",
];
/// How long scrubbing waits for other programs' transactions.
const MAX_WAIT_SECONDS: u32 = 15;

/// Everything that the erased people were ever called, folded.
#[derive(Default)]
struct Traces {
    ids: HashSet<Text>,
    /// Addresses and usernames, less those that someone else has now.
    logins: HashSet<Text>,
    names: HashSet<Text>,
}

impl Traces {
    fn occur_in(&self, value: &Value) -> bool {
        match value {
            Value::String(text) => {
                let text = fold(text);
                self.ids.contains(&text)
                    || self.logins.contains(&text)
                    || self.names.contains(&text)
            }
            Value::Array(items) => items.iter().any(|item| self.occur_in(item)),
            Value::Object(members) => members.values().any(|member| self.occur_in(member)),
            _ => false,
        }
    }

    fn add(&mut self, person: &Person) {
        self.logins.extend(person.email.as_deref().map(fold));
        self.logins.extend(person.username.as_deref().map(fold));
        self.names.extend(person.name.as_deref().map(fold));
    }
}

impl Connection {
    /// The people whom undos in this organisation have removed, and who are not erased.
    pub async fn people_removed_by_undo(&mut self, org: OrgId) -> Result<Vec<RemovedByUndo>> {
        let sql = "SELECT revision, undoes FROM history \
                   WHERE undoes IS NOT NULL AND organisations LIKE $1 AND tables LIKE '% people %'";
        let undos: Vec<(u64, u64)> = self.pairs(sql, params![format!("%{org}%")]).await?;
        let mut removed = Vec::new();
        for (undo, undone) in undos {
            removed.extend(self.people_removed_by(undo, undone).await?);
        }
        Ok(removed)
    }

    async fn people_removed_by(&mut self, undo: u64, undone: u64) -> Result<Vec<RemovedByUndo>> {
        let sql = "SELECT * FROM history_rows \
                   WHERE revision = $1 AND record_after IS NULL \
                   AND record_table IN ('people', 'memberships')";
        let mut people = Vec::new();
        let mut external_ids = HashMap::new();
        for row in self.query::<Row>(sql, params![undo]).await? {
            match row.change()? {
                Some(Change::Removed(Record::Person(person))) => {
                    people.push(Person::clone(&person));
                }
                Some(Change::Removed(Record::Membership(membership))) => {
                    external_ids.insert(membership.person_id, membership.external_id.clone());
                }
                _ => {}
            }
        }
        let mut removed = Vec::new();
        for person in people {
            let external_id = external_ids.remove(&person.id).flatten();
            removed.push(RemovedByUndo {
                person,
                external_id,
                revisions: [undone, undo],
            });
        }
        Ok(removed)
    }

    /// Gives the list of the history rows that it blanked.
    pub(crate) async fn erase(&mut self, approved: &Approved) -> Result<String> {
        let people = approved.erased();
        let traces = self.traces_of(approved).await?;
        let requests = changed_requests(approved);
        let mut blanked = self.blank_rows("subject_id", people).await?;
        blanked.extend(self.blank_rows("related_id", &requests).await?);
        // The question whether they were someone else.
        blanked.extend(self.blank_rows("related_id", people).await?);
        blanked.sort_unstable();

        for target in BY_PERSON {
            self.delete_where(target, people).await?;
        }
        // Mail about other people may have gone to them.
        self.drop_all_mail_to(&traces.logins).await?;
        self.delete_tickets(&traces).await?;
        self.delete_throttles(&traces).await?;
        let revisions: HashSet<u64> = blanked.iter().map(|(revision, _)| *revision).collect();
        self.blank_replies(&traces, &revisions).await?;
        Ok(serde_json::to_string(&blanked)?)
    }

    async fn traces_of(&mut self, approved: &Approved) -> Result<Traces> {
        let mut traces = Traces::default();
        for id in approved.erased() {
            traces.ids.insert(Text::from(id.to_string()));
        }
        let sql = format!(
            "SELECT * FROM history_rows WHERE subject_id IN ({}) AND record_table = 'people'",
            self.id_list()
        );
        let ids = serde_json::to_string(approved.erased())?;
        for row in self.query::<Row>(&sql, params![ids]).await? {
            let Some(change) = row.change()? else {
                continue;
            };
            for person in change.sides::<Person>() {
                traces.add(person);
            }
        }
        traces
            .logins
            .retain(|login| approved.after().with_login(login).is_none());
        Ok(traces)
    }

    /// Gives the revision and ordinal of each row that it blanked.
    async fn blank_rows(&mut self, column: &str, ids: &[Id]) -> Result<Vec<(u64, u64)>> {
        let sql = format!(
            "UPDATE history_rows SET record_before = NULL, record_after = NULL, salt = NULL \
             WHERE {column} IN ({}) AND salt IS NOT NULL \
             RETURNING revision, ordinal",
            self.id_list()
        );
        self.pairs(&sql, params![serde_json::to_string(ids)?]).await
    }

    /// What they asked for before they had an account names them only in its payload.
    async fn delete_tickets(&mut self, traces: &Traces) -> Result<()> {
        let sql = "SELECT hash, payload FROM tickets";
        for (hash, payload) in self.pairs::<String, String>(sql, params![]).await? {
            let payload: Value = serde_json::from_str(&payload)?;
            if traces.occur_in(&payload["email"]) || traces.occur_in(&payload["person"]) {
                self.use_ticket(&hash).await?;
            }
        }
        Ok(())
    }

    /// The second part of a throttle's name is a person's id, or the hash of a login that was
    /// typed.
    async fn delete_throttles(&mut self, traces: &Traces) -> Result<()> {
        let hashes: HashSet<String> = traces.logins.iter().map(|login| digest(&[login])).collect();
        let sql = "SELECT name FROM throttles";
        for name in self.values::<String>(sql, params![]).await? {
            let counted = name.split(':').nth(1).unwrap_or_default();
            if traces.ids.contains(counted) || hashes.contains(counted) {
                let sql = "DELETE FROM throttles WHERE name = $1";
                self.execute(sql, params![name]).await?;
            }
        }
        Ok(())
    }

    /// The idempotency keys stay used, or a retry would make its change again.
    async fn blank_replies(&mut self, traces: &Traces, revisions: &HashSet<u64>) -> Result<()> {
        let sql = "SELECT scope, reply FROM idempotency";
        for (scope, reply) in self.pairs::<String, String>(sql, params![]).await? {
            let reply: Value = serde_json::from_str(&reply)?;
            let revision = reply["revision"].as_u64();
            let was_blanked = revision.is_some_and(|revision| revisions.contains(&revision));
            if was_blanked || traces.occur_in(&reply) {
                let sql = "UPDATE idempotency SET reply = $1 WHERE scope = $2";
                let blank = without_details(&reply).to_string();
                self.execute(sql, params![blank, scope]).await?;
            }
        }
        Ok(())
    }

    /// Clears what deleted rows leave behind in the database's files. Call it outside a
    /// transaction.
    pub async fn scrub(&mut self) -> Result<()> {
        if self.is_sqlite() {
            self.scrub_sqlite().await
        } else {
            self.scrub_postgres().await
        }
    }

    async fn scrub_sqlite(&mut self) -> Result<()> {
        let sql = "PRAGMA temp_store = FILE; VACUUM; PRAGMA temp_store = MEMORY";
        self.script(sql).await?;
        let sql = "PRAGMA wal_checkpoint(TRUNCATE)";
        let busy: u64 = self.value(sql, params![]).await?.unwrap_or(0);
        if busy > 0 {
            return Err(still_in_use());
        }
        Ok(())
    }

    async fn scrub_postgres(&mut self) -> Result<()> {
        self.wait_for_older_transactions().await?;
        let sql = format!("SET lock_timeout = '{MAX_WAIT_SECONDS}s'");
        self.script(&sql).await?;
        let mut tables: Vec<&str> = Kind::ALL.iter().map(|kind| kind.table()).collect();
        tables.extend(REWRITTEN);
        // A plain VACUUM only marks the space as free.
        let sql = format!("VACUUM (FULL, ANALYZE) {}", tables.join(", "));
        let rewritten = self.script(&sql).await;
        // Also after a failure, since the connection goes back to the pool.
        self.script("RESET lock_timeout").await?;
        rewritten
    }

    /// PostgreSQL keeps a deleted row, even through a rewrite, while a transaction from before
    /// could still ask for it.
    async fn wait_for_older_transactions(&mut self) -> Result<()> {
        let sql = "SELECT pg_snapshot_xmax(pg_current_snapshot())::text";
        let next: String = self.value(sql, params![]).await?.unwrap_or_default();
        let sql = "SELECT count(*) FROM pg_stat_activity \
                   WHERE age(backend_xid) > age($1::xid8::xid) \
                   OR (datname = current_database() AND age(backend_xmin) > age($1::xid8::xid))";
        for _ in 0..MAX_WAIT_SECONDS * 10 {
            if self.value::<u64>(sql, params![next.as_str()]).await? == Some(0) {
                return Ok(());
            }
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
        Err(still_in_use())
    }
}

fn changed_requests(approved: &Approved) -> Vec<Id> {
    let mut requests = Vec::new();
    for change in approved.changes() {
        let record = change.record();
        if record.kind() == Kind::Request {
            requests.push(record.key().1);
        }
    }
    requests
}

/// The reply to a change, with nothing left that could name anyone.
fn without_details(reply: &Value) -> Value {
    json!({
        "revision": reply["revision"],
        "dry_run": false,
        "summary": "Done. The details have been erased since.",
        "warnings": [],
        "effect": { "people": 0, "lines": [], "more": 0 },
        "changes": [],
        "change_count": reply["change_count"],
        "undo": { "allowed": false, "reason": "Part of this change was erased." },
    })
}

fn still_in_use() -> Error {
    Error::new(
        Code::Unavailable,
        "Another program has had a transaction open since before the erasure.",
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trace_is_a_whole_text_at_any_depth_in_any_case() {
        let mut traces = Traces::default();
        traces.names.insert(fold("Ada Lovelace"));
        assert!(traces.occur_in(&json!({ "changes": [{ "name": "ADA LOVELACE" }] })));
        assert!(!traces.occur_in(&json!({ "name": "Ada", "count": 1 })));
    }
}
