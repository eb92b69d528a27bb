//! Opening a database, and starting transactions on it.

use std::{
    fmt,
    path::{Path, PathBuf},
    time::Duration,
};

use rolebook_directory::{Code, Error, Result};
use sqlx::{
    ConnectOptions, Connection as _, PgPool, SqlitePool,
    postgres::{PgConnectOptions, PgPoolOptions},
};

use crate::{
    errors::{failure, refusal},
    open_file::{ReadOnlyFile, open_file},
    sql::{Connection, LOCK_TIMEOUT, Link, params},
};

#[derive(Clone, PartialEq, Eq)]
pub enum Location {
    File(PathBuf),
    Postgres(String),
}

impl Location {
    pub fn parse(text: &str) -> Self {
        if text.starts_with("postgres://") || text.starts_with("postgresql://") {
            Self::Postgres(text.to_owned())
        } else {
            Self::File(text.into())
        }
    }

    pub fn file(&self) -> Option<&Path> {
        match self {
            Self::File(path) => Some(path),
            Self::Postgres(_) => None,
        }
    }
}

impl fmt::Display for Location {
    /// Never shows a password.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path) => path.display().fmt(f),
            Self::Postgres(url) => {
                let Ok(url) = url::Url::parse(url) else {
                    return f.write_str("The PostgreSQL URL");
                };
                let host = url.host_str().unwrap_or_default();
                write!(f, "postgres://{host}{}", url.path())
            }
        }
    }
}

#[derive(Clone)]
enum Pool {
    Sqlite(SqlitePool),
    Postgres(PgPool),
}

#[derive(Clone)]
pub struct Store {
    pool: Pool,
    pub location: Location,
    pub(crate) read_only: Option<ReadOnlyFile>,
}

fn not_set_up(location: impl fmt::Display) -> Error {
    refusal(
        Code::NotInitialised,
        location,
        "holds no directory yet. Start one in the app, or with \u{201c}rolebook init\u{201d}.",
    )
}

impl Store {
    /// Changes nothing that exists. With `create`, a missing or empty database is made ready for
    /// [`Store::migrate`].
    pub async fn open(location: Location, create: bool) -> Result<Self> {
        let (pool, read_only) = match &location {
            Location::File(path) => {
                let (pool, read_only) = open_file(path, create).await?;
                (Pool::Sqlite(pool), read_only)
            }
            Location::Postgres(url) => (Pool::Postgres(open_postgres(url, &location).await?), None),
        };
        Ok(Self {
            pool,
            location,
            read_only,
        })
    }

    fn pool(&self) -> Result<&Pool> {
        if let Some(file) = &self.read_only {
            file.check()?;
        }
        Ok(&self.pool)
    }

    pub async fn connect(&self) -> Result<Connection> {
        let link = match self.pool()? {
            Pool::Sqlite(pool) => pool.acquire().await.map(Link::Sqlite),
            Pool::Postgres(pool) => pool.acquire().await.map(Link::Postgres),
        };
        link.map(Connection).map_err(failure)
    }

    pub(crate) async fn begin(
        &self,
        on_sqlite: &'static str,
        on_postgres: &str,
    ) -> Result<Connection> {
        let link = match self.pool()? {
            Pool::Sqlite(pool) => pool
                .begin_with(on_sqlite)
                .await
                .map(Link::SqliteTransaction),
            Pool::Postgres(pool) => pool
                .begin_with(sqlx::AssertSqlSafe(on_postgres.to_owned()))
                .await
                .map(Link::PostgresTransaction),
        };
        link.map(Connection).map_err(failure)
    }

    /// A transaction that sees one moment of the database.
    pub async fn snapshot(&self) -> Result<Connection> {
        let on_postgres = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY";
        self.begin("BEGIN", on_postgres).await
    }

