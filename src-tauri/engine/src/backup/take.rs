//! Taking a backup.

use std::io::Write;

use rolebook_directory::{Result, Secret};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{
    archive,
    disk::{EXTENSION, disk_error},
    scratch::Scratch,
    sealed::{sealed_secrets, to_set_up_again},
};
use crate::{Call, Engine, File, Progress, blocking, request::activity};

/// The install key goes along only under a passphrase.
pub(super) async fn take(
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
    let header = archive::Header::new(engine.now(), install_key);
    blocking(|| archive::pack(&header, &copy, passphrase, target)).map_err(disk_error)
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
        let progress = &call.request.progress;
        take(&call.engine, passphrase.as_ref(), progress, &mut bytes).await?;
    }
    let mut connection = call.engine.store.connect().await?;
    let sealed = sealed_secrets(&mut connection).await?;
    let mut warnings = Vec::new();
    if passphrase.is_none() {
        for what in to_set_up_again(call.directory(), &sealed) {
            warnings.push(format!(
                "Without a passphrase the install key stays here. On another machine, set up \
                 again: {what}."
            ));
        }
    }
    if !call.request.dry_run {
        let mut logged = call.activity(activity::BACKUP, call.actor.id(), "")?;
        // A backup concerns the whole install, not the caller's organisation.
        logged.organisations = String::new();
        connection.log(logged).await?;
    }
    Ok(Taken {
        file: File::dated(&call, "backup", EXTENSION, bytes),
        dry_run: call.request.dry_run,
        warnings,
    })
}
