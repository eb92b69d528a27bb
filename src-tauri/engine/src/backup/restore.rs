//! Replacing the whole install by a backup.

use std::{ffi::OsStr, fs};

use rolebook_directory::{Code, Directory, Error, Result, Secret, Time, text::count};
use rolebook_store::{Authorship, Connection, Location, RESTORE, Store};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{
    archive,
    automatic::keep,
    disk::{automatic_backups, disk_error},
    preview::{Preview, preview},
    scratch::Scratch,
    sealed::{reseal, to_set_up_again},
};
use crate::{Call, Engine, blocking, files::Bytes};

#[derive(Deserialize, JsonSchema)]
pub struct Restore {
    /// The backup file.
    content: Option<Bytes>,
    /// Or the name of an automatic backup, as "backups list" gives it.
    automatic: Option<String>,
    passphrase: Option<Secret>,
}

#[derive(Serialize, JsonSchema)]
pub struct Restored {
    /// The entry that records the restore; null for a dry run.
    revision: Option<u64>,
    dry_run: bool,
    summary: String,
    made_at: Time,
    #[serde(flatten)]
    preview: Preview,
    /// Secrets that cannot be read without the install key that the backup was made with.
    set_up_again: Vec<String>,
    /// Where the state before the restore was saved.
    previous_state: Option<String>,
}

fn compare(present: &Directory, backup: &Directory, now: Time, made_at: Time) -> Restored {
    Restored {
        revision: None,
        dry_run: true,
        summary: format!(
            "The backup of {} holds {} and {}. Restoring it ends all sign-ins.",
            made_at.readable_in_utc(),
            count(backup.head_count(), "person", "people"),
            count(backup.revision as usize, "history entry", "history entries")
        ),
        made_at,
        preview: preview(present, backup, now),
        set_up_again: Vec::new(),
        previous_state: None,
    }
}

pub async fn restore(call: Call, input: Restore) -> Result<Restored> {
    call.cx().require_superadmin("restore a backup")?;
    if call.actor.key.is_some() {
        return Err(Error::forbidden(
            "A key cannot restore a backup, which sets every password. Sign in to do this.",
        ));
    }
    let engine = &call.engine;
    let bytes = match (input.content, input.automatic) {
        (Some(content), None) => content.0,
        (None, Some(name)) => read_automatic(engine, &name)?,
        _ => {
            return Err(Error::invalid(
                "content",
                "Give either a backup file or the name of an automatic backup.",
            ));
        }
    };
    let scratch = Scratch::new(engine)?;
    let path = scratch.path().join("backup.db");
    call.request.progress.advance("Unpacking", 0, 0)?;
    let passphrase = input.passphrase.filter(|given| !given.expose().is_empty());
    let header = blocking(|| archive::unpack(&bytes, passphrase.as_ref(), &path))?;
    let source = Store::open(Location::File(path), false)
        .await
        .map_err(|_| archive::damaged("the database in it cannot be opened"))?;
    let outcome = restore_from(&call, &source, header).await;
    source.close().await;
    outcome
}

/// The name is looked up among the backups and never joined to a path, so it cannot lead elsewhere.
fn read_automatic(engine: &Engine, name: &str) -> Result<Vec<u8>> {
    for path in automatic_backups(engine) {
        if path.file_name() == Some(OsStr::new(name)) {
            return fs::read(path).map_err(disk_error);
        }
    }
    Err(Error::not_found("The backup", name))
}

async fn restore_from(call: &Call, source: &Store, header: archive::Header) -> Result<Restored> {
    let engine = &call.engine;
    let progress = &call.request.progress;
    source
        .format_version(false, engine.options.migrations.len())
        .await
        .map_err(|error| match error.code {
            Code::NewerFile => Error::new(
                Code::NewerFile,
                "This backup was made by a newer Rolebook. Update Rolebook to restore it.",
            ),
            _ => archive::damaged("the database in it cannot be read"),
        })?;
    source.migrate(engine.options.migrations, call.now).await?;
    let mut copy = source.write().await?;
    let faults = copy.verify(None, &progress.stage("Verifying")).await?;
    if let Some(fault) = faults.first() {
        return Err(archive::damaged(&fault.message));
    }
    let (backup, _) = source.load(&mut copy).await?;
    let mut report = blocking(|| compare(call.directory(), &backup, call.now, header.made_at));
    let unreadable = reseal(call, &mut copy, header.install_key).await?;
    report.set_up_again = to_set_up_again(&backup, &unreadable);
    if call.request.dry_run {
        return Ok(report);
    }
    replace_install(call, &mut copy, &backup, report).await
}

/// `backup` is the directory that `copy` holds, and `report` is what the dry run would reply.
async fn replace_install(
    call: &Call,
    copy: &mut Connection,
    backup: &Directory,
    mut report: Restored,
) -> Result<Restored> {
    let engine = &call.engine;
    let _writing = engine.writing.lock().await;
    // Locked first, so that no other process's change falls between the backup and the restore.
    let mut transaction = engine.store.write().await?;
    if call.directory().revision > 0 {
        let saved = keep(engine, "before-restore").await?;
        report.previous_state = saved.map(|path| path.display().to_string());
    }
    transaction
        .replace_with(
            copy,
            engine.options.migrations,
            &call.request.progress.stage("Restoring"),
        )
        .await?;
    let authorship = Authorship {
        at: engine.now(),
        actor: call.actor.id().filter(|id| backup.person(*id).is_some()),
        via: call.request.via.word(),
        operation: RESTORE,
        undoes: None,
        sign_in: None,
    };
    let head = transaction.append_note(&authorship).await?;
    transaction.finish().await?;
    engine.state().await?;
    let made_at = report.made_at.readable_in_utc();
    Ok(Restored {
        revision: Some(head.revision),
        dry_run: false,
        summary: format!("Restored the backup of {made_at}. All sign-ins have ended."),
        ..report
    })
}
