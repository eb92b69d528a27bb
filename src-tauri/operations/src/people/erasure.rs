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
    let Some(account) = person.person else {
        return Err(Error::not_found("The person", person.id));
    };
    if account.erased {
        return Err(Error::refused("This person is erased already."));
    }
    if person.deleted_at().is_none() {
        return Err(Error::refused(
            "Only a deleted person can be erased. Delete them first.",
        ));
    }
    view.governs_account(view.directory, account)?;
    for tenant in view.directory.tenants_of(person.id) {
        let member = view.directory.subject(tenant, person.id);
        if member.deleted_at().is_none() {
            return Err(Error::refused(
                "This person still belongs to another organisation.",
            ));
        }
    }
    Ok(())
}

/// Erases a deleted person, or one who is only in history. Earlier accounts of theirs that an undo
/// removed go too.
pub fn erase(draft: &mut Draft, who: &str, removed: &[RemovedByUndo]) -> Result<()> {
    let view = draft.view()?;
    let mut names = vec![who];
    match view.find_person(who) {
        Ok(person) => {
            may_erase(&view, &person)?;
            anonymise(draft, &view, &person)?;
            if let Some(account) = person.person {
                names.extend(account.email.as_deref());
                names.extend(account.username.as_deref());
            }
        }
        Err(not_found) => {
            let in_history = removed.iter().any(|account| account.is_named(who));
            if !in_history {
                return Err(not_found);
            }
        }
    }
    let theirs = removed
        .iter()
        .filter(|account| has_any_name(account, &names));
    erase_removed(draft, theirs)
}

fn has_any_name(account: &RemovedByUndo, names: &[&str]) -> bool {
    names.iter().any(|name| account.is_named(name))
}

/// Erases everyone whom one entry added and its undo removed. Either revision names them.
pub fn erase_entry(draft: &mut Draft, revision: u64, removed: &[RemovedByUndo]) -> Result<()> {
    erase_removed(
        draft,
        removed.iter().filter(|it| it.revisions.contains(&revision)),
    )?;
    if !draft.erases_anyone() {
        return Err(Error::new(
            Code::NotFound,
            format!("Revision {revision} holds nobody who was added and then unmade by an undo."),
        ));
    }
    Ok(())
}

fn erase_removed<'a>(
    draft: &mut Draft,
    removed: impl Iterator<Item = &'a RemovedByUndo>,
) -> Result<()> {
    draft.view()?.require(BuiltinPermission::UserDelete)?;
    let directory = draft.cx.directory;
    // An undo that was itself undone has brought them back.
    for id in removed
        .map(|it| it.person.id)
        .filter(|id| directory.person(*id).is_none())
    {
        draft.erase_from_history([id]);
        // The undo may have reopened the question whose answer made them.
        if let Some(question) = draft.tenant()?.questions.get(id).cloned() {
            draft.remove(&question);
        }
    }
    Ok(())
}

/// Leaves an anonymous account and its memberships, so that what they did to others keeps its place
/// in history.
fn anonymise(draft: &mut Draft, view: &View, person: &Subject) -> Result<()> {
    let id = person.id;
    let deleted_at = person.deleted_at();
    draft.erase_from_history([id]);
    let theirs: Vec<Record> = view
        .directory
        .records()
        .filter(|record| record.meta().subject == id)
        .collect();
    for record in theirs {
        match record {
            Record::Person(old) => {
                draft.put(Person {
                    id,
                    status: Status::Inactive,
                    created_at: old.created_at,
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
                draft.put(Membership {
                    person_id: id,
                    org_id: old.org_id,
                    status,
                    joined_at: old.joined_at,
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
        for comment in tenant.comments.iter() {
            if comment.request_id == request.id {
                draft.remove(comment);
            }
        }
    }
    draft.remove(record);
}
