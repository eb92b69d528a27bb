//! Reading history, and the hashes that chain it.

use std::{
    collections::{BTreeMap, HashSet},
    fmt::Display,
};

use rolebook_directory::{
    Change, ChangeCounts, Code, Error, Id, OrgId, Result, Time,
    records::{Kind, Person, Record},
};
use sqlx::FromRow;

use crate::{
    column::Stored,
    conditions::Conditions,
    digest,
    sql::{Connection, params},
};

/// Where the database stands. A process whose own differs has to catch up before it answers.
#[derive(Clone, Debug, Default, PartialEq, FromRow)]
pub struct Head {
    #[sqlx(try_from = "Stored<u64>")]
    pub revision: u64,
    pub hash: String,
    /// Advances when "last used" times are written.
    #[sqlx(try_from = "Stored<u64>")]
    pub use_stamp: u64,
}

#[derive(Clone, Debug, FromRow)]
pub struct Entry {
    #[sqlx(try_from = "Stored<u64>")]
    pub revision: u64,
    pub previous: String,
    pub hash: String,
    #[sqlx(try_from = "Stored<Time>")]
    pub at: Time,
    /// Null for the system.
    #[sqlx(try_from = "Stored<Option<Id>>")]
    pub actor_id: Option<Id>,
    pub via: String,
    pub operation: String,
    /// The ids of the organisations that it concerns, joined by spaces.
    pub organisations: String,
    /// The tables that it touches, each between spaces.
    pub tables: String,
    pub(crate) tally: String,
    #[sqlx(try_from = "Stored<u64>")]
    pub change_count: u64,
    #[sqlx(try_from = "Stored<Option<u64>>")]
    pub undoes: Option<u64>,
    /// For an erasure: the revision and ordinal of each row that it blanked, as JSON.
    pub erases: Option<String>,
}

impl Entry {
    pub fn change_counts(&self) -> ChangeCounts {
        // Counts that were tampered with must not hide the entry; `verify` reports them.
        serde_json::from_str(&self.tally).unwrap_or_default()
    }

    /// The hash over this entry, its rows' digests, and the entry before it.
    pub(crate) fn compute_hash(&self, row_digests: &str) -> String {
        digest(&[
            &self.previous,
            &self.revision.to_string(),
            &self.at.to_string(),
            &text_or_empty(self.actor_id),
            &self.via,
            &self.operation,
            &self.organisations,
            &self.tables,
            &self.tally,
            &self.change_count.to_string(),
            &text_or_empty(self.undoes),
            self.erases.as_deref().unwrap_or_default(),
            row_digests,
        ])
    }
}

/// One change of an entry. An erasure blanks its records and salt, and keeps its digest.
#[derive(FromRow)]
pub(crate) struct Row {
    #[sqlx(try_from = "Stored<u64>")]
    pub revision: u64,
    #[sqlx(try_from = "Stored<u64>")]
    pub ordinal: u64,
    pub record_table: String,
    pub subject_id: String,
    pub related_id: Option<String>,
    pub record_before: Option<String>,
    pub record_after: Option<String>,
    pub salt: Option<String>,
    pub digest: String,
}

impl Row {
    pub fn compute_digest(&self) -> String {
        digest(&[
            self.salt.as_deref().unwrap_or_default(),
            &self.record_table,
            &self.subject_id,
            self.related_id.as_deref().unwrap_or_default(),
            self.record_before.as_deref().unwrap_or_default(),
            self.record_after.as_deref().unwrap_or_default(),
        ])
    }

    /// `None` if the row was erased.
    pub fn change(&self) -> Result<Option<Change>> {
        let Some(kind) = Kind::from_table(&self.record_table) else {
            return Err(self.unreadable());
        };
        let before = self.parse_record(kind, self.record_before.as_deref())?;
        let after = self.parse_record(kind, self.record_after.as_deref())?;
        Ok(Change::new(before, after))
    }

    fn parse_record(&self, kind: Kind, json: Option<&str>) -> Result<Option<Record>> {
        let Some(json) = json else {
            return Ok(None);
        };
        kind.parse(json).map(Some).map_err(|_| self.unreadable())
    }

    fn unreadable(&self) -> Error {
        let message = format!(
            "History entry {} cannot be read. Run \u{201c}history verify\u{201d}.",
            self.revision
        );
        Error::new(Code::HistoryBroken, message)
    }
}

