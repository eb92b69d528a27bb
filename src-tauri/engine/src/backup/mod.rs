//! Backups: on request, daily, and before every migration and restore.

mod archive;
mod preview;
pub mod restore;
mod scratch;

use std::{
    fs,
    io::Write,
    path::{Path, PathBuf},
};

use rolebook_directory::{Code, Error, Result, Secret, Time, text::count};
use rolebook_operations::{Nothing, Page};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use self::scratch::Scratch;
pub(crate) use self::scratch::sweep;
use crate::{Call, Engine, File, Progress, blocking, request::activity};

const EXTENSION: &str = "rolebook-backup";
const DAILY: &str = "daily";
const KEPT_OF_EACH_KIND: usize = 7;

fn disk_error(cause: std::io::Error) -> Error {
    Error::new(
        Code::Unavailable,
        format!(
            "A backup could not be written or read: {}.",
            crate::disk_fault(&cause)
        ),
    )
}

/// The install key goes along only under a passphrase.
async fn take(
    engine: &Engine,
    passphrase: Option<&Secret>,
    progress: &Progress,
    target: impl Write,
) -> Result<()> {
    let scratch = Scratch::new(engine)?;
    let copy = scratch.path().join("copy.db");
    progress.advance("Copying", 0, 0)?;
    engine
        .store
        .copy_to(&copy, engine.options.migrations, &progress.stage("Copying"))
        .await?;
    progress.advance("Packing", 0, 0)?;
    let install_key = passphrase
        .and(engine.key.read())
        .map(|key| key.expose().to_owned());
    blocking(|| {
        archive::pack(
            &archive::Header::new(engine.now(), install_key),
            &copy,
            passphrase,
            target,
        )
    })
    .map_err(disk_error)
}

/// Beside a file; for PostgreSQL, in the user's data folder.
fn folder(engine: &Engine) -> Option<PathBuf> {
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
fn kept(folder: &Path) -> Vec<PathBuf> {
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

#[derive(Deserialize, JsonSchema)]
pub struct Backup {
    /// Encrypts the backup with age. Only then does it carry the install key.
    passphrase: Option<Secret>,
}

#[derive(Serialize, JsonSchema)]
pub struct Taken {
    #[serde(flatten)]
    file: File,
    /// A dry run's file is empty.
    dry_run: bool,
    warnings: Vec<String>,
}

pub async fn backup(call: Call, input: Backup) -> Result<Taken> {
    call.cx().require_superadmin("take a backup")?;
    let passphrase = input
        .passphrase
        .filter(|passphrase| !passphrase.expose().is_empty());
    let mut bytes = Vec::new();
    if !call.request.dry_run {
        take(
            &call.engine,
            passphrase.as_ref(),
            &call.request.progress,
            &mut bytes,
        )
        .await?;
    }
    let mut connection = call.engine.store.connect().await?;
    let sealed = connection
        .secrets_starting(crate::request::install_key::SEALED)
        .await?;
    let left_behind = restore::to_set_up_again(call.directory(), &sealed)
        .into_iter()
        .filter(|_| passphrase.is_none());
    let warnings = left_behind
        .map(|what| {
            format!(
                "Without a passphrase the install key stays here. On another machine, set up \
                 again: {what}."
            )
        })
        .collect();
    if !call.request.dry_run {
        connection
            .log(rolebook_store::Activity {
                organisations: String::new(),
                ..call.activity(activity::BACKUP, call.actor.id(), "")?
            })
            .await?;
    }
    Ok(Taken {
        file: File::dated(&call, "backup", EXTENSION, bytes),
        dry_run: call.request.dry_run,
        warnings,
    })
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
