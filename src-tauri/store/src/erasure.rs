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
const SECONDS_WAITED_FOR_OTHERS: u32 = 15;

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
            Value::String(text) => [&self.ids, &self.logins, &self.names]
                .iter()
                .any(|known| known.contains(&fold(text))),
            Value::Array(items) => items.iter().any(|item| self.occur_in(item)),
            Value::Object(members) => members.values().any(|member| self.occur_in(member)),
            _ => false,
        }
    }
}

impl Connection {
    /// The people whom undos in this organisation have removed, and who are not erased.
    pub async fn people_removed_by_undo(&mut self, org: OrgId) -> Result<Vec<RemovedByUndo>> {
        let undos = "SELECT revision, undoes FROM history WHERE undoes IS NOT NULL AND \
                     organisations LIKE $1 AND tables LIKE '% people %'";
        let removals = "SELECT * FROM history_rows WHERE revision = $1 AND record_after IS NULL \
                        AND record_table IN ('people', 'memberships')";
        let mut unmade = Vec::new();
        for (undo, undone) in self
            .pairs::<u64, u64>(undos, params![format!("%{org}%")])
            .await?
        {
            let (mut people, mut external_ids) = (Vec::new(), HashMap::new());
            for row in self.query::<Row>(removals, params![undo]).await? {
                match row.change()? {
                    Some(Change::Removed(Record::Person(person))) => {
                        people.push(Person::clone(&person))
                    }
                    Some(Change::Removed(Record::Membership(it))) => {
                        drop(external_ids.insert(it.person_id, it.external_id.clone()))
                    }
                    _ => {}
                }
            }
            for person in people {
                let external_id = external_ids.remove(&person.id).flatten();
                unmade.push(RemovedByUndo {
                    person,
                    external_id,
                    revisions: [undone, undo],
                });
            }
        }
        Ok(unmade)
    }

    /// Gives the list of the history rows that it blanked.
    pub(crate) async fn erase(&mut self, approved: &Approved) -> Result<String> {
        let people = approved.erased();
        let traces = self.traces_of(approved).await?;
        let records = approved.changes().iter().map(Change::record);
        let requests: Vec<Id> = records
            .filter(|it| it.kind() == Kind::Request)
            .map(|request| request.key().1)
            .collect();
        let mut blanked = self.blank_rows("subject_id", people).await?;
        blanked.extend(self.blank_rows("related_id", &requests).await?);
        blanked.sort_unstable();

        for target in BY_PERSON {
            self.delete_where(target, people).await?;
        }
        self.delete_mail_and_codes(&traces).await?;
        self.delete_throttles(&traces).await?;
        self.blank_replies(
            &traces,
            &blanked.iter().map(|(revision, _)| *revision).collect(),
        )
        .await?;
        Ok(serde_json::to_string(&blanked)?)
    }

    async fn traces_of(&mut self, approved: &Approved) -> Result<Traces> {
        let mut traces = Traces::default();
        traces.ids.extend(
            approved
                .erased()
                .iter()
                .map(|id| Text::from(id.to_string())),
        );
        let sql = format!(
            "SELECT * FROM history_rows WHERE subject_id IN ({}) AND record_table = 'people'",
            self.id_list()
        );
        for row in self
            .query::<Row>(&sql, params![serde_json::to_string(approved.erased())?])
            .await?
        {
            let change = row.change()?;
            for person in change.iter().flat_map(Change::sides::<Person>) {
                traces.logins.extend(
                    [&person.email, &person.username]
                        .into_iter()
                        .flatten()
                        .map(|login| fold(login)),
                );
                traces.names.extend(person.name.as_deref().map(fold));
            }
        }
        traces
            .logins
            .retain(|login| approved.after().with_login(login).is_none());
        Ok(traces)
    }

    async fn blank_rows(&mut self, column: &str, ids: &[Id]) -> Result<Vec<(u64, u64)>> {
        let sql = format!(
            "UPDATE history_rows SET record_before = NULL, record_after = NULL, salt = NULL WHERE \
             {column} IN ({}) AND salt IS NOT NULL RETURNING revision, ordinal",
            self.id_list()
        );
        self.pairs(&sql, params![serde_json::to_string(ids)?]).await
    }