/// A condition that `column` is that of a history row about one of the ids. Each half has an index
/// of its own.
fn rows_concerning(column: &str, also: &str) -> String {
    format!(
        "{column} IN (\
         SELECT {column} FROM history_rows WHERE subject_id IN (?) {also} \
         UNION ALL \
         SELECT {column} FROM history_rows WHERE related_id IN (?) {also})"
    )
}

fn limit_clause(limit: Option<impl Display>) -> String {
    match limit {
        Some(limit) => format!(" LIMIT {limit}"),
        None => String::new(),
    }
}

fn text_or_empty(value: Option<impl Display>) -> String {
    match value {
        Some(value) => value.to_string(),
        None => String::new(),
    }
}

#[derive(Clone, Debug, Default)]
pub struct EntryFilter {
    pub organisation: Option<OrgId>,
    /// Also entries that concern no organisation.
    pub install_wide: bool,
    /// `Some(None)` is the system.
    pub actor: Option<Option<Id>>,
    /// Entries with a row that concerns each of these.
    pub concerning: Vec<Id>,
    /// Entries with a row that concerns one of these.
    pub within: Option<Vec<Id>>,
    /// Entries that touch one of these kinds.
    pub kinds: Vec<Kind>,
    pub from: Option<Time>,
    pub to: Option<Time>,
    pub after_revision: Option<u64>,
    pub before_revision: Option<u64>,
}

impl EntryFilter {
    pub(crate) fn conditions_on_author_and_kind(&self) -> Conditions {
        let mut conditions = Conditions::default();
        if let Some(org) = self.organisation {
            conditions.add_organisation(org, self.install_wide);
        }
        conditions.add("coalesce(actor_id, '') = ?", self.actor.map(text_or_empty));
        if !self.kinds.is_empty() {
            let mut touches = Vec::new();
            for kind in &self.kinds {
                touches.push(format!("tables LIKE ? || ' {} %'", kind.table()));
            }
            conditions.add(&touches.join(" OR "), Some("%"));
        }
        conditions
    }

    fn conditions(&self) -> Conditions {
        let mut conditions = self.conditions_on_author_and_kind();
        conditions
            .add("at >= ?", self.from)
            .add("at <= ?", self.to)
            .add("revision > ?", self.after_revision)
            .add("revision < ?", self.before_revision);
        for ids in self.concerning.chunks(1).chain(self.within.as_deref()) {
            conditions.add_list(&rows_concerning("revision", ""), ids);
        }
        conditions
    }
}

/// Which of an entry's rows to read.
#[derive(Clone, Debug, Default)]
pub struct RowFilter {
    pub concerning: Vec<Id>,
    pub within: Option<Vec<Id>>,
    pub skip: u64,
    pub limit: Option<u64>,
}

const ROW_BATCH: u64 = 5000;

/// In no order: to sort by revision, SQLite would read all of history, not the index of undos.
const UNDOS_SINCE: &str = "SELECT revision, undoes FROM history WHERE undoes > $1";

impl Connection {
    pub async fn head(&mut self) -> Result<Head> {
        let sql = "SELECT revision, hash, use_stamp FROM head";
        let head = self.query::<Head>(sql, params![]).await?.pop();
        head.ok_or_else(|| Error::new(Code::BadFile, "The database's head row is missing."))
    }

    /// Newest first.
    pub async fn entries(
        &mut self,
        filter: &EntryFilter,
        limit: Option<usize>,
    ) -> Result<Vec<Entry>> {
        let conditions = filter.conditions();
        let limit = limit_clause(limit);
        let sql = format!(
            "SELECT * FROM history WHERE {} ORDER BY revision DESC{limit}",
            conditions.sql()
        );
        self.query(&sql, conditions.params).await
    }

    pub(crate) async fn count_entries(&mut self, filter: &EntryFilter) -> Result<usize> {
        self.count_where("history", filter.conditions()).await
    }

    pub async fn entry(&mut self, revision: u64) -> Result<Option<Entry>> {
        let sql = "SELECT * FROM history WHERE revision = $1";
        Ok(self.query(sql, params![revision]).await?.pop())
    }

    /// The latest entry that undid this one.
    pub async fn undone_by(&mut self, revision: u64) -> Result<Option<u64>> {
        let sql = "SELECT max(revision) FROM history WHERE undoes = $1";
        self.value(sql, params![revision]).await
    }