    /// A transaction that holds the one write lock.
    pub async fn write(&self) -> Result<Connection> {
        let timeout = LOCK_TIMEOUT.as_millis();
        let on_postgres =
            format!("BEGIN; SET LOCAL lock_timeout = {timeout}; SELECT id FROM head FOR UPDATE");
        self.begin("BEGIN IMMEDIATE", &on_postgres).await
    }

    pub async fn close(&self) {
        match &self.pool {
            Pool::Sqlite(pool) => pool.close().await,
            Pool::Postgres(pool) => pool.close().await,
        }
    }

    /// The database's format version, 0 if it is empty. One from a newer Rolebook is refused.
    pub async fn format_version(&self, create: bool, known: usize) -> Result<usize> {
        match self.connect().await?.format().await {
            Ok(0) if !create => Err(not_set_up(&self.location)),
            Ok(version) => self.require_known(version, known),
            Err(error) => Err(self.naming_damage(error)),
        }
    }

    pub(crate) fn require_known(&self, version: usize, known: usize) -> Result<usize> {
        if version > known {
            let why = format!(
                "was written by a newer Rolebook (format {version}; this one reads up to \
                 {known}). Update Rolebook to open it."
            );
            return Err(refusal(Code::NewerFile, &self.location, &why));
        }
        Ok(version)
    }

    /// Says which database a `BadFile` error is about. Other errors pass as they are.
    pub fn naming_damage(&self, error: Error) -> Error {
        if error.code != Code::BadFile {
            return error;
        }
        let why = format!("cannot be opened, and was left as it is. {}", error.message);
        refusal(Code::BadFile, &self.location, &why)
    }
}

impl Connection {
    /// The format version, 0 for an empty database.
    pub async fn format(&mut self) -> Result<usize> {
        let sql = if self.is_sqlite() {
            "SELECT count(*) FROM sqlite_schema WHERE name = 'head'"
        } else {
            "SELECT count(*) FROM pg_tables \
             WHERE tablename = 'head' AND schemaname = current_schema()"
        };
        if self.value::<u64>(sql, params![]).await? != Some(1) {
            return Ok(0);
        }
        let sql = "SELECT format_version FROM head";
        let version = self.value::<usize>(sql, params![]).await?;
        version.ok_or_else(|| Error::new(Code::BadFile, "Its head row is missing."))
    }
}

async fn open_postgres(url: &str, location: &Location) -> Result<PgPool> {
    let options: PgConnectOptions = url
        .parse()
        .map_err(|_| refusal(Code::BadRequest, location, "is not a valid PostgreSQL URL."))?;
    let options = options.disable_statement_logging();
    require_reachable(&options, location).await?;
    Ok(PgPoolOptions::new()
        .max_connections(10)
        .acquire_timeout(Duration::from_secs(3))
        .test_before_acquire(false)
        // A connection that sat idle may have outlived its server; a busy one is not worth the
        // round trip.
        .before_acquire(|connection, meta| {
            Box::pin(async move {
                let is_busy = meta.idle_for < Duration::from_millis(50);
                Ok(is_busy || connection.ping().await.is_ok())
            })
        })
        .connect_lazy_with(options))
}

/// The pool would retry in silence; a first connection of its own says what is wrong.
async fn require_reachable(options: &PgConnectOptions, location: &Location) -> Result<()> {
    let connected = tokio::time::timeout(Duration::from_secs(10), options.connect())
        .await
        .unwrap_or(Err(sqlx::Error::PoolTimedOut));
    match connected {
        Ok(connection) => connection.close().await.map_err(failure),
        Err(cause) => {
            let why = format!("cannot be reached: {cause}");
            Err(refusal(Code::Unavailable, location, &why))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_location_is_a_file_unless_it_is_a_postgres_url() {
        assert!(Location::parse("postgres.db").file().is_some());
        assert!(Location::parse("postgresql://db/rolebook").file().is_none());
    }

    #[test]
    fn a_location_never_shows_its_password() {
        let location = Location::parse("postgres://ada:secret@db/rolebook?password=secret");
        assert_eq!(location.to_string(), "postgres://db/rolebook");
    }
}