    /// Mail about other people that went to them, and what they asked for before they had an
    /// account.
    async fn delete_mail_and_codes(&mut self, traces: &Traces) -> Result<()> {
        let mut mail: Vec<(Id, String)> = self
            .pairs(
                "SELECT id, target FROM outbox WHERE channel = 'mail'",
                params![],
            )
            .await?;
        mail.retain(|(_, to)| traces.logins.contains(&fold(to)));
        self.delete_where(
            "outbox WHERE id",
            &mail.into_iter().map(|(id, _)| id).collect::<Vec<_>>(),
        )
        .await?;

        for (hash, payload) in self
            .pairs::<String, String>("SELECT hash, payload FROM tickets", params![])
            .await?
        {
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
        for name in self
            .values::<String>("SELECT name FROM throttles", params![])
            .await?
        {
            let counted = name.split(':').nth(1).unwrap_or_default();
            if traces.ids.contains(counted) || hashes.contains(counted) {
                self.execute("DELETE FROM throttles WHERE name = $1", params![name])
                    .await?;
            }
        }
        Ok(())
    }

    /// The idempotency keys stay used, or a retry would make its change again.
    async fn blank_replies(&mut self, traces: &Traces, revisions: &HashSet<u64>) -> Result<()> {
        for (scope, reply) in self
            .pairs::<String, String>("SELECT scope, reply FROM idempotency", params![])
            .await?
        {
            let reply: Value = serde_json::from_str(&reply)?;
            if reply["revision"]
                .as_u64()
                .is_some_and(|revision| revisions.contains(&revision))
                || traces.occur_in(&reply)
            {
                let blank = json!({
                    "revision": reply["revision"], "dry_run": false, "summary": "Done. The details have been erased since.",
                    "warnings": [], "effect": { "people": 0, "lines": [], "more": 0 }, "changes": [],
                    "change_count": reply["change_count"], "undo": { "allowed": false, "reason": "Part of this change was erased." },
                });
                self.execute(
                    "UPDATE idempotency SET reply = $1 WHERE scope = $2",
                    params![blank.to_string(), scope],
                )
                .await?;
            }
        }
        Ok(())
    }

    /// Clears what deleted rows leave behind in the database's files. Call it outside a
    /// transaction.
    pub async fn scrub(&mut self) -> Result<()> {
        if self.is_sqlite() {
            self.script("PRAGMA temp_store = FILE; VACUUM; PRAGMA temp_store = MEMORY")
                .await?;
            let busy: Option<u64> = self
                .value("PRAGMA wal_checkpoint(TRUNCATE)", params![])
                .await?;
            return if busy > Some(0) {
                Err(still_in_use())
            } else {
                Ok(())
            };
        }
        self.wait_for_older_transactions().await?;
        self.script(&format!(
            "SET lock_timeout = '{SECONDS_WAITED_FOR_OTHERS}s'"
        ))
        .await?;
        // A plain VACUUM only marks the space as free.
        let tables: Vec<&str> = Kind::ALL
            .iter()
            .map(|kind| kind.table())
            .chain(REWRITTEN)
            .collect();
        let rewritten = self
            .script(&format!("VACUUM (FULL, ANALYZE) {}", tables.join(", ")))
            .await;
        self.script("RESET lock_timeout").await.and(rewritten)
    }

    /// PostgreSQL keeps a deleted row, even through a rewrite, while a transaction from before
    /// could still ask for it.
    async fn wait_for_older_transactions(&mut self) -> Result<()> {
        let next: String = self
            .value(
                "SELECT pg_snapshot_xmax(pg_current_snapshot())::text",
                params![],
            )
            .await?
            .unwrap_or_default();
        let older = "SELECT count(*) FROM pg_stat_activity WHERE age(backend_xid) > \
                     age($1::xid8::xid) OR (datname = current_database() AND age(backend_xmin) > \
                     age($1::xid8::xid))";
        for _ in 0..SECONDS_WAITED_FOR_OTHERS * 10 {
            if self.value::<u64>(older, params![next.as_str()]).await? == Some(0) {
                return Ok(());
            }
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
        Err(still_in_use())
    }
}

fn still_in_use() -> Error {
    Error::new(
        Code::Unavailable,
        "Another program has had a transaction open since before the erasure.",
    )
}
