//! Opening, creating and migrating a database.

use std::{
    fmt, fs,
    path::{Path, PathBuf},
    time::Duration,
};

use rolebook_directory::{Code, Error, Result};
use sqlx::{
    ConnectOptions, Connection as _, PgPool, SqlitePool,
    postgres::{PgConnectOptions, PgPoolOptions},
    sqlite::{SqliteConnectOptions, SqlitePoolOptions, SqliteSynchronous},
};

use crate::sql::{Connection, Link, failure, params};

/// Format version N is the first N of these. A released one is never edited.
pub const MIGRATIONS: &[&str] = &[include_str!("../migrations/0001_directory.sql")];

/// "Rolb", in the header of every Rolebook file.
const APPLICATION_ID: i64 = 0x526f_6c62;
/// Larger files would take too long to check page by page at every start.
const LARGEST_FULLY_CHECKED: u64 = 16 << 20;

#[derive(Clone, PartialEq, Eq)]
pub enum Location {
    File(PathBuf),
    Postgres(String),
}

impl Location {
    pub fn parse(text: &str) -> Self {
        match text.starts_with("postgres://") || text.starts_with("postgresql://") {
            true => Self::Postgres(text.to_owned()),
            false => Self::File(text.into()),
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
            Self::Postgres(url) => match url::Url::parse(url) {
                Ok(url) => write!(f, "postgres://{}{}", url.host_str().unwrap_or_default(), url.path()),
                Err(_) => f.write_str("The PostgreSQL URL"),
            },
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
}

fn refusal(code: Code, location: impl fmt::Display, why: &str) -> Error {
    Error::new(code, format!("{location} {why}"))
}

fn not_set_up(location: impl fmt::Display) -> Error {
    refusal(
        Code::NotInitialised,
        location,
        "holds no directory yet. Start one in the app, or with \u{201c}rolebook init\u{201d}.",
    )
}

impl Store {
    /// Changes nothing that exists. With `create`, a missing or empty database is made ready for [`Store::migrate`].
    pub async fn open(location: Location, create: bool) -> Result<Self> {
        let pool = match &location {
            Location::File(path) => Pool::Sqlite(open_file(path, create).await?),
            Location::Postgres(url) => Pool::Postgres(open_postgres(url, &location).await?),
        };
        Ok(Self { pool, location })
    }

    pub async fn connect(&self) -> Result<Connection> {
        let link = match &self.pool {
            Pool::Sqlite(pool) => pool.acquire().await.map(Link::Sqlite),
            Pool::Postgres(pool) => pool.acquire().await.map(Link::Postgres),
        };
        link.map(Connection).map_err(failure)
    }

    async fn begin(&self, on_sqlite: &'static str, on_postgres: &'static str) -> Result<Connection> {
        let link = match &self.pool {
            Pool::Sqlite(pool) => pool.begin_with(on_sqlite).await.map(Link::SqliteTransaction),
            Pool::Postgres(pool) => pool.begin_with(on_postgres).await.map(Link::PostgresTransaction),
        };
        link.map(Connection).map_err(failure)
    }

    /// A transaction that sees one moment of the database.
    pub async fn snapshot(&self) -> Result<Connection> {
        self.begin("BEGIN", "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY").await
    }

    /// A transaction that holds the one write lock.
    pub async fn write(&self) -> Result<Connection> {
        self.begin("BEGIN IMMEDIATE", "BEGIN; SELECT id FROM head FOR UPDATE").await
    }

    pub async fn close(&self) {
        match &self.pool {
            Pool::Sqlite(pool) => pool.close().await,
            Pool::Postgres(pool) => pool.close().await,
        }
    }

    /// The database's format version, 0 if it is empty. One from a newer Rolebook is refused.
    pub async fn format_version(&self, create: bool, known: usize) -> Result<usize> {
        let version = self.connect().await?.format().await.map_err(|error| self.naming_damage(error))?;
        match version {
            0 if !create => Err(not_set_up(&self.location)),
            version if version > known => {
                let why = format!(
                    "was written by a newer Rolebook (format {version}; this one reads up to {known}). Update Rolebook to open it."
                );
                Err(refusal(Code::NewerFile, &self.location, &why))
            }
            version => Ok(version),
        }
    }

    pub fn naming_damage(&self, error: Error) -> Error {
        match error.code {
            Code::BadFile => refusal(
                Code::BadFile,
                &self.location,
                &format!("cannot be opened, and was left as it is. {}", error.message),
            ),
            _ => error,
        }
    }

    /// Runs the migrations that are missing, all or none, while other processes wait.
    pub async fn migrate(&self, migrations: &[&str]) -> Result<()> {
        let mut transaction = self.begin("BEGIN IMMEDIATE", "BEGIN; SELECT pg_advisory_xact_lock(1383033954)").await?;
        let version = transaction.format().await?;
        for (at, migration) in migrations.iter().enumerate().skip(version) {
            transaction.script(migration).await?;
            transaction.execute("UPDATE head SET format_version = $1", params![at as u64 + 1]).await?;
        }
        transaction.finish().await
    }
}

impl Connection {
    /// The format version, 0 for an empty database.
    pub async fn format(&mut self) -> Result<usize> {
        let tables = match self.is_sqlite() {
            true => "SELECT count(*) FROM sqlite_schema WHERE name = 'head'",
            false => "SELECT count(*) FROM pg_tables WHERE tablename = 'head' AND schemaname = current_schema()",
        };
        match self.value::<u64>(tables, params![]).await? {
            Some(1) => {
                let version = self.value("SELECT format_version FROM head", params![]).await?;
                version.ok_or_else(|| Error::new(Code::BadFile, "Its head row is missing."))
            }
            _ => Ok(0),
        }
    }
}

async fn open_postgres(url: &str, location: &Location) -> Result<PgPool> {
    let options: PgConnectOptions =
        url.parse().map_err(|_| refusal(Code::BadRequest, location, "is not a valid PostgreSQL URL."))?;
    let options = options.disable_statement_logging();
    // The pool would retry in silence; a first connection of its own says what is wrong.
    let first = tokio::time::timeout(Duration::from_secs(10), options.connect())
        .await
        .unwrap_or(Err(sqlx::Error::PoolTimedOut));
    first
        .map_err(|cause| refusal(Code::Unavailable, location, &format!("cannot be reached: {cause}")))?
        .close()
        .await
        .map_err(failure)?;
    Ok(PgPoolOptions::new()
        .max_connections(10)
        .acquire_timeout(Duration::from_secs(3))
        .test_before_acquire(false)
        // A connection that sat idle may have outlived its server; a busy one is not worth the round trip.
        .before_acquire(|connection, use_so_far| {
            Box::pin(
                async move { Ok(use_so_far.idle_for < Duration::from_millis(50) || connection.ping().await.is_ok()) },
            )
        })
        .connect_lazy_with(options))
}

fn create_private(path: &Path) -> std::io::Result<()> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    let mut options = fs::OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.append(true).create(true).open(path).map(drop)
}

async fn open_file(path: &Path, create: bool) -> Result<SqlitePool> {
    let name = path.display();
    let size = match fs::metadata(path) {
        Ok(found) if found.is_dir() => return Err(refusal(Code::BadFile, name, "is a folder, not a Rolebook file.")),
        Ok(found) => found.len(),
        Err(_) if create => create_private(path)
            .map(|()| 0)
            .map_err(|cause| refusal(Code::Unavailable, &name, &format!("cannot be created: {cause}.")))?,
        Err(_) => {
            return Err(refusal(
                Code::NotInitialised,
                name,
                "does not exist. Start a directory in the app, or with \u{201c}rolebook init\u{201d}.",
            ));
        }
    };
    let options =
        SqliteConnectOptions::new().filename(path).busy_timeout(Duration::from_secs(60)).disable_statement_logging();
    match size {
        0 if !create => return Err(refusal(Code::NotInitialised, name, "is empty, not a Rolebook file.")),
        0 => {
            // The mark goes in before the write-ahead log is on, so it is in the file itself from the start.
            let mut first = options.connect().await.map_err(failure)?;
            let mark = format!("PRAGMA application_id = {APPLICATION_ID}; PRAGMA journal_mode = WAL");
            sqlx::Executor::execute(&mut first, sqlx::raw_sql(sqlx::AssertSqlSafe(mark))).await.map_err(failure)?;
            first.close().await.map_err(failure)?;
        }
        _ => inspect(path, &options, size).await?,
    }
    let options = options
        .synchronous(SqliteSynchronous::Full)
        .foreign_keys(true)
        .pragma("secure_delete", "ON")
        // Or each statement of many rows writes its own journal to a file.
        .pragma("temp_store", "MEMORY")
        .pragma("journal_size_limit", "4194304");
    Ok(SqlitePoolOptions::new()
        .max_connections(4)
        .acquire_timeout(Duration::from_secs(90))
        .test_before_acquire(false)
        .connect_lazy_with(options))
}

/// Looks at a file without locking it, writing to it or leaving side files.
async fn inspect(path: &Path, options: &SqliteConnectOptions, size: u64) -> Result<()> {
    let name = path.display();
    let mut log = path.as_os_str().to_owned();
    log.push("-wal");
    // While another process has it open, the file alone may be half of a state.
    let in_use = || Path::new(&log).exists();
    let was_in_use = in_use();
    let mut reader = options
        .clone()
        .read_only(true)
        .immutable(true)
        .connect()
        .await
        .map_err(|cause| refusal(Code::Unavailable, &name, &format!("cannot be read: {cause}.")))?;
    let mark = sqlx::query_scalar::<_, i64>("PRAGMA application_id").fetch_one(&mut reader).await;
    let not_sqlite = mark
        .as_ref()
        .is_err_and(|cause| cause.as_database_error().and_then(|error| error.code()).as_deref() == Some("26"));
    let sound = match mark {
        Ok(APPLICATION_ID) if was_in_use || size > LARGEST_FULLY_CHECKED => true,
        Ok(APPLICATION_ID) => sqlx::query_scalar::<_, String>("PRAGMA quick_check(1)")
            .fetch_one(&mut reader)
            .await
            .is_ok_and(|verdict| verdict == "ok"),
        _ => false,
    };
    reader.close().await.map_err(failure)?;
    if not_sqlite || mark.is_ok_and(|mark| mark != APPLICATION_ID) {
        return Err(refusal(Code::BadFile, name, "is not a Rolebook file. It was left as it is."));
    }
    match sound || was_in_use || in_use() {
        true => Ok(()),
        false => Err(refusal(Code::BadFile, name, "is damaged. It was left as it is; restore a backup to a new file.")),
    }
}
