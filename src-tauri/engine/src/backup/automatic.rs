//! The backups that Rolebook makes by itself: daily, and before a migration or a restore.

use std::{
    fs,
    path::{Path, PathBuf},
};

use rolebook_directory::{Result, Time, text::count};
use rolebook_operations::{Nothing, Page};
use schemars::JsonSchema;
use serde::Serialize;

use super::{
    archive,
    disk::{EXTENSION, disk_error, folder, kept},
    scratch::Scratch,
    take::take,
};
use crate::{Call, Engine, Progress, blocking};

const DAILY: &str = "daily";

const KEPT_OF_EACH_KIND: usize = 7;

fn is_of_kind(path: &Path, kind: &str) -> bool {
    path.file_stem()
        .is_some_and(|stem| stem.to_string_lossy().ends_with(kind))
}

/// Makes an automatic backup, and deletes the oldest of its kind past seven.
pub(crate) async fn keep(engine: &Engine, kind: &str) -> Result<Option<PathBuf>> {
    let Some(folder) = folder(engine) else {
        return Ok(None);
    };
    let scratch = fs::create_dir_all(&folder)
        .and_then(|()| Scratch::within(&folder))
        .map_err(disk_error)?;
    let mut file = tempfile::NamedTempFile::new_in(scratch.path()).map_err(disk_error)?;
    take(engine, None, &Progress::default(), &mut file).await?;
    let path = folder.join(format!(
        "{}-{kind}.{EXTENSION}",
        engine.now().to_string().replace([':', '.'], "")
    ));
    let write = || {
        file.as_file().sync_all()?;
        file.persist(&path)?;
        kept(&folder)
            .iter()
            .filter(|old| is_of_kind(old, kind))
            .skip(KEPT_OF_EACH_KIND)
            .try_for_each(fs::remove_file)
    };
    blocking(write).map_err(disk_error)?;
    Ok(Some(path))
}

fn made_at(path: &Path) -> Option<Time> {
    archive::read_header(fs::File::open(path).ok()?)
        .ok()
        .map(|header| header.made_at)
}

/// Backs a file up if it has changed since its last daily backup, and that is a day old.
pub(crate) async fn keep_daily(engine: &Engine) -> Result<()> {
    let Some(folder) = folder(engine).filter(|_| engine.location().file().is_some()) else {
        return Ok(());
    };
    let last = kept(&folder)
        .iter()
        .find(|path| is_of_kind(path, DAILY))
        .and_then(|path| made_at(path));
    let revision = engine.state().await?.head.revision;
    let changed_at = engine
        .store
        .connect()
        .await?
        .entry(revision)
        .await?
        .map(|entry| entry.at);
    if changed_at > last && last.is_none_or(|last| last.plus_days(1) <= engine.now()) {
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
    let describe = |path: PathBuf| KeptBackup {
        name: path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned(),
        made_at: made_at(&path),
        bytes: fs::metadata(&path).map_or(0, |file| file.len()),
        path: path.display().to_string(),
    };
    let items: Vec<_> = folder(&call.engine)
        .iter()
        .flat_map(|folder| kept(folder))
        .map(describe)
        .collect();
    Ok(Page {
        total: items.len(),
        items,
        next: None,
    })
}

pub(crate) fn automatic_count(engine: &Engine) -> usize {
    folder(engine).map_or(0, |folder| kept(&folder).len())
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
    let earlier = folder(&call.engine)
        .map(|folder| kept(&folder))
        .unwrap_or_default();
    let (backups, dry_run) = (
        count(earlier.len(), "automatic backup", "automatic backups"),
        call.request.dry_run,
    );
    if !dry_run {
        let fresh = keep(&call.engine, DAILY).await?;
        // Keeping the new one may have pushed the oldest out already.
        for path in earlier
            .iter()
            .filter(|path| Some(*path) != fresh.as_ref() && path.exists())
        {
            fs::remove_file(path).map_err(disk_error)?;
        }
    }
    Ok(Replaced {
        summary: format!("Replaced {backups} by one of the present state."),
        dry_run,
        deleted: earlier.len(),
    })
}
