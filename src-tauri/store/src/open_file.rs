//! Opening a SQLite file, after making sure that it is Rolebook's and can be used.

use std::{
    fs,
    path::{Path, PathBuf},
    time::{Duration, SystemTime},
};

use rolebook_directory::{Code, Result};
use rusqlite::{ErrorCode, OpenFlags};
use sqlx::{
    ConnectOptions, Connection as _, SqlitePool,
    sqlite::{SqliteConnectOptions, SqliteConnection, SqlitePoolOptions, SqliteSynchronous},
};

use crate::{
    errors::{failure, refusal},
    sql::LOCK_TIMEOUT,
};

/// "Rolb", in the header of every Rolebook file.
const APPLICATION_ID: i64 = 0x526f_6c62;
/// Larger files would take too long to check page by page at every start.
const MAX_FULLY_CHECKED_BYTES: u64 = 16 << 20;
/// SQLite's result code for a file that is not a database.
const SQLITE_NOTADB: &str = "26";

/// A read-only file, as it was found. SQLite would need side files to follow another program's
/// changes to it, and would leave them behind read-only, so it is read without them and only for as
/// long as nothing changes.
#[derive(Clone, PartialEq)]
pub(crate) struct ReadOnlyFile {
    path: PathBuf,
    /// Its size and when it was modified, if they can be read.
    stamp: Option<(u64, SystemTime)>,
}

impl ReadOnlyFile {
    fn new(path: &Path) -> Self {
        let stamp = fs::metadata(path)
            .and_then(|file| Ok((file.len(), file.modified()?)))
            .ok();
        Self {
            path: path.to_owned(),
            stamp,
        }
    }

    pub fn check(&self) -> Result<()> {
        if *self == Self::new(&self.path) && !has_log(&self.path) {
            return Ok(());
        }
        let why = "was read-only when it was opened, and another program has changed it since. \
                   Open it again.";
        Err(refusal(Code::Unavailable, self.path.display(), why))
    }
}

/// Whether a write-ahead log lies beside the file: it is open somewhere, or was when a program was
/// killed.
fn has_log(path: &Path) -> bool {
    let mut log = fs::canonicalize(path)
        .unwrap_or_else(|_| path.to_owned())
        .into_os_string();
    log.push("-wal");
    Path::new(&log).exists()
}

/// SQLite is asked, because closing the file any other way would drop the locks that this process
/// holds on it.
fn is_read_only(path: &Path) -> bool {
    match ask_if_read_only(path) {
        Ok(read_only) => read_only,
        // Any other failure shows when the file is used.
        Err(cause) => cause.sqlite_error_code() == Some(ErrorCode::ReadOnly),
    }
}

