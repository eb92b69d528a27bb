use std::collections::BTreeMap;

use rolebook_directory::{Code, Error, Id, Result, access::Own, ops::Nothing, undo};
use rolebook_store::{Entry, EntryFilter, RESTORE, RowFilter};
use schemars::JsonSchema;
use serde::Deserialize;

use super::{Reader, find_entry};
use crate::{Call, Changed};

const MOST_NAMED: usize = 10;

#[derive(Deserialize, JsonSchema)]
pub struct Undo {
    /// The history entry to reverse.
    revision: u64,
}

pub(super) fn require_reversible(entry: &Entry) -> Result<()> {
    match entry.operation.as_str() {
        _ if entry.erases.is_some() => Err(Error::refused("Erased data is gone for good.")),
        RESTORE => Err(Error::refused("To reverse a restore, restore the backup that was made before it.")),
        "init" => Err(Error::refused("This entry started the directory.")),
        _ => Ok(()),
    }
}

pub async fn undo(mut call: Call, input: Undo) -> Result<Changed<Nothing>> {
    let mut connection = call.engine.store.connect().await?;
    if call.cx().is_superadmin() {
        // A superadmin may name any entry; it is undone in its own organisation.
        let organisations =
            connection.entry(input.revision).await?.map(|entry| entry.organisations).unwrap_or_default();
        let own = organisations.split(' ').filter_map(Id::parse).filter(|org| call.directory().tenant(*org).is_some());
        let own: Vec<Id> = own.collect();
        let any = call.directory().tenants().next().map(|tenant| tenant.id());
        call.org = call.org.filter(|org| own.is_empty() || own.contains(org)).or(own.first().copied()).or(any);
    }
    let view = call.view()?;
    let entry = find_entry(&mut connection, &view, input.revision).await?;
    let changes = connection.changes(entry.revision, &RowFilter::default()).await?;
    drop(connection);
    let own = entry.actor_id.is_some() && entry.actor_id == call.actor.id();
    if !own && !view.is_admin() && !changes.iter().any(|change| view.sees_in_history(change).is_some()) {
        return Err(Error::not_found("The history entry", input.revision));
    }
    require_reversible(&entry)?;
    if changes.len() as u64 != entry.change_count {
        return Err(Error::refused("Part of this change was erased, so it cannot be undone."));
    }
    let undone = call.change(|draft, extras| {
        extras.undoes = Some(entry.revision);
        undo::plan(draft, &changes, entry.at).map(|()| Nothing {})
    });
    match undone.await {
        Err(error) if error.details.contains_key("subjects") => Err(name_conflicts(&call, &entry, error).await?),
        outcome => outcome,
    }
}

/// Replaces the ids in a conflict by the later entries that touched them.
async fn name_conflicts(call: &Call, entry: &Entry, mut error: Error) -> Result<Error> {
    let subjects: Vec<Id> = serde_json::from_value(error.details.shift_remove("subjects").unwrap_or_default())?;
    let view = call.view()?;
    let later = EntryFilter {
        organisation: call.org,
        install_wide: view.cx.is_superadmin(),
        after_revision: Some(entry.revision),
        ..EntryFilter::default()
    };
    let mut reader = Reader::new(call, &view, later.clone()).await?;
    let mut entries = BTreeMap::new();
    let searches: Vec<Vec<Id>> =
        if subjects.is_empty() { vec![Vec::new()] } else { subjects.iter().take(100).map(|id| vec![*id]).collect() };
    for concerning in searches.into_iter().filter(|_| view.may_somewhere(Own::HistoryRead)).collect::<Vec<_>>() {
        let found = reader.connection.entries(&EntryFilter { concerning, ..later.clone() }, Some(MOST_NAMED)).await?;
        entries.extend(found.into_iter().map(|entry| (entry.revision, entry)));
    }
    let (mut message, mut conflicts) = (format!("Nothing was undone. {}", error.message), Vec::new());
    for later in entries.values().take(MOST_NAMED).collect::<Vec<_>>() {
        let shown = reader.render(later, 0, 0).await?;
        if shown.change_count > 0 {
            message.push_str(&format!(" Revision {}: {}", shown.revision, shown.summary));
            conflicts.push(serde_json::json!({ "revision": shown.revision, "summary": shown.summary }));
        }
    }
    Ok(Error { code: Code::Conflict, message, ..error }.with("conflicts", conflicts))
}
