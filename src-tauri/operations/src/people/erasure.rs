//! Erasing a person's data for good. The store blanks their rows in history, and deletes what else
//! mentions them.

use rolebook_directory::{
    Code, Draft, Error, Result, View,
    access::{BuiltinPermission, Subject},
    records::{Membership, Person, Record, Status},
    undo::RemovedByUndo,
};

pub(crate) fn may_erase(view: &View, person: &Subject) -> Result<()> {
    view.require(BuiltinPermission::UserDelete)?;
    let account = person
        .person
        .ok_or_else(|| Error::not_found("The person", person.id))?;
    if account.erased {
        return Err(Error::refused("This person is erased already."));
    }
    if person.deleted_at().is_none() {
        return Err(Error::refused(
            "Only a deleted person can be erased. Delete them first.",
        ));
    }
    view.governs_account(view.directory, account)?;
    match view.directory.tenants_of(person.id).all(|tenant| {
        view.directory
            .subject(tenant, person.id)
            .deleted_at()
            .is_some()
    }) {
        true => Ok(()),
        false => Err(Error::refused(
            "This person still belongs to another organisation.",
        )),
    }
}

/// Erases a deleted person, or one who is only in history. Earlier accounts of theirs that were
/// unmade go too.
pub fn erase(draft: &mut Draft, who: &str, unmade: &[RemovedByUndo]) -> Result<()> {
    let view = draft.view()?;
    let mut names = vec![who];
    match view.find_person(who) {
        Ok(person) => {
            may_erase(&view, &person)?;
            anonymise(draft, &view, &person)?;
            names.extend(
                person
                    .person
                    .into_iter()
                    .flat_map(|it| [&it.email, &it.username])
                    .filter_map(Option::as_deref),
            );
        }
        Err(missing) if !unmade.iter().any(|it| it.is_named(who)) => return Err(missing),
        Err(_) => {}
    }
    erase_unmade(
        draft,
        unmade
            .iter()
            .filter(|it| names.iter().any(|name| it.is_named(name))),
    )
}

/// Erases everyone whom one entry added and its undo removed. Either revision names them.
pub fn erase_entry(draft: &mut Draft, revision: u64, unmade: &[RemovedByUndo]) -> Result<()> {
    erase_unmade(
        draft,
        unmade.iter().filter(|it| it.revisions.contains(&revision)),
    )?;
    if draft.erasing.is_empty() {
        return Err(Error::new(
            Code::NotFound,
            format!("Revision {revision} holds nobody who was added and then unmade by an undo."),
        ));
    }
    Ok(())
}

fn erase_unmade<'a>(
    draft: &mut Draft,
    unmade: impl Iterator<Item = &'a RemovedByUndo>,
) -> Result<()> {
    draft.view()?.require(BuiltinPermission::UserDelete)?;
    let directory = draft.cx.directory;
    // An undo that was itself undone has brought them back.
    draft.erasing.extend(
        unmade
            .map(|it| it.person.id)
            .filter(|id| directory.person(*id).is_none()),
    );
    Ok(())
}

/// Leaves an anonymous account and its memberships, so that what they did to others keeps its place
/// in history.
fn anonymise(draft: &mut Draft, view: &View, person: &Subject) -> Result<()> {
    let (id, deleted_at) = (person.id, person.deleted_at());
    draft.erasing.insert(id);
    let theirs: Vec<Record> = view
        .directory
        .records()
        .filter(|record| record.meta().subject == id)
        .collect();
    for record in theirs {
        match record {
            Record::Person(old) => {
                let (status, created_at) = (Status::Inactive, old.created_at);
                draft.put(Person {
                    id,
                    status,
                    created_at,
                    deleted_at,
                    erased: true,
                    ..Person::default()
                })?;
            }
            Record::Membership(old) => {
                // Another status than it had, so that it differs, and is stated again after its old
                // rows are blanked.
                let status = if old.status == Status::Inactive {
                    Status::Suspended
                } else {
                    Status::Inactive
                };
                let (org_id, joined_at) = (old.org_id, old.joined_at);
                draft.put(Membership {
                    person_id: id,
                    org_id,
                    status,
                    joined_at,
                    deleted_at,
                    ..Membership::default()
                })?;
            }
            other => draft.imply(|draft| {
                remove_with_comments(draft, view, other);
                Ok(())
            })?,
        }
    }
    Ok(())
}

fn remove_with_comments(draft: &mut Draft, view: &View, record: Record) {
    if let Record::Request(request) = &record
        && let Some(tenant) = view.directory.tenant(request.org_id)
    {
        for comment in tenant
            .comments
            .iter()
            .filter(|comment| comment.request_id == request.id)
        {
            draft.remove(comment);
        }
    }
    draft.remove(record);
}
