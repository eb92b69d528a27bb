//! Where each platform keeps an app's data, settings and logs.

use std::path::PathBuf;

use directories::{BaseDirs, ProjectDirs};
use rolebook_directory::{Code, Error, Result};

fn folders() -> Result<ProjectDirs> {
    ProjectDirs::from("", "", "Rolebook").ok_or_else(|| {
        Error::new(
            Code::Unavailable,
            "This user has no home folder. Name a database with --db.",
        )
    })
}

/// Local, not roaming: a database must not be synchronised while it is open.
pub fn data_folder() -> Result<PathBuf> {
    Ok(folders()?.data_local_dir().to_owned())
}

pub fn default_database() -> Result<PathBuf> {
    Ok(data_folder()?.join("rolebook.db"))
}

pub fn demo_database() -> Result<PathBuf> {
    Ok(data_folder()?.join("demo.db"))
}

pub fn preferences_file() -> Result<PathBuf> {
    Ok(folders()?.config_local_dir().join("preferences.json"))
}

pub fn log_folder() -> Result<PathBuf> {
    let folders = folders()?;
    if cfg!(target_os = "macos")
        && let Some(base) = BaseDirs::new()
    {
        return Ok(base.home_dir().join("Library/Logs/Rolebook"));
    }
    // Only Linux has a folder for state.
    let parent = folders.state_dir().unwrap_or(folders.data_local_dir());
    Ok(parent.join("logs"))
}
