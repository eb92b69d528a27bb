//! Where automatic backups are kept, and the error for a disk that fails.

use std::{
    fs,
    path::{Path, PathBuf},
};

use rolebook_directory::{Code, Error};

use crate::Engine;

pub(super) const EXTENSION: &str = "rolebook-backup";

pub(super) fn disk_error(cause: std::io::Error) -> Error {
    Error::new(
        Code::Unavailable,
        format!(
            "A backup could not be written or read: {}.",
            crate::disk_fault(&cause)
        ),
    )
}

/// Beside a file; for PostgreSQL, in the user's data folder.
pub(super) fn folder(engine: &Engine) -> Option<PathBuf> {
    match engine.location().file() {
        Some(database) => Some(database.with_added_extension("backups")),
        None => {
            let name = rolebook_directory::text::words(&engine.location().to_string(), "-");
            Some(
                engine
                    .options
                    .data_folder
                    .as_ref()?
                    .join(format!("{name}.backups")),
            )
        }
    }
}

/// Newest first.
pub(super) fn kept(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path());
    let mut paths: Vec<PathBuf> = entries
        .filter(|path| {
            path.extension()
                .is_some_and(|extension| extension == EXTENSION)
        })
        .collect();
    paths.sort_by(|a, b| b.cmp(a));
    paths
}
