//! The migrations, and running those that a database lacks.

use rolebook_directory::{Actor, Context, Draft, Loader, Result, Time};

use crate::{
    chain::{Authorship, MIGRATE},
    format_2,
    open::Store,
    past::PastChange,
    sql::{Connection, params},
};

/// The step from one format version to the next.
#[derive(Clone, Copy)]
pub struct Migration {
    /// Runs unchanged on both databases. It may add tables and columns, but a record's values
    /// change only through `rewrite`, or history would no longer verify.
    pub sql: &'static str,
    /// Changes records, as the system and through the guards. It runs once the SQL of every
    /// missing migration has, since a program reads only the tables of its own format.
    pub rewrite: Option<Rewrite>,
    /// A way in, such as "scim". The rewrite is given the whole history of all that it touched.
    pub recalls: Option<&'static str>,
}

pub type Rewrite = fn(&mut Draft, &[PastChange]) -> Result<()>;

impl Migration {
    pub const fn sql(sql: &'static str) -> Self {
        Self {
            sql,
            rewrite: None,
            recalls: None,
        }
    }
}

/// Format version N is the first N of these. A released one is never edited.
pub const MIGRATIONS: &[Migration] = &[
    Migration::sql(include_str!("../migrations/0001_directory.sql")),
    Migration {
        sql: include_str!("../migrations/0002_sources.sql"),
        rewrite: Some(format_2::attribute_to_sources),
        recalls: Some("scim"),
    },
];

impl Store {
    /// Runs the migrations that are missing, all or none, while other processes wait.
    ///
    /// Each leaves a history entry, unless the database has no history yet. Because the head then
    /// moves, an older program that is still running notices the new format at its next request.
    pub async fn migrate(&self, migrations: &[Migration], now: Time) -> Result<()> {
        let mut transaction = self
            .begin(
                "BEGIN IMMEDIATE",
                "BEGIN; SELECT pg_advisory_xact_lock(1383033954)",
            )
            .await?;
        let version = transaction.format().await?;
        let missing = migrations.get(version..).unwrap_or_default();
        if missing.is_empty() {
            return transaction.finish().await;
        }
        if version > 0 {
            // Takes the write lock before any table's, as every other writer does.
            transaction.set_format(version).await?;
        }
        for migration in missing {
            transaction.script(migration.sql).await?;
        }
        transaction.set_format(migrations.len()).await?;
        if transaction.head().await?.revision > 0 {
            for migration in missing {
                transaction.record_migration(migration, now).await?;
            }
        }
        transaction.finish().await
    }
}

impl Connection {
    async fn set_format(&mut self, version: usize) -> Result<()> {
        self.execute(
            "UPDATE head SET format_version = $1",
            params![version as u64],
        )
        .await?;
        Ok(())
    }

    async fn record_migration(&mut self, migration: &Migration, now: Time) -> Result<()> {
        let by = Authorship {
            at: now,
            actor: None,
            via: "migration",
            operation: MIGRATE,
            undoes: None,
            sign_in: None,
        };
        if let Some(rewrite) = migration.rewrite {
            let mut directory = self
                .fold_records(Loader::default(), Loader::add)
                .await?
                .directory;
            directory.revision = self.head().await?.revision;
            let cx = Context {
                directory: &directory,
                actor: &Actor::SYSTEM,
                org: None,
                now,
            };
            let mut draft = Draft::new(cx, u128::from_le_bytes(crate::random()?));
            let past = match migration.recalls {
                Some(via) => self.history_of_all_touched_via(via).await?,
                None => Vec::new(),
            };
            rewrite(&mut draft, &past)?;
            let approved = draft.approve()?;
            if !approved.is_empty() {
                self.commit(&approved, &by, &|_, _| Ok(())).await?;
                return Ok(());
            }
        }
        self.append_note(&by).await?;
        Ok(())
    }
}