    async fn rows(
        &mut self,
        revision: u64,
        filter: &RowFilter,
        from: u64,
        limit: u64,
    ) -> Result<Vec<Row>> {
        let mut conditions = Conditions::default();
        conditions
            .add("revision = ?", Some(revision))
            .add("ordinal >= ?", Some(from));
        for ids in filter.concerning.chunks(1).chain(filter.within.as_deref()) {
            conditions.add_list(&rows_concerning("ordinal", "AND revision = $1"), ids);
        }
        let sql = format!(
            "SELECT * FROM history_rows WHERE {} ORDER BY ordinal LIMIT {limit}",
            conditions.sql()
        );
        self.query(&sql, conditions.params).await
    }

    /// An entry's changes in their order, without those that were erased.
    pub async fn changes(&mut self, revision: u64, filter: &RowFilter) -> Result<Vec<Change>> {
        let mut changes = Vec::new();
        let mut from = filter.skip;
        let mut wanted = filter.limit.unwrap_or(u64::MAX);
        while wanted > 0 {
            let limit = wanted.min(ROW_BATCH);
            let rows = self.rows(revision, filter, from, limit).await?;
            for row in &rows {
                changes.extend(row.change()?);
                from = row.ordinal + 1;
            }
            if (rows.len() as u64) < limit {
                break;
            }
            wanted -= limit;
        }
        Ok(changes)
    }

    /// The entries after `revision` that leave no trace: each that was undone, and the undo of it.
    pub async fn undone_since(&mut self, revision: u64) -> Result<HashSet<u64>> {
        let mut undos: Vec<(u64, u64)> = self.pairs(UNDOS_SINCE, params![revision]).await?;
        undos.sort_unstable();
        let mut undone = HashSet::new();
        for (undo, target) in undos.into_iter().rev() {
            // An undo that was itself undone has put its target back.
            if undone.insert(undo) {
                undone.insert(target);
            }
        }
        Ok(undone)
    }

    /// The changes about any of `subjects` after `revision`, by entry and oldest first; `limit` of
    /// them at most.
    pub async fn changes_about(
        &mut self,
        subjects: &[Id],
        revision: u64,
        limit: Option<u64>,
    ) -> Result<BTreeMap<u64, Vec<Change>>> {
        let limit = limit_clause(limit);
        let ids = self.id_list();
        let sql = format!(
            "SELECT * FROM history_rows \
             WHERE subject_id IN ({ids}) AND revision > $2 \
             ORDER BY revision, ordinal{limit}"
        );
        let values = params![serde_json::to_string(subjects)?, revision];
        let mut entries = BTreeMap::<u64, Vec<Change>>::new();
        for row in self.query::<Row>(&sql, values).await? {
            let changes = entries.entry(row.revision).or_default();
            changes.extend(row.change()?);
        }
        Ok(entries)
    }

    /// The latest entry that set or ended a person's password.
    pub async fn last_password_change(&mut self, person: Id) -> Result<Option<Entry>> {
        let sql = "SELECT * FROM history_rows \
                   WHERE subject_id = $1 AND record_table = 'people' \
                   ORDER BY revision DESC";
        for row in self.query::<Row>(sql, params![person]).await? {
            let Some(change) = row.change()? else {
                continue;
            };
            let (before, after) = change.pair::<Person>();
            let set_before = before.and_then(|person| person.password_set_at);
            let set_after = after.and_then(|person| person.password_set_at);
            if set_before != set_after {
                return self.entry(row.revision).await;
            }
        }
        Ok(None)
    }

    /// The last state of a record that may no longer exist.
    pub async fn last_known(&mut self, id: Id) -> Result<Option<Record>> {
        let named =
            "record_table IN ('people', 'bots', 'groups', 'projects', 'reviews', 'organisations')";
        let sql = format!(
            "SELECT * FROM history_rows \
             WHERE subject_id = $1 AND {named} \
             ORDER BY revision DESC LIMIT 1"
        );
        let Some(row) = self.query::<Row>(&sql, params![id]).await?.pop() else {
            return Ok(None);
        };
        Ok(row.change()?.map(|change| change.record().clone()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A page of history asks this once for each entry.
    #[test]
    fn later_undos_are_found_through_their_index() {
        let database = rusqlite::Connection::open_in_memory().unwrap();
        for migration in crate::MIGRATIONS {
            database.execute_batch(migration.sql).unwrap();
        }
        let explain = format!("EXPLAIN QUERY PLAN {UNDOS_SINCE}");
        let plan: String = database.query_row(&explain, [1], |row| row.get(3)).unwrap();
        assert!(
            plan.starts_with("SEARCH") && plan.contains("history_by_undone"),
            "{plan}"
        );
    }
}