fn ask_if_read_only(path: &Path) -> rusqlite::Result<bool> {
    let file = rusqlite::Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
    file.busy_timeout(Duration::ZERO)?;
    if file.is_readonly(rusqlite::MAIN_DB)? {
        return Ok(true);
    }
    // Reading makes the side files, and so tries the folder.
    file.query_row("PRAGMA schema_version", [], |_| Ok(false))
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

pub(crate) async fn open_file(
    path: &Path,
    create: bool,
) -> Result<(SqlitePool, Option<ReadOnlyFile>)> {
    let size = find_or_create(path, create)?;
    let options = SqliteConnectOptions::new()
        .filename(path)
        .busy_timeout(LOCK_TIMEOUT)
        .disable_statement_logging();
    if size > 0 {
        inspect(path, &options, size).await?;
    } else if create {
        mark_as_rolebook(&options).await?;
    } else {
        let why = "is empty, not a Rolebook file.";
        return Err(refusal(Code::NotInitialised, path.display(), why));
    }
    let read_only = if !has_log(path) && is_read_only(path) {
        Some(ReadOnlyFile::new(path))
    } else {
        None
    };
    Ok((new_pool(options, read_only.is_some()), read_only))
}

/// Gives the file's size.
fn find_or_create(path: &Path, create: bool) -> Result<u64> {
    if let Ok(found) = fs::metadata(path) {
        if found.is_dir() {
            let why = "is a folder, not a Rolebook file.";
            return Err(refusal(Code::BadFile, path.display(), why));
        }
        return Ok(found.len());
    }
    if !create {
        let why = "does not exist. Start a directory in the app, or with \u{201c}rolebook \
                   init\u{201d}.";
        return Err(refusal(Code::NotInitialised, path.display(), why));
    }
    if let Err(cause) = create_private(path) {
        let why = format!("cannot be created: {cause}.");
        return Err(refusal(Code::Unavailable, path.display(), &why));
    }
    Ok(0)
}

/// The mark goes in before the write-ahead log is on, so it is in the file itself from the start.
async fn mark_as_rolebook(options: &SqliteConnectOptions) -> Result<()> {
    let mut first = options.connect().await.map_err(failure)?;
    let sql = format!("PRAGMA application_id = {APPLICATION_ID}; PRAGMA journal_mode = WAL");
    sqlx::Executor::execute(&mut first, sqlx::raw_sql(sqlx::AssertSqlSafe(sql)))
        .await
        .map_err(failure)?;
    first.close().await.map_err(failure)
}

fn new_pool(options: SqliteConnectOptions, read_only: bool) -> SqlitePool {
    let options = options
        .read_only(read_only)
        .immutable(read_only)
        .synchronous(SqliteSynchronous::Full)
        .foreign_keys(true)
        .pragma("secure_delete", "ON")
        // Or each statement of many rows writes its own journal to a file.
        .pragma("temp_store", "MEMORY")
        .pragma("journal_size_limit", "4194304");
    SqlitePoolOptions::new()
        .max_connections(4)
        .acquire_timeout(Duration::from_secs(90))
        .test_before_acquire(false)
        .connect_lazy_with(options)
}

/// Looks at a file without locking it, writing to it or leaving side files.
async fn inspect(path: &Path, options: &SqliteConnectOptions, size: u64) -> Result<()> {
    // While another process has it open, the file alone may be half of a state.
    let was_in_use = has_log(path);
    let options = options.clone().read_only(true).immutable(true);
    let mut reader = match options.connect().await {
        Ok(reader) => reader,
        Err(cause) => {
            let why = format!("cannot be read: {cause}.");
            return Err(refusal(Code::Unavailable, path.display(), &why));
        }
    };
    let check_pages = !was_in_use && size <= MAX_FULLY_CHECKED_BYTES;
    let verdict = examine(&mut reader, check_pages).await;
    reader.close().await.map_err(failure)?;
    let why = match verdict {
        Verdict::Sound => return Ok(()),
        Verdict::Damaged if was_in_use || has_log(path) => return Ok(()),
        Verdict::Damaged => "is damaged. It was left as it is; restore a backup to a new file.",
        Verdict::NotRolebook => "is not a Rolebook file. It was left as it is.",
    };
    Err(refusal(Code::BadFile, path.display(), why))
}

enum Verdict {
    Sound,
    Damaged,
    NotRolebook,
}

async fn examine(reader: &mut SqliteConnection, check_pages: bool) -> Verdict {
    let mark = sqlx::query_scalar::<_, i64>("PRAGMA application_id")
        .fetch_one(&mut *reader)
        .await;
    match mark {
        Ok(APPLICATION_ID) => {}
        Ok(_) => return Verdict::NotRolebook,
        Err(cause) if is_not_a_database(&cause) => return Verdict::NotRolebook,
        Err(_) => return Verdict::Damaged,
    }
    if !check_pages {
        return Verdict::Sound;
    }
    let report = sqlx::query_scalar::<_, String>("PRAGMA quick_check(1)")
        .fetch_one(&mut *reader)
        .await;
    match report {
        Ok(report) if report == "ok" => Verdict::Sound,
        _ => Verdict::Damaged,
    }
}

fn is_not_a_database(cause: &sqlx::Error) -> bool {
    let code = cause.as_database_error().and_then(|error| error.code());
    code.as_deref() == Some(SQLITE_NOTADB)
}
