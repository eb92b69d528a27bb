//! Taking a backup.

use std::io::Write;

use rolebook_directory::{Result, Secret};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{
    archive,
    disk::{EXTENSION, disk_error},
    scratch::Scratch,
    sealed::to_set_up_again,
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
        .copy_to(&copy, &progress.stage("Copying"))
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
    let left_behind = to_set_up_again(call.directory(), &sealed)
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
