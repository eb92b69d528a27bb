//! Where automatic backups are kept, and the error for a disk that fails.

use std::{
    ffi::OsStr,
    fs,
    path::{Path, PathBuf},
};

use rolebook_directory::{Code, Error, text::words};

use crate::{Engine, disk_fault};

pub(super) const EXTENSION: &str = "rolebook-backup";

pub(super) fn disk_error(cause: std::io::Error) -> Error {
    Error::new(
        Code::Unavailable,
        format!(
            "A backup could not be written or read: {}.",
            disk_fault(&cause)
        ),
    )
}

/// Beside a file; for PostgreSQL, in the user's data folder.
pub(super) fn folder(engine: &Engine) -> Option<PathBuf> {
    if let Some(database) = engine.location().file() {
        return Some(database.with_added_extension("backups"));
    }
    let name = words(&engine.location().to_string(), "-");
    let data_folder = engine.options.data_folder.as_ref()?;
    Some(data_folder.join(format!("{name}.backups")))
}

/// Newest first.
pub(super) fn automatic_backups(engine: &Engine) -> Vec<PathBuf> {
    let Some(folder) = folder(engine) else {
        return Vec::new();
    };
    let mut paths = paths_in(&folder);
    paths.retain(|path| path.extension() == Some(OsStr::new(EXTENSION)));
    paths.sort_by(|a, b| b.cmp(a));
    paths
}

/// What cannot be read counts as absent: the folder need not exist before the first backup.
pub(super) fn paths_in(folder: &Path) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(folder) else {
        return Vec::new();
    };
    entries.flatten().map(|entry| entry.path()).collect()
}
