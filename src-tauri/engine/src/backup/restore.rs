//! Replacing the whole install by a backup.

use rolebook_directory::{Code, Directory, Error, Result, Secret, Time, text::count};
use rolebook_store::{Authorship, Location, RESTORE, Store};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{
    archive,
    automatic::keep,
    disk::{disk_error, folder, kept},
    preview::{Preview, preview},
    scratch::Scratch,
    sealed::{reseal, to_set_up_again},
};
use crate::{Call, blocking, files::Bytes};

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

fn compare(now: &Directory, then: &Directory, at: Time, made_at: Time) -> Restored {
    Restored {
        revision: None,
        dry_run: true,
        summary: format!(
            "The backup of {} holds {} and {}. Restoring it ends all sign-ins.",
            made_at.readable(),
            count(then.head_count(), "person", "people"),
            count(then.revision as usize, "history entry", "history entries")
        ),
        made_at,
        preview: preview(now, then, at),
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
        (None, Some(name)) => {
            let found = folder(engine)
                .iter()
                .flat_map(|folder| kept(folder))
                .find(|path| path.file_name().is_some_and(|file| *file == *name));
            std::fs::read(found.ok_or_else(|| Error::not_found("The backup", &name))?)
                .map_err(disk_error)?
        }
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
    let header = blocking(|| {
        archive::unpack(
            &bytes,
            input
                .passphrase
                .as_ref()
                .filter(|given| !given.expose().is_empty()),
            &path,
        )
    })?;
    let source = Store::open(Location::File(path), false)
        .await
        .map_err(|_| archive::damaged("the database in it cannot be opened"))?;
    let outcome = restore_from(&call, &source, header).await;
    source.close().await;
    outcome
}

async fn restore_from(call: &Call, source: &Store, header: archive::Header) -> Result<Restored> {
    let (engine, progress) = (&call.engine, &call.request.progress);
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
    if let Some(fault) = copy
        .verify(None, &progress.stage("Verifying"))
        .await?
        .first()
    {
        return Err(archive::damaged(&fault.message));
    }
    let (then, _) = source.load(&mut copy).await?;
    let mut report = blocking(|| compare(call.directory(), &then, call.now, header.made_at));
    let unreadable = reseal(call, &mut copy, header.install_key).await?;
    report.set_up_again = to_set_up_again(&then, &unreadable);
    if call.request.dry_run {
        return Ok(report);
    }

    let _writing = engine.writing.lock().await;
    // Locked first, so that no other process's change falls between the backup and the restore.
    let mut transaction = engine.store.write().await?;
    if call.directory().revision > 0 {
        report.previous_state = keep(engine, "before-restore")
            .await?
            .map(|path| path.display().to_string());
    }
    transaction
        .replace_with(
            &mut copy,
            engine.options.migrations,
            &progress.stage("Restoring"),
        )
        .await?;
    let actor = call.actor.id().filter(|id| then.person(*id).is_some());
    let head = transaction
        .append_note(&Authorship {
            at: engine.now(),
            actor,
            via: call.request.via.word(),
            operation: RESTORE,
            undoes: None,
            sign_in: None,
        })
        .await?;
    transaction.finish().await?;
    engine.state().await?;
    let summary = format!(
        "Restored the backup of {}. All sign-ins have ended.",
        header.made_at.readable()
    );
    Ok(Restored {
        revision: Some(head.revision),
        dry_run: false,
        summary,
        ..report
    })
}
