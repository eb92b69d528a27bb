//! Erasing people, and telling the admin what an erasure cannot reach.

use rolebook_directory::{
    Draft, Result, access::BuiltinPermission, text::count, undo::RemovedByUndo,
};
use rolebook_operations::{Nothing, Who, people::erasure};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::{Call, Changed, backup};

pub async fn erase_person(call: Call, input: Who) -> Result<Changed<Nothing>> {
    erase(&call, |draft, removed| {
        erasure::erase(draft, &input.who, removed)
    })
    .await
}

#[derive(Deserialize, JsonSchema)]
pub struct EraseEntry {
    /// An import or other entry that added people and was undone, or the undo of it.
    revision: u64,
}

pub async fn erase_entry(call: Call, input: EraseEntry) -> Result<Changed<Nothing>> {
    erase(&call, |draft, removed| {
        erasure::erase_entry(draft, input.revision, removed)
    })
    .await
}

async fn erase(
    call: &Call,
    plan: impl FnOnce(&mut Draft, &[RemovedByUndo]) -> Result<()> + Send,
) -> Result<Changed<Nothing>> {
    let view = call.view()?;
    let mut change = call.open_change().await?;
    let removed = if view.may(BuiltinPermission::UserDelete, None) {
        let org = view.tenant.id();
        change.connection.people_removed_by_undo(org).await?
    } else {
        Vec::new()
    };
    let erasing = change.finish(|draft, _| {
        plan(draft, &removed)?;
        for warning in copies_left(call) {
            draft.warn(warning);
        }
        Ok(Nothing {})
    });
    let mut erased = erasing.await?;
    if !call.request.dry_run
        && let Err(error) = scrub(call).await
    {
        tracing::warn!(%error, "could not compact the database after an erasure");
        let command = if call.engine.location().file().is_some() {
            "VACUUM"
        } else {
            "VACUUM FULL"
        };
        erased.warn(format!(
            "The data is deleted, but its bytes may still be in the database's files. {error} Run \
             {command} on the database to clear them."
        ));
    }
    Ok(erased)
}

async fn scrub(call: &Call) -> Result<()> {
    call.engine.store.connect().await?.scrub().await
}

/// Where the data stays, and how to remove it there.
fn copies_left(call: &Call) -> Vec<String> {
    let mut warnings = Vec::new();
    let backups = backup::automatic_count(&call.engine);
    if backups > 0 {
        warnings.push(format!(
            "{} may still hold this data. A superadmin removes it there with \u{201c}Replace \
             automatic backups\u{201d} under Settings, or \u{201c}rolebook backups \
             replace\u{201d}.",
            count(backups, "automatic backup", "automatic backups")
        ));
    }
    if call.engine.location().file().is_none() {
        warnings.push(
            "PostgreSQL's write-ahead log holds this data until its files are reused, and so do \
             its archives and base backups until you delete them."
                .to_owned(),
        );
    }
    warnings.push(
        "Exports, and backups that were saved elsewhere, are out of Rolebook's reach. Delete \
         those yourself."
            .to_owned(),
    );
    warnings
}
