//! Checking the chain, and that the live rows are what history says they should be.

use std::collections::{BTreeSet, HashMap, VecDeque};

use rolebook_directory::{
    Result,
    records::{Record, RecordKey},
};
use serde::{Deserialize, Serialize};

use crate::{
    Entry, Progress,
    history::Row,
    sql::{Connection, params},
};

const BATCH: u64 = 2000;

/// A head that was seen once. Kept outside the database, it exposes a chain that was cut short or
/// written anew.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Checkpoint {
    pub revision: u64,
    pub hash: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    EntryEdited,
    EntryRemoved,
    EntryReordered,
    LiveRowDiffers,
    CheckpointMismatch,
}

#[derive(Debug)]
pub struct Fault {
    pub kind: FaultKind,
    pub revision: Option<u64>,
    pub message: String,
}

#[derive(Default)]
struct Audit {
    faults: Vec<Fault>,
    /// Every record as history leaves it.
    expected: HashMap<RecordKey, Record>,
    /// Blank rows that no erasure has accounted for yet.
    blank: BTreeSet<(u64, u64)>,
}

impl Audit {
    fn fault(&mut self, kind: FaultKind, revision: Option<u64>, message: String) {
        self.faults.push(Fault {
            kind,
            revision,
            message,
        });
    }

    fn compare(&mut self, live: Record) {
        let how = match self.expected.remove(&live.key()) {
            Some(expected) if expected == live => return,
            Some(_) => "was changed",
            None => "was added",
        };
        self.live_row(&live, how);
    }

    fn live_row(&mut self, record: &Record, how: &str) {
        let (table, place) = (record.kind().table(), record.meta());
        let detail = match record {
            Record::Grant(grant) => format!(" It gives {} to {}.", grant.role, place.subject),
            _ => String::new(),
        };
        self.fault(
            FaultKind::LiveRowDiffers,
            None,
            format!(
                "The row {} of the table {table} {how} outside Rolebook.{detail}",
                place.key.1
            ),
        );
    }
}

/// All history rows in their order, read in batches that span entries.
#[derive(Default)]
struct Rows {
    read: VecDeque<Row>,
    /// The revision and ordinal that the next batch starts at.
    next: (u64, u64),
}

impl Rows {
    /// The next row of this entry. Rows before it belong to no entry, and are reported separately.
    async fn next_of(&mut self, revision: u64, connection: &mut Connection) -> Result<Option<Row>> {
        loop {
            if self.read.is_empty() {
                let sql = format!(
                    "SELECT * FROM history_rows WHERE (revision, ordinal) >= ($1, $2) AND ordinal \
                     >= 0 ORDER BY revision, ordinal LIMIT {BATCH}"
                );
                self.read = connection
                    .query(&sql, params![self.next.0, self.next.1])
                    .await?
                    .into();
                self.next = self
                    .read
                    .back()
                    .map_or(self.next, |last| (last.revision, last.ordinal + 1));
            }
            match self.read.pop_front_if(|row| row.revision <= revision) {
                Some(stray) if stray.revision < revision => {}
                row => return Ok(row),
            }
        }
    }
}

