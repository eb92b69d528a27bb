//! Writing a change set: its rows, and its history entry.

use std::collections::BTreeSet;

use rolebook_directory::{
    Approved, Change, ChangeCounts, ChangeKind, Error, Result, Tenant, count_kinds,
    records::{Kind, Membership, Person},
};

use crate::{Head, Progress, chain::Authorship, rows::BATCH, sql::Connection};

/// From so many rows on, SQLite's usual 2 MB of cache would write the same index pages out again
/// and again.
const LARGE_CHANGE: usize = 5000;

impl Connection {
    /// Call it inside [`crate::Store::write`], with a change set that was drafted on the current
    /// head.
    pub async fn commit(
        &mut self,
        approved: &Approved,
        by: &Authorship<'_>,
        progress: Progress<'_>,
    ) -> Result<Head> {
        if !self.is_sqlite() || approved.changes().len() < LARGE_CHANGE {
            return self.write_change(approved, by, progress).await;
        }
        let kilobytes = (approved.changes().len() / 10).max(64_000);
        self.script(&format!("PRAGMA cache_size = -{kilobytes}"))
            .await?;
        let head = self.write_change(approved, by, progress).await;
        let shrunk = self.script("PRAGMA cache_size = -2000").await;
        head.and_then(|head| shrunk.map(|()| head))
    }

    async fn write_change(
        &mut self,
        approved: &Approved,
        by: &Authorship<'_>,
        progress: Progress<'_>,
    ) -> Result<Head> {
        let head = self.head().await?;
        if head.revision + 1 != approved.after().revision {
            return Err(Error::internal("a change was drafted on an old state"));
        }
        let changes = approved.changes();
        let steps = 2 * changes.len();
        self.write_records(changes, &|done, _| progress(done, steps))
            .await?;
        self.retire_secrets(approved, by).await?;

        let mut entry = by.entry_after(&head);
        let restated;
        let mut recorded = changes;
        if approved.erased().is_empty() {
            entry.tally = serde_json::to_string(&count_kinds(recorded))?;
        } else {
            entry.erases = Some(self.erase(approved).await?);
            let counts = ChangeCounts::from([(ChangeKind::PersonErased, approved.erased().len())]);
            entry.tally = serde_json::to_string(&counts)?;
            // What is left of the person is stated anew, since the rows that led up to it are
            // blanked.
            restated = Vec::from_iter(
                changes
                    .iter()
                    .filter_map(Change::after)
                    .cloned()
                    .map(Change::Created),
            );
            recorded = &restated;
        }
        entry.organisations = organisations_concerned(approved, recorded);
        entry.tables = tables_touched(recorded);
        entry.change_count = recorded.len() as u64;
        let history_progress = |done, _| progress(changes.len() + done, steps);
        let row_digests = self
            .write_history_rows(entry.revision, recorded, &history_progress)
            .await?;
        self.append(entry, &row_digests, head).await
    }

    /// Both databases check uniqueness row by row, so an address or external id that passes from
    /// one person to another is first taken from all whose own changes.
    async fn release_unique_values(&mut self, changes: &[Change]) -> Result<()> {
        let mut accounts = Vec::new();
        let mut memberships = Vec::new();
        for change in changes {
            if change.differs(|person: &Person| (&person.email, &person.username))
                && let (Some(old), _) = change.pair::<Person>()
            {
                let released = Person {
                    email: None,
                    username: Some(format!(":{}", old.id).into()),
                    ..old.clone()
                };
                accounts.push(serde_json::to_string(&released)?);
            } else if change.differs(|membership: &Membership| &membership.external_id)
                && let (Some(old), _) = change.pair::<Membership>()
            {
                let released = Membership {
                    external_id: None,
                    ..old.clone()
                };
                memberships.push(serde_json::to_string(&released)?);
            }
        }
        for (kind, rows) in [(Kind::Person, accounts), (Kind::Membership, memberships)] {
            if rows.len() > 1 {
                for batch in rows.chunks(BATCH) {
                    self.update_rows(kind, batch).await?;
                }
            }
        }
        Ok(())
    }

    async fn write_records(&mut self, changes: &[Change], progress: Progress<'_>) -> Result<()> {
        self.release_unique_values(changes).await?;
        let mut ordered: Vec<&Change> = changes.iter().collect();
        ordered.sort_by_key(|change| write_order(change));
        let mut done = 0;
        for alike in ordered.chunk_by(|a, b| write_order(a) == write_order(b)) {
            for batch in alike.chunks(BATCH) {
                let mut objects = Vec::with_capacity(batch.len());
                for change in batch {
                    objects.push(serde_json::to_string(change.record())?);
                }
                match batch[0] {
                    Change::Removed(record) => self.delete_rows(record.kind(), &objects).await?,
                    Change::Updated(_, record) => self.update_rows(record.kind(), &objects).await?,
                    Change::Created(record) => {
                        self.insert_rows(&record.kind().into(), &objects).await?
                    }
                }
                done += batch.len();
                progress(done, changes.len())?;
            }
        }
        Ok(())
    }
}

/// Removals go first, children before parents; then updates and insertions, parents before
/// children.
fn write_order(change: &Change) -> (i32, u8) {
    match change {
        Change::Removed(record) => (-1 - record.kind() as i32, 0),
        Change::Updated(_, record) => (record.kind() as i32, 1),
        Change::Created(record) => (record.kind() as i32, 2),
    }
}

/// In the form of [`crate::Entry::organisations`]. An account concerns each organisation that it is
/// in.
fn organisations_concerned(approved: &Approved, recorded: &[Change]) -> String {
    let mut organisations = BTreeSet::new();
    if !approved.erased().is_empty() {
        organisations.extend(approved.org());
    }
    for change in recorded {
        let meta = change.record().meta();
        if let Some(org) = meta.org {
            organisations.insert(org);
        } else {
            organisations.extend(approved.after().tenants_of(meta.subject).map(Tenant::id));
        }
    }
    Vec::from_iter(organisations.iter().map(ToString::to_string)).join(" ")
}

/// In the form of [`crate::Entry::tables`].
fn tables_touched(recorded: &[Change]) -> String {
    let kinds: BTreeSet<_> = recorded
        .iter()
        .map(|change| change.record().kind())
        .collect();
    let mut tables = " ".to_owned();
    for kind in kinds {
        tables.push_str(kind.table());
        tables.push(' ');
    }
    tables
}
