//! The backups that Rolebook makes by itself: daily, and before a migration or a restore.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use rolebook_directory::{Result, Time, text::count};
use rolebook_operations::{Nothing, Page};
use schemars::JsonSchema;
use serde::Serialize;

use super::{
    archive,
    disk::{EXTENSION, automatic_backups, disk_error, folder},
    scratch::Scratch,
    take::take,
};
use crate::{Call, Engine, Progress, blocking};

const DAILY: &str = "daily";

const KEPT_OF_EACH_KIND: usize = 7;

/// Newest first.
fn backups_of_kind(engine: &Engine, kind: &str) -> Vec<PathBuf> {
    let mut paths = automatic_backups(engine);
    paths.retain(|path| {
        let stem = path.file_stem().unwrap_or_default();
        stem.to_string_lossy().ends_with(kind)
    });
    paths
}

/// Makes an automatic backup, and deletes the oldest of its kind past seven.
pub(crate) async fn keep(engine: &Engine, kind: &str) -> Result<Option<PathBuf>> {
    let Some(folder) = folder(engine) else {
        return Ok(None);
    };
    fs::create_dir_all(&folder).map_err(disk_error)?;
    let scratch = Scratch::within(&folder).map_err(disk_error)?;
    let mut file = tempfile::NamedTempFile::new_in(scratch.path()).map_err(disk_error)?;
    take(engine, None, &Progress::default(), &mut file).await?;
    let stamp = engine.now().to_string().replace([':', '.'], "");
    let path = folder.join(format!("{stamp}-{kind}.{EXTENSION}"));
    blocking(|| {
        file.as_file().sync_all()?;
        file.persist(&path)?;
        delete_oldest(engine, kind)
    })
    .map_err(disk_error)?;
    Ok(Some(path))
}

fn delete_oldest(engine: &Engine, kind: &str) -> io::Result<()> {
    for path in backups_of_kind(engine, kind).iter().skip(KEPT_OF_EACH_KIND) {
        fs::remove_file(path)?;
    }
    Ok(())
}

/// `None` for a file that cannot be read, which is still listed, and counts as no daily backup.
fn made_at(path: &Path) -> Option<Time> {
    let file = fs::File::open(path).ok()?;
    Some(archive::read_header(file).ok()?.made_at)
}

/// Backs a file up if it has changed since its last daily backup, and that is a day old.
pub(crate) async fn keep_daily(engine: &Engine) -> Result<()> {
    if engine.location().file().is_none() {
        return Ok(());
    }
    let last_made = backups_of_kind(engine, DAILY)
        .first()
        .and_then(|path| made_at(path));
    let revision = engine.state().await?.head.revision;
    let last_entry = engine.store.connect().await?.entry(revision).await?;
    let has_changed = last_entry.map(|entry| entry.at) > last_made;
    if has_changed && last_made.is_none_or(|made| made.plus_days(1) <= engine.now()) {
        keep(engine, DAILY).await?;
    }
    Ok(())
}

#[derive(Serialize, JsonSchema)]
pub struct KeptBackup {
    /// Give this to "restore" as `automatic`.
    name: String,
    path: String,
    made_at: Option<Time>,
    bytes: u64,
}

pub async fn list(call: Call, _: Nothing) -> Result<Page<KeptBackup>> {
    call.cx().require_superadmin("see the backups")?;
    let mut items = Vec::new();
    for path in automatic_backups(&call.engine) {
        let name = path.file_name().unwrap_or_default();
        items.push(KeptBackup {
            name: name.to_string_lossy().into_owned(),
            path: path.display().to_string(),
            made_at: made_at(&path),
            bytes: fs::metadata(&path).map_or(0, |file| file.len()),
        });
    }
    Ok(Page {
        total: items.len(),
        items,
        next: None,
    })
}

pub(crate) fn automatic_count(engine: &Engine) -> usize {
    automatic_backups(engine).len()
}

#[derive(Serialize, JsonSchema)]
pub struct Replaced {
    summary: String,
    dry_run: bool,
    /// How many automatic backups there were.
    deleted: usize,
}

/// The new backup comes first, so that a failure never leaves none.
pub async fn replace(call: Call, _: Nothing) -> Result<Replaced> {
    call.cx()
        .require_superadmin("replace the automatic backups")?;
    let earlier = automatic_backups(&call.engine);
    let backups = count(earlier.len(), "automatic backup", "automatic backups");
    let dry_run = call.request.dry_run;
    if !dry_run {
        let fresh = keep(&call.engine, DAILY).await?;
        for path in &earlier {
            // Keeping the new one may have pushed the oldest out already.
            if Some(path) != fresh.as_ref() && path.exists() {
                fs::remove_file(path).map_err(disk_error)?;
            }
        }
    }
    Ok(Replaced {
        summary: format!("Replaced {backups} by one of the present state."),
        dry_run,
        deleted: earlier.len(),
    })
}
