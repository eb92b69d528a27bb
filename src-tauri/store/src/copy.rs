//! Copying a whole database, within or between SQLite and PostgreSQL.

use std::path::Path;

use rolebook_directory::{
    Error, Result,
    records::{
        ColumnType::{Integer, Text},
        Kind,
    },
};

use crate::{
    Location, MIGRATIONS, Progress, Store,
    rows::{Scan, Table},
    sql::{Connection, params},
};

macro_rules! table {
    ($name:ident: $($column:ident $kind:ident),+) => {
        Table { name: stringify!($name), columns: &[$((stringify!($column), $kind)),+] }
    };
}

/// The tables that hold no records and are copied all the same.
const KEPT: [Table; 7] = [
    table!(history: revision Integer, previous Text, hash Text, at Text, actor_id Text, via Text, operation Text,
        organisations Text, tables Text, tally Text, change_count Integer, undoes Integer, erases Text),
    table!(history_rows: revision Integer, ordinal Integer, record_table Text, subject_id Text, related_id Text,
        record_before Text, record_after Text, salt Text, digest Text),
    table!(history_counts: block Integer, day Text, organisations Text, actor_id Text, tables Text, entries Integer),
    table!(secrets: owner_id Text, kind Text, value Text),
    table!(activity: id Text, at Text, kind Text, organisations Text, actor_id Text, subject_id Text, detail Text, source Text),
    table!(last_used: id Text, at Text, stamp Integer),
    table!(outbox: id Text, channel Text, org_id Text, person_id Text, target Text, subject Text, body Text, state Text,
        attempts Integer, outcome Text, created_at Text, next_at Text),
];

/// A restore ends all sign-ins and all links that were handed out.
const CLEARED: [&str; 4] = ["sign_ins", "tickets", "throttles", "idempotency"];

impl Connection {
    /// Replaces everything by what `source`, a snapshot of the same format, holds. Call it inside
    /// [`Store::write`].
    pub async fn replace_with(
        &mut self,
        source: &mut Connection,
        progress: Progress<'_>,
    ) -> Result<()> {
        let tables: Vec<Table> = Kind::ALL
            .iter()
            .copied()
            .map(Table::from)
            .chain(KEPT)
            .collect();
        let emptied: Vec<&str> = tables
            .iter()
            .rev()
            .map(|table| table.name)
            .chain(CLEARED)
            .collect();
        for name in emptied {
            self.script(&format!("DELETE FROM {name}")).await?;
        }
        for (done, table) in tables.iter().enumerate() {
            let mut scan = Scan::start(source, *table, true).await?;
            while let Some(rows) = scan.next(source).await? {
                progress(done, tables.len())?;
                self.insert_rows(*table, &rows.lines().collect::<Vec<_>>())
                    .await?;
            }
        }
        let head = source.head().await?;
        self.execute(
            "UPDATE head SET revision = $1, hash = $2, use_stamp = $3",
            params![head.revision, head.hash, head.use_stamp],
        )
        .await
        .map(drop)
    }
}

impl Store {
    /// Writes one consistent moment of the database to a new SQLite file, while others go on using
    /// it.
    pub async fn copy_to(&self, path: &Path, progress: Progress<'_>) -> Result<()> {
        if self.location.file().is_some() {
            let path = path
                .to_str()
                .ok_or_else(|| Error::internal("a temporary path is not UTF-8"))?;
            return self
                .connect()
                .await?
                .execute("VACUUM INTO $1", params![path])
                .await
                .map(drop);
        }
        let mut source = self.snapshot().await?;
        let version: usize = source
            .value("SELECT format_version FROM head", params![])
            .await?
            .unwrap_or_default();
        let copy = Store::open(Location::File(path.to_owned()), true).await?;
        copy.migrate(&MIGRATIONS[..version.min(MIGRATIONS.len())])
            .await?;
        let mut target = copy.write().await?;
        target.replace_with(&mut source, progress).await?;
        target.finish().await?;
        copy.connect()
            .await?
            .script("PRAGMA wal_checkpoint(TRUNCATE)")
            .await?;
        copy.close().await;
        Ok(())
    }
}
