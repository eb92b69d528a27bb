//! Undoing a history entry, and saying beforehand whether that can work.

use rolebook_directory::{
    Change, Code, Error, Id, Result, View, WriteSet, access::BuiltinPermission, undo,
};
use rolebook_operations::Nothing;
use rolebook_store::{Connection, Entry, EntryFilter, RESTORE, RowFilter};
use schemars::JsonSchema;
use serde::Deserialize;

use super::{Reader, find_entry};
use crate::{Call, Changed, blocking, request::outcome::MAX_TRIED};

const MAX_NAMED: usize = 10;
/// How many later changes a list of entries reads for each, looking for one that stands in the way
/// of its undo.
const MAX_READ_FOR_A_LIST: u64 = 200;
const OVERLAP: &str = "Later changes touched the same things.";

#[derive(Deserialize, JsonSchema)]
pub struct Undo {
    /// The history entry to reverse.
    revision: u64,
}

fn require_reversible(entry: &Entry) -> Result<()> {
    match entry.operation.as_str() {
        _ if entry.erases.is_some() => Err(Error::refused("Erased data is gone for good.")),
        RESTORE => Err(Error::refused(
            "To reverse a restore, restore the backup that was made before it.",
        )),
        "init" => Err(Error::refused("This entry started the directory.")),
        _ => Ok(()),
    }
}

/// Comes before the plan, whose refusals would tell of what the caller may not see.
fn require_whole(view: &View, entry: &Entry, changes: &[Change]) -> Result<()> {
    if changes.len() as u64 != entry.change_count {
        return Err(Error::refused(
            "Part of this change was erased, so it cannot be undone.",
        ));
    }
    let in_full_sight = |change: &&Change| {
        let shown = |hidden: Vec<&str>| {
            change
                .fields()
                .iter()
                .all(|field| !hidden.contains(&field.name.as_str()))
        };
        view.sees_in_history(change).is_some_and(shown)
    };
    if view.is_admin()
        || is_own(view, entry)
        || undo::split(changes, view.now).0.iter().all(in_full_sight)
    {
        return Ok(());
    }
    Err(Error::forbidden(
        "Part of this change is out of your sight, so you cannot undo it.",
    ))
}

fn is_own(view: &View, entry: &Entry) -> bool {
    entry.actor_id.is_some_and(|author| view.is_me(author))
}

/// The later entries that touched the same things and are not undone themselves.
async fn overlapping(
    connection: &mut Connection,
    view: &View<'_>,
    (entry, changes): (&Entry, &[Change]),
    most_read: Option<u64>,
) -> Result<Vec<u64>> {
    let write_set = blocking(|| WriteSet::of(changes, view.cx.org, view.now));
    let mut later = connection
        .changes_about(&write_set.subjects(), entry.revision, most_read)
        .await?;
    later.retain(|_, changes| write_set.overlaps(changes));
    if later.is_empty() {
        return Ok(Vec::new());
    }
    let undone = connection.undone_since(entry.revision).await?;
    Ok(later
        .into_keys()
        .filter(|revision| !undone.contains(revision))
        .collect())
}

/// Whether an undo of this entry would go through now. Of a large one, only whether it can be
/// tried. The outer error is a failure to find out.
pub(super) async fn availability(
    connection: &mut Connection,
    view: &View<'_>,
    entry: &Entry,
) -> Result<Result<()>> {
    if let Err(refusal) = require_reversible(entry) {
        return Ok(Err(refusal));
    }
    if let Some(undo) = connection.undone_by(entry.revision).await?
        && !connection
            .undone_since(entry.revision)
            .await?
            .contains(&undo)
    {
        return Ok(Err(Error::conflict(format!(
            "This was undone already, by revision {undo}."
        ))));
    }
    if entry.change_count > MAX_TRIED as u64 {
        return Ok(Ok(()));
    }
    let changes = connection
        .changes(entry.revision, &RowFilter::default())
        .await?;
    if let Err(refusal) = require_whole(view, entry, &changes) {
        return Ok(Err(refusal));
    }
    if !overlapping(
        connection,
        view,
        (entry, &changes),
        Some(MAX_READ_FOR_A_LIST),
    )
    .await?
    .is_empty()
    {
        return Ok(Err(Error::conflict(format!("{OVERLAP} Undo those first."))));
    }
    Ok(undo::attempt(view.cx, &changes, entry.at))
}

