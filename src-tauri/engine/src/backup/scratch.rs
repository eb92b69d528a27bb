//! Private folders for a database in the clear, and clearing away those that a killed process left
//! behind.

use std::{
    fs,
    fs::File,
    io,
    path::{Path, PathBuf},
};

use rolebook_directory::Result;

use super::disk::{disk_error, folder};
use crate::Engine;

const PREFIX: &str = ".rolebook-scratch-";
const LOCK: &str = "lock";

pub struct Scratch {
    /// Held for as long as the folder is in use. It comes first, since Windows deletes no open
    /// file.
    _lock: File,
    folder: tempfile::TempDir,
}

/// Beside the real database there is room, and no more exposure.
fn beside(engine: &Engine) -> Option<PathBuf> {
    engine
        .location()
        .file()
        .and_then(Path::parent)
        .map(|folder| Path::new(".").join(folder))
}

impl Scratch {
    pub fn new(engine: &Engine) -> Result<Self> {
        let beside = beside(engine).and_then(|folder| Self::within(&folder).ok());
        beside
            .map_or_else(|| Self::within(&std::env::temp_dir()), Ok)
            .map_err(disk_error)
    }

    pub fn within(parent: &Path) -> io::Result<Self> {
        sweep_folder(parent);
        let folder = tempfile::Builder::new().prefix(PREFIX).tempdir_in(parent)?;
        #[cfg(unix)]
        fs::set_permissions(
            folder.path(),
            std::os::unix::fs::PermissionsExt::from_mode(0o700),
        )?;
        // It gets its name only once it is locked, so nobody takes a folder that is just being made
        // for abandoned.
        let lock = tempfile::NamedTempFile::new_in(folder.path())?;
        lock.as_file().lock()?;
        Ok(Self {
            _lock: lock.persist(folder.path().join(LOCK))?,
            folder,
        })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }
}

pub fn sweep(engine: &Engine) {
    [beside(engine), folder(engine)]
        .iter()
        .flatten()
        .for_each(|parent| sweep_folder(parent));
}

fn sweep_folder(parent: &Path) {
    let entries = fs::read_dir(parent).into_iter().flatten().flatten();
    for entry in entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(PREFIX)) {
        let abandoned =
            File::open(entry.path().join(LOCK)).is_ok_and(|lock| lock.try_lock().is_ok());
        if abandoned && let Err(error) = fs::remove_dir_all(entry.path()) {
            tracing::warn!(%error, "could not delete what an interrupted backup or restore left behind");
        }
    }
}
