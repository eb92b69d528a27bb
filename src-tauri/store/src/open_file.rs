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
    sqlite::{SqliteConnectOptions, SqlitePoolOptions, SqliteSynchronous},
};

use crate::{
    errors::{failure, refusal},
    sql::LOCK_TIMEOUT,
};

/// "Rolb", in the header of every Rolebook file.
const APPLICATION_ID: i64 = 0x526f_6c62;
/// Larger files would take too long to check page by page at every start.
const LARGEST_FULLY_CHECKED: u64 = 16 << 20;

/// A read-only file, as it was found. SQLite would need side files to follow another program's
/// changes to it, and would leave them behind read-only, so it is read without them and only for as
/// long as nothing changes.
#[derive(Clone, PartialEq)]
pub(crate) struct ReadOnlyFile {
    path: PathBuf,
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
    let try_it = || {
        let file = rusqlite::Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        file.busy_timeout(Duration::ZERO)?;
        // Reading makes the side files, and so tries the folder.
        Ok(file.is_readonly(rusqlite::MAIN_DB)?
            || file.query_row("PRAGMA schema_version", [], |_| Ok(false))?)
    };
    try_it().unwrap_or_else(|cause: rusqlite::Error| {
        cause.sqlite_error_code() == Some(ErrorCode::ReadOnly)
    })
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
    let name = path.display();
    let size = match fs::metadata(path) {
        Ok(found) if found.is_dir() => {
            return Err(refusal(
                Code::BadFile,
                name,
                "is a folder, not a Rolebook file.",
            ));
        }
        Ok(found) => found.len(),
        Err(_) if create => create_private(path).map(|()| 0).map_err(|cause| {
            refusal(
                Code::Unavailable,
                &name,
                &format!("cannot be created: {cause}."),
            )
        })?,
        Err(_) => {
            return Err(refusal(
                Code::NotInitialised,
                name,
                "does not exist. Start a directory in the app, or with \u{201c}rolebook \
                 init\u{201d}.",
            ));
        }
    };
    let options = SqliteConnectOptions::new()
        .filename(path)
        .busy_timeout(LOCK_TIMEOUT)
        .disable_statement_logging();
    match size {
        0 if !create => {
            return Err(refusal(
                Code::NotInitialised,
                name,
                "is empty, not a Rolebook file.",
            ));
        }
        0 => {
            // The mark goes in before the write-ahead log is on, so it is in the file itself from
            // the start.
            let mut first = options.connect().await.map_err(failure)?;
            let mark =
                format!("PRAGMA application_id = {APPLICATION_ID}; PRAGMA journal_mode = WAL");
            sqlx::Executor::execute(&mut first, sqlx::raw_sql(sqlx::AssertSqlSafe(mark)))
                .await
                .map_err(failure)?;
            first.close().await.map_err(failure)?;
        }
        _ => inspect(path, &options, size).await?,
    }
    let read_only = (!has_log(path) && is_read_only(path)).then(|| ReadOnlyFile::new(path));
    let options = options
        .read_only(read_only.is_some())
        .immutable(read_only.is_some())
        .synchronous(SqliteSynchronous::Full)
        .foreign_keys(true)
        .pragma("secure_delete", "ON")
        // Or each statement of many rows writes its own journal to a file.
        .pragma("temp_store", "MEMORY")
        .pragma("journal_size_limit", "4194304");
    let pool = SqlitePoolOptions::new()
        .max_connections(4)
        .acquire_timeout(Duration::from_secs(90))
        .test_before_acquire(false)
        .connect_lazy_with(options);
    Ok((pool, read_only))
}

/// Looks at a file without locking it, writing to it or leaving side files.
async fn inspect(path: &Path, options: &SqliteConnectOptions, size: u64) -> Result<()> {
    let name = path.display();
    // While another process has it open, the file alone may be half of a state.
    let was_in_use = has_log(path);
    let mut reader = options
        .clone()
        .read_only(true)
        .immutable(true)
        .connect()
        .await
        .map_err(|cause| {
            refusal(
                Code::Unavailable,
                &name,
                &format!("cannot be read: {cause}."),
            )
        })?;
    let mark = sqlx::query_scalar::<_, i64>("PRAGMA application_id")
        .fetch_one(&mut reader)
        .await;
    let not_sqlite = mark.as_ref().is_err_and(|cause| {
        cause
            .as_database_error()
            .and_then(|error| error.code())
            .as_deref()
            == Some("26")
    });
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
        return Err(refusal(
            Code::BadFile,
            name,
            "is not a Rolebook file. It was left as it is.",
        ));
    }
    match sound || was_in_use || has_log(path) {
        true => Ok(()),
        false => Err(refusal(
            Code::BadFile,
            name,
            "is damaged. It was left as it is; restore a backup to a new file.",
        )),
    }
}