impl Connection {
    /// Call it inside a snapshot. No faults means that all is well.
    pub async fn verify(
        &mut self,
        checkpoint: Option<&Checkpoint>,
        progress: Progress<'_>,
    ) -> Result<Vec<Fault>> {
        let head = self.head().await?;
        let (mut audit, mut rows) = (Audit::default(), Rows::default());
        let (mut revision, mut hash) = (0, String::new());
        loop {
            let entries: Vec<Entry> = self
                .query(
                    &format!(
                        "SELECT * FROM history WHERE revision > $1 ORDER BY revision LIMIT {BATCH}"
                    ),
                    params![revision],
                )
                .await?;
            if entries.is_empty() {
                break;
            }
            for entry in entries {
                progress(entry.revision as usize, head.revision as usize)?;
                if entry.revision != revision + 1 {
                    audit.fault(
                        FaultKind::EntryRemoved,
                        Some(revision + 1),
                        format!("History lacks entry {}.", revision + 1),
                    );
                } else if entry.previous != hash {
                    audit.fault(
                        FaultKind::EntryReordered,
                        Some(entry.revision),
                        format!(
                            "Entry {} does not follow from the one before it.",
                            entry.revision
                        ),
                    );
                }
                if !self.replay_checking(&entry, &mut rows, &mut audit).await? {
                    audit.fault(
                        FaultKind::EntryEdited,
                        Some(entry.revision),
                        format!("Entry {} was altered.", entry.revision),
                    );
                }
                (revision, hash) = (entry.revision, entry.hash);
            }
        }
        if (revision, &hash) != (head.revision, &head.hash) {
            audit.fault(
                FaultKind::EntryRemoved,
                Some(revision + 1),
                format!(
                    "History ends at entry {revision}, which is not the database's head (entry \
                     {}).",
                    head.revision
                ),
            );
        }
        let strays = "SELECT DISTINCT revision FROM history_rows WHERE revision NOT IN (SELECT \
                      revision FROM history) OR ordinal < 0";
        for stray in self.values::<i64>(strays, params![]).await? {
            audit.fault(
                FaultKind::EntryRemoved,
                u64::try_from(stray).ok(),
                format!("There are rows of entry {stray} that no entry accounts for."),
            );
        }
        for blanked in audit
            .blank
            .iter()
            .map(|(revision, _)| *revision)
            .collect::<BTreeSet<_>>()
        {
            audit.fault(
                FaultKind::EntryEdited,
                Some(blanked),
                format!("Entry {blanked} has rows that were blanked without an erasure."),
            );
        }
        if !self.counts_agree(head.revision).await? {
            let message = "The table history_counts does not agree with history, so lists may \
                           leave entries out.";
            audit.fault(FaultKind::EntryEdited, None, message.to_owned());
        }
        if let Some(checkpoint) = checkpoint {
            audit.faults.extend(self.check_against(checkpoint).await?);
        }
        let mut audit = self.fold_records(audit, Audit::compare).await?;
        std::mem::take(&mut audit.expected)
            .values()
            .for_each(|record| audit.live_row(record, "was removed"));
        Ok(audit.faults)
    }

    pub async fn check_against(&mut self, checkpoint: &Checkpoint) -> Result<Option<Fault>> {
        let revision = checkpoint.revision;
        let holds = self
            .entry(revision)
            .await?
            .is_some_and(|entry| entry.hash == checkpoint.hash);
        let message = format!(
            "History no longer holds entry {revision} as the checkpoint saw it: it was cut short, \
             rewritten, or restored from a backup."
        );
        Ok((!holds).then_some(Fault {
            kind: FaultKind::CheckpointMismatch,
            revision: Some(revision),
            message,
        }))
    }

    /// Applies an entry to the expected state, and says whether its hashes hold.
    async fn replay_checking(
        &mut self,
        entry: &Entry,
        rows: &mut Rows,
        audit: &mut Audit,
    ) -> Result<bool> {
        let (mut digests, mut sound, mut count) = (String::new(), true, 0);
        while let Some(row) = rows.next_of(entry.revision, self).await? {
            digests.push_str(&row.digest);
            sound &= row.ordinal == count;
            count += 1;
            match row.change() {
                Ok(None) => drop(audit.blank.insert((row.revision, row.ordinal))),
                Ok(Some(change)) => {
                    sound &= row.compute_digest() == row.digest;
                    match change.after() {
                        Some(record) => audit.expected.insert(record.key(), record.clone()),
                        None => audit.expected.remove(&change.record().key()),
                    };
                }
                Err(_) => sound = false,
            }
        }
        for erased in entry
            .erases
            .iter()
            .flat_map(|list| serde_json::from_str::<Vec<(u64, u64)>>(list).unwrap_or_default())
        {
            audit.blank.remove(&erased);
        }
        Ok(sound && entry.compute_hash(&digests) == entry.hash)
    }
}
