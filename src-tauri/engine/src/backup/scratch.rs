//! Private folders for a database in the clear, and clearing away those that a killed process left
//! behind.

use std::{
    fs,
    fs::File,
    io,
    path::{Path, PathBuf},
};

use rolebook_directory::Result;

use super::disk::{disk_error, folder, paths_in};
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
    let parent = engine.location().file()?.parent()?;
    Some(Path::new(".").join(parent))
}

impl Scratch {
    /// Beside the database if that can be written to, else among the system's temporary files.
    pub fn new(engine: &Engine) -> Result<Self> {
        if let Some(parent) = beside(engine)
            && let Ok(scratch) = Self::within(&parent)
        {
            return Ok(scratch);
        }
        Self::within(&std::env::temp_dir()).map_err(disk_error)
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
    for parent in [beside(engine), folder(engine)].into_iter().flatten() {
        sweep_folder(&parent);
    }
}

fn sweep_folder(parent: &Path) {
    for path in paths_in(parent) {
        if is_abandoned(&path)
            && let Err(error) = fs::remove_dir_all(&path)
        {
            tracing::warn!(
                %error,
                "could not delete what an interrupted backup or restore left behind"
            );
        }
    }
}

/// Whether this is a scratch folder whose lock no process holds.
fn is_abandoned(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default();
    name.to_string_lossy().starts_with(PREFIX)
        && File::open(path.join(LOCK)).is_ok_and(|lock| lock.try_lock().is_ok())
}
