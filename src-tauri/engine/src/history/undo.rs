//! Undoing a history entry, and saying beforehand whether that can work.

use rolebook_directory::{
    Change, Code, Error, Id, OrgId, Result, Tenant, TypedId, View, WriteSet,
    access::BuiltinPermission, undo,
};
use rolebook_operations::Nothing;
use rolebook_store::{Connection, Entry, EntryFilter, MIGRATE, RESTORE, RowFilter};
use schemars::JsonSchema;
use serde::Deserialize;

use super::{Reader, find_entry};
use crate::{Call, Changed, blocking, request::outcome::MAX_TRIED};

const MAX_NAMED: usize = 10;
const MAX_SUBJECTS_QUERIED: usize = 100;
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
    if entry.erases.is_some() {
        return Err(Error::refused("Erased data is gone for good."));
    }
    match entry.operation.as_str() {
        RESTORE => Err(Error::refused(
            "To reverse a restore, restore the backup that was made before it.",
        )),
        MIGRATE => Err(Error::refused(
            "To reverse an upgrade, restore the backup that was made before it with the earlier \
             Rolebook.",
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
    if view.is_admin() || is_author(view, entry) {
        return Ok(());
    }
    let (reversible, _) = undo::split(changes, view.now);
    if reversible
        .iter()
        .all(|change| is_fully_visible(view, change))
    {
        return Ok(());
    }
    Err(Error::forbidden(
        "Part of this change is out of your sight, so you cannot undo it.",
    ))
}

fn is_fully_visible(view: &View, change: &Change) -> bool {
    let Some(hidden) = view.sees_in_history(change) else {
        return false;
    };
    let fields = change.fields();
    fields
        .iter()
        .all(|field| !hidden.contains(&field.name.as_str()))
}

fn is_author(view: &View, entry: &Entry) -> bool {
    entry.actor_id.is_some_and(|author| view.is_me(author))
}

/// The later entries that touched the same things and are not undone themselves.
async fn overlapping(
    connection: &mut Connection,
    view: &View<'_>,
    entry: &Entry,
    changes: &[Change],
    max_read: Option<u64>,
) -> Result<Vec<u64>> {
    let write_set = blocking(|| WriteSet::of(changes, view.cx.org, view.now));
    let mut later = connection
        .changes_about(&write_set.subjects(), entry.revision, max_read)
        .await?;
    later.retain(|_, changes| write_set.overlaps(changes));
    if later.is_empty() {
        return Ok(Vec::new());
    }
    let undone = connection.undone_since(entry.revision).await?;
    let mut standing = Vec::new();
    for revision in later
        .into_keys()
        .filter(|revision| !undone.contains(revision))
    {
        // A migration restates what was there, and could never be undone first.
        let entry = connection.entry(revision).await?;
        if entry.is_none_or(|entry| entry.operation != MIGRATE) {
            standing.push(revision);
        }
    }
    Ok(standing)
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
    let later = overlapping(connection, view, entry, &changes, Some(MAX_READ_FOR_A_LIST)).await?;
    if !later.is_empty() {
        return Ok(Err(Error::conflict(format!("{OVERLAP} Undo those first."))));
    }
    Ok(undo::attempt(view.cx, &changes, entry.at))
}

/// A superadmin may name any entry, and it is undone in its own organisation. One that has none is
/// undone in the organisation that was asked for, or else in any.
fn organisation_for(call: &Call, entry: Option<&Entry>) -> Option<OrgId> {
    let directory = call.directory();
    let mut concerned = Vec::new();
    if let Some(entry) = entry {
        let ids = entry.organisations.split(' ').filter_map(Id::parse);
        concerned.extend(ids.map(OrgId::from_id));
        concerned.retain(|org| directory.tenant(*org).is_some());
    }
    if let Some(asked) = call.org
        && (concerned.is_empty() || concerned.contains(&asked))
    {
        return Some(asked);
    }
    let any = directory.tenants().next().map(Tenant::id);
    concerned.first().copied().or(any)
}

pub async fn undo(mut call: Call, input: Undo) -> Result<Changed<Nothing>> {
    let mut connection = call.engine.store.connect().await?;
    if call.cx().is_superadmin() {
        let entry = connection.entry(input.revision).await?;
        call.org = organisation_for(&call, entry.as_ref());
    }
    let view = call.view()?;
    let entry = find_entry(&mut connection, &view, input.revision).await?;
    let changes = connection
        .changes(entry.revision, &RowFilter::default())
        .await?;
    drop(connection);
    if !is_author(&view, &entry)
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
    let later = overlapping(&mut change.connection, &view, &entry, &changes, None).await?;
    if !later.is_empty() {
        drop(change);
        return Err(with_conflicts(&call, later, Error::conflict(OVERLAP)).await?);
    }
    let undone = change.finish(|draft, side_effects| {
        side_effects.undoes = Some(entry.revision);
        undo::plan(draft, &changes, entry.at)?;
        Ok(Nothing {})
    });
    match undone.await {
        Err(mut error) if error.details.contains_key("subjects") => {
            let subjects = error.details.shift_remove("subjects").unwrap_or_default();
            let later = entries_about(&call, &entry, serde_json::from_value(subjects)?).await?;
            Err(with_conflicts(&call, later, error).await?)
        }
        outcome => outcome,
    }
}

/// The later entries, not undone themselves, that concern what an undo ran into.
async fn entries_about(call: &Call, entry: &Entry, mut subjects: Vec<Id>) -> Result<Vec<u64>> {
    subjects.truncate(MAX_SUBJECTS_QUERIED);
    let mut connection = call.engine.store.connect().await?;
    let later = EntryFilter {
        organisation: call.org,
        install_wide: call.cx().is_superadmin(),
        after_revision: Some(entry.revision),
        within: (!subjects.is_empty()).then_some(subjects),
        ..EntryFilter::default()
    };
    let undone = connection.undone_since(entry.revision).await?;
    let found = connection.entries(&later, Some(100 * MAX_NAMED)).await?;
    let mut revisions = Vec::new();
    for later in found.iter().rev() {
        if !undone.contains(&later.revision) {
            revisions.push(later.revision);
        }
    }
    Ok(revisions)
}

/// Adds to a conflict the later entries that cause it, as far as the caller may see them.
async fn with_conflicts(call: &Call, revisions: Vec<u64>, error: Error) -> Result<Error> {
    let view = call.view()?;
    let mut reader = Reader::new(call, &view, EntryFilter::default()).await?;
    let mut message = format!("Nothing was undone. {}", error.message);
    let mut conflicts = Vec::new();
    let named = if view.may_somewhere(BuiltinPermission::HistoryRead) {
        MAX_NAMED
    } else {
        0
    };
    for revision in revisions.into_iter().take(named) {
        // An entry that cannot be read, such as another organisation's, goes unnamed.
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
