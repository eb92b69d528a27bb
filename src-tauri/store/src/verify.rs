//! Checking the chain, and that the live rows are what history says they should be.

use std::collections::{BTreeSet, HashMap, VecDeque};

use rolebook_directory::{
    Result,
    records::{Record, RecordKey},
};
use serde::{Deserialize, Serialize};

use crate::{
    Entry, Head, Progress,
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

/// What a walk through history has found so far.
#[derive(Default)]
struct Audit {
    faults: Vec<Fault>,
    /// Every record as history leaves it.
    expected: HashMap<RecordKey, Record>,
    /// The revision and ordinal of each blank row that no erasure has accounted for yet.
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
        self.report_live_row(&live, how);
    }

    fn report_live_row(&mut self, record: &Record, how: &str) {
        let table = record.kind().table();
        let meta = record.meta();
        let detail = match record {
            Record::Grant(grant) => format!(" It gives {} to {}.", grant.role, meta.subject),
            _ => String::new(),
        };
        let message = format!(
            "The row {} of the table {table} {how} outside Rolebook.{detail}",
            meta.key.1
        );
        self.fault(FaultKind::LiveRowDiffers, None, message);
    }

    /// Call it once every live row has been compared.
    fn report_missing_rows(&mut self) {
        for record in std::mem::take(&mut self.expected).values() {
            self.report_live_row(record, "was removed");
        }
    }

    fn check_follows(&mut self, entry: &Entry, last: &Checkpoint) {
        let revision = last.revision + 1;
        if entry.revision != revision {
            let message = format!("History lacks entry {revision}.");
            self.fault(FaultKind::EntryRemoved, Some(revision), message);
        } else if entry.previous != last.hash {
            let message = format!("Entry {revision} does not follow from the one before it.");
            self.fault(FaultKind::EntryReordered, Some(revision), message);
        }
    }

    fn check_ends_at_head(&mut self, last: &Checkpoint, head: &Head) {
        if last.revision != head.revision || last.hash != head.hash {
            let message = format!(
                "History ends at entry {}, which is not the database's head (entry {}).",
                last.revision, head.revision
            );
            self.fault(FaultKind::EntryRemoved, Some(last.revision + 1), message);
        }
    }

    /// Applies a row to the expected state, and says whether it is as it was written.
    fn replay_row(&mut self, row: &Row) -> bool {
        let Ok(change) = row.change() else {
            return false;
        };
        let Some(change) = change else {
            self.blank.insert((row.revision, row.ordinal));
            return true;
        };
        match change.after() {
            Some(record) => self.expected.insert(record.key(), record.clone()),
            None => self.expected.remove(&change.record().key()),
        };
        row.compute_digest() == row.digest
    }

    fn account_for_erasure(&mut self, erases: &str) {
        // A list that cannot be read accounts for nothing, so its rows are reported.
        let erased: Vec<(u64, u64)> = serde_json::from_str(erases).unwrap_or_default();
        for row in erased {
            self.blank.remove(&row);
        }
    }

    /// Call it once every entry has been replayed.
    fn report_blank_rows(&mut self) {
        let revisions: BTreeSet<u64> = self.blank.iter().map(|(revision, _)| *revision).collect();
        for blanked in revisions {
            let message = format!("Entry {blanked} has rows that were blanked without an erasure.");
            self.fault(FaultKind::EntryEdited, Some(blanked), message);
        }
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
                self.read_batch(connection).await?;
            }
            match self.read.pop_front_if(|row| row.revision <= revision) {
                Some(stray) if stray.revision < revision => {}
                row => return Ok(row),
            }
        }
    }

    async fn read_batch(&mut self, connection: &mut Connection) -> Result<()> {
        let sql = format!(
            "SELECT * FROM history_rows \
             WHERE (revision, ordinal) >= ($1, $2) AND ordinal >= 0 \
             ORDER BY revision, ordinal LIMIT {BATCH}"
        );
        let (revision, ordinal) = self.next;
        let rows: Vec<Row> = connection.query(&sql, params![revision, ordinal]).await?;
        if let Some(last) = rows.last() {
            self.next = (last.revision, last.ordinal + 1);
        }
        self.read = rows.into();
        Ok(())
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
        let mut audit = Audit::default();
        self.check_chain(&head, &mut audit, progress).await?;
        self.check_for_stray_rows(&mut audit).await?;
        audit.report_blank_rows();
        if !self.counts_agree(head.revision).await? {
            let message = "The table history_counts does not agree with history, so lists may \
                           leave entries out.";
            audit.fault(FaultKind::EntryEdited, None, message.to_owned());
        }
        if let Some(checkpoint) = checkpoint {
            audit.faults.extend(self.check_against(checkpoint).await?);
        }
        let mut audit = self.fold_records(audit, Audit::compare).await?;
        audit.report_missing_rows();
        Ok(audit.faults)
    }

    pub async fn check_against(&mut self, checkpoint: &Checkpoint) -> Result<Option<Fault>> {
        let revision = checkpoint.revision;
        if let Some(entry) = self.entry(revision).await?
            && entry.hash == checkpoint.hash
        {
            return Ok(None);
        }
        let message = format!(
            "History no longer holds entry {revision} as the checkpoint saw it: it was cut short, \
             rewritten, or restored from a backup."
        );
        Ok(Some(Fault {
            kind: FaultKind::CheckpointMismatch,
            revision: Some(revision),
            message,
        }))
    }

    /// Replays every entry, oldest first.
    async fn check_chain(
        &mut self,
        head: &Head,
        audit: &mut Audit,
        progress: Progress<'_>,
    ) -> Result<()> {
        let sql =
            format!("SELECT * FROM history WHERE revision > $1 ORDER BY revision LIMIT {BATCH}");
        let mut rows = Rows::default();
        let mut last = Checkpoint {
            revision: 0,
            hash: String::new(),
        };
        loop {
            let entries: Vec<Entry> = self.query(&sql, params![last.revision]).await?;
            if entries.is_empty() {
                break;
            }
            for entry in entries {
                progress(entry.revision as usize, head.revision as usize)?;
                audit.check_follows(&entry, &last);
                if !self.replay_entry(&entry, &mut rows, audit).await? {
                    let message = format!("Entry {} was altered.", entry.revision);
                    audit.fault(FaultKind::EntryEdited, Some(entry.revision), message);
                }
                last = Checkpoint {
                    revision: entry.revision,
                    hash: entry.hash,
                };
            }
        }
        audit.check_ends_at_head(&last, head);
        Ok(())
    }

    async fn check_for_stray_rows(&mut self, audit: &mut Audit) -> Result<()> {
        let sql = "SELECT DISTINCT revision FROM history_rows \
                   WHERE revision NOT IN (SELECT revision FROM history) OR ordinal < 0";
        for stray in self.values::<i64>(sql, params![]).await? {
            let message = format!("There are rows of entry {stray} that no entry accounts for.");
            audit.fault(FaultKind::EntryRemoved, u64::try_from(stray).ok(), message);
        }
        Ok(())
    }

    /// Applies an entry to the expected state, and says whether its hashes hold.
    async fn replay_entry(
        &mut self,
        entry: &Entry,
        rows: &mut Rows,
        audit: &mut Audit,
    ) -> Result<bool> {
        let mut digests = String::new();
        let mut intact = true;
        let mut ordinal = 0;
        while let Some(row) = rows.next_of(entry.revision, self).await? {
            digests.push_str(&row.digest);
            intact &= row.ordinal == ordinal;
            intact &= audit.replay_row(&row);
            ordinal += 1;
        }
        if let Some(erases) = &entry.erases {
            audit.account_for_erasure(erases);
        }
        Ok(intact && entry.compute_hash(&digests) == entry.hash)
    }
}