pub async fn undo(mut call: Call, input: Undo) -> Result<Changed<Nothing>> {
    let mut connection = call.engine.store.connect().await?;
    if call.cx().is_superadmin() {
        // A superadmin may name any entry; it is undone in its own organisation.
        let organisations = connection
            .entry(input.revision)
            .await?
            .map(|entry| entry.organisations)
            .unwrap_or_default();
        let own = organisations
            .split(' ')
            .filter_map(Id::parse)
            .filter(|org| call.directory().tenant(*org).is_some());
        let own: Vec<Id> = own.collect();
        let any = call.directory().tenants().next().map(|tenant| tenant.id());
        call.org = call
            .org
            .filter(|org| own.is_empty() || own.contains(org))
            .or(own.first().copied())
            .or(any);
    }
    let view = call.view()?;
    let entry = find_entry(&mut connection, &view, input.revision).await?;
    let changes = connection
        .changes(entry.revision, &RowFilter::default())
        .await?;
    drop(connection);
    if !is_own(&view, &entry)
        && !view.is_admin()
        && !changes
            .iter()
            .any(|change| view.sees_in_history(change).is_some())
    {
        return Err(Error::not_found("The history entry", input.revision));
    }
    require_reversible(&entry)?;
    require_whole(&view, &entry, &changes)?;

    let mut change = call.open_change().await?;
    let later = overlapping(&mut change.connection, &view, (&entry, &changes), None).await?;
    if !later.is_empty() {
        drop(change);
        return Err(naming(&call, later, Error::conflict(OVERLAP)).await?);
    }
    let undone = change.finish(|draft, side_effects| {
        side_effects.undoes = Some(entry.revision);
        undo::plan(draft, &changes, entry.at).map(|()| Nothing {})
    });
    match undone.await {
        Err(mut error) if error.details.contains_key("subjects") => {
            let subjects =
                serde_json::from_value(error.details.shift_remove("subjects").unwrap_or_default())?;
            Err(naming(&call, entries_about(&call, &entry, subjects).await?, error).await?)
        }
        outcome => outcome,
    }
}

/// The later entries, not undone themselves, that concern what an undo ran into.
async fn entries_about(call: &Call, entry: &Entry, subjects: Vec<Id>) -> Result<Vec<u64>> {
    let mut connection = call.engine.store.connect().await?;
    let later = EntryFilter {
        organisation: call.org,
        install_wide: call.cx().is_superadmin(),
        after_revision: Some(entry.revision),
        within: (!subjects.is_empty()).then(|| subjects.into_iter().take(100).collect()),
        ..EntryFilter::default()
    };
    let undone = connection.undone_since(entry.revision).await?;
    let found = connection.entries(&later, Some(100 * MAX_NAMED)).await?;
    Ok(found
        .iter()
        .rev()
        .map(|entry| entry.revision)
        .filter(|revision| !undone.contains(revision))
        .collect())
}

/// Adds to a conflict the later entries that cause it, as far as the caller may see them.
async fn naming(call: &Call, revisions: Vec<u64>, error: Error) -> Result<Error> {
    let view = call.view()?;
    let mut reader = Reader::new(call, &view, EntryFilter::default()).await?;
    let (mut message, mut conflicts) =
        (format!("Nothing was undone. {}", error.message), Vec::new());
    let named = if view.may_somewhere(BuiltinPermission::HistoryRead) {
        MAX_NAMED
    } else {
        0
    };
    for revision in revisions.into_iter().take(named) {
        let Ok(later) = find_entry(&mut reader.connection, &view, revision).await else {
            continue;
        };
        let shown = reader.render(&later, 0, 0).await?;
        if shown.change_count > 0 {
            message.push_str(&format!(" Revision {}: {}", shown.revision, shown.summary));
            conflicts
                .push(serde_json::json!({ "revision": shown.revision, "summary": shown.summary }));
        }
    }
    Ok(Error {
        code: Code::Conflict,
        message,
        ..error
    }
    .with("conflicts", conflicts))
}
