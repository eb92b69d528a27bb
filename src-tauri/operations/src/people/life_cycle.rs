//! Status, the superadmin flag, deleting and restoring.

use rolebook_directory::{
    Code, Draft, Error, Id, Result, View,
    access::{BuiltinPermission, Subject},
    records::{Membership, Person, Status},
    string_enum, text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Who,
    common::non_blank,
    people::{listing::Selection, person::view::PersonView},
};

pub(crate) fn require_present(view: &View, person: &Subject) -> Result<()> {
    if person.deleted_at().is_some() {
        Err(rolebook_directory::guards::was_deleted(view, person.id))
    } else {
        Ok(())
    }
}

/// Guard 6: whether a change of status or a deletion reaches the account, or only its membership
/// here.
fn reaches_account(view: &View, person: &Person) -> bool {
    view.directory
        .tenants_of(person.id)
        .all(|tenant| tenant.id() == view.tenant.id())
        && view.governs_account(view.directory, person).is_ok()
}

fn records_of(draft: &Draft, id: Id) -> Result<(Person, Membership)> {
    let membership = draft.subject(id)?.membership.cloned();
    Ok((
        draft.person(id)?,
        membership.ok_or_else(|| Error::not_found("The person", id))?,
    ))
}

pub fn set_status(draft: &mut Draft, id: Id, status: Status) -> Result<()> {
    let view = draft.view()?;
    view.require(BuiltinPermission::UserStatus)?;
    require_present(&view, &draft.subject(id)?)?;
    let (mut person, mut membership) = records_of(draft, id)?;
    if reaches_account(&view, &person) {
        (person.status, membership.status) = (status, Status::Active);
    } else {
        if status == Status::Active && person.status != Status::Active {
            view.governs_account(view.directory, &person)?;
            person.status = status;
        }
        membership.status = status;
        if person.superadmin && status != Status::Active {
            draft.warn(
                "This is a superadmin, whose access does not depend on their membership. Only a \
                 superadmin can demote them.",
            );
        }
    }
    if status == Status::Inactive || membership.ends_at.is_some_and(|end| end <= draft.now()) {
        (membership.ends_at, membership.successor_id) = (None, None);
    }
    draft.put(person)?;
    draft.put(membership)
}

/// For a caller who reads no warnings: refuses a block or a deletion that would leave the person's
/// access as it is.
pub fn require_access_ended(draft: &Draft, id: Id) -> Result<()> {
    if draft.subject(id)?.is_active(draft.now()) {
        return Err(Error::refused(
            "A superadmin's access does not end with their membership. Demote them first.",
        ));
    }
    Ok(())
}

pub(crate) fn set_superadmin(draft: &mut Draft, id: Id, superadmin: bool) -> Result<()> {
    draft.cx.require_superadmin("make or unmake a superadmin")?;
    let person = draft.person(id)?;
    if superadmin && person.deleted_at.is_some() {
        return Err(Error::new(
            Code::Deleted,
            "A deleted person cannot be promoted. Restore them first.",
        ));
    }
    draft.put(Person {
        superadmin,
        ..person
    })
}

/// Hands someone's projects to a successor, who must be named if there are any.
pub(crate) fn pass_on_projects(
    draft: &mut Draft,
    view: &View,
    id: Id,
    successor: Option<Id>,
) -> Result<()> {
    let projects: Vec<_> = view
        .tenant
        .holder(id)
        .owned_projects
        .iter()
        .filter_map(|id| view.tenant.projects.get(*id))
        .collect();
    if projects.is_empty() || view.tenant.org.owner_id == id {
        // The owner cannot leave at all, and guard 1 says so better than a request for a successor
        // would.
        return Ok(());
    }
    let successor = require_successor(view, id, successor)?;
    projects.into_iter().try_for_each(|project| {
        draft.edit(project.as_ref(), |project| project.owner_id = successor)
    })
}

pub(crate) fn require_successor(view: &View, id: Id, successor: Option<Id>) -> Result<Id> {
    let Some(successor) = successor else {
        let owned: Vec<_> = view
            .tenant
            .holder(id)
            .owned_projects
            .iter()
            .map(|project| view.reference(*project))
            .collect();
        let names: Vec<_> = owned.iter().map(|project| &project.name).collect();
        let message = format!(
            "{} owns {}. Name a successor.",
            view.reference(id).name,
            text::list(&names, 5)
        );
        return Err(Error::new(Code::SuccessorRequired, message)
            .at("successor")
            .with("projects", owned));
    };
    match successor != id && view.subject(successor).status(view.now) == Status::Active {
        true => Ok(successor),
        false => Err(Error::invalid(
            "successor",
            "The successor must be another person, and active.",
        )),
    }
}

pub(crate) fn find_successor(view: &View, successor: &Option<String>) -> Result<Option<Id>> {
    non_blank(successor)
        .map(|who| {
            view.find_person(who)
                .map(|person| person.id)
                .map_err(|error| error.at("successor"))
        })
        .transpose()
}

pub fn delete_one(draft: &mut Draft, id: Id, successor: Option<Id>) -> Result<()> {
    let view = draft.view()?;
    view.require(BuiltinPermission::UserDelete)?;
    if view.subject(id).deleted_at().is_some() {
        return Ok(());
    }
    if !view.is_me(id) {
        pass_on_projects(draft, &view, id, successor)?;
    }
    let (person, membership) = records_of(draft, id)?;
    let deleted_at = Some(draft.now());
    draft.put(Membership {
        deleted_at,
        ends_at: None,
        successor_id: None,
        ..membership
    })?;
    if reaches_account(&view, &person) {
        draft.put(Person {
            deleted_at,
            ..person
        })
    } else {
        Ok(())
    }
}

pub fn restore_one(draft: &mut Draft, id: Id) -> Result<()> {
    draft.view()?.require(BuiltinPermission::UserDelete)?;
    let (person, membership) = records_of(draft, id)?;
    draft.put(Membership {
        deleted_at: None,
        ..membership
    })?;
    draft.put(Person {
        deleted_at: None,
        ..person
    })
}

/// Finds a person, changes them, and shows the result.
fn change_one(
    draft: &mut Draft,
    who: &str,
    change: impl FnOnce(&mut Draft, Id) -> Result<()>,
) -> Result<PersonView> {
    let id = draft.view()?.find_person(who)?.id;
    change(draft, id)?;
    PersonView::after(draft, id)
}

pub fn suspend(draft: &mut Draft, input: Who) -> Result<PersonView> {
    change_one(draft, &input.who, |draft, id| {
        set_status(draft, id, Status::Suspended)
    })
}

pub fn activate(draft: &mut Draft, input: Who) -> Result<PersonView> {
    change_one(draft, &input.who, |draft, id| {
        set_status(draft, id, Status::Active)
    })
}

pub fn deactivate(draft: &mut Draft, input: Who) -> Result<PersonView> {
    change_one(draft, &input.who, |draft, id| {
        set_status(draft, id, Status::Inactive)
    })
}

pub fn restore(draft: &mut Draft, input: Who) -> Result<PersonView> {
    change_one(draft, &input.who, restore_one)
}

pub fn promote(draft: &mut Draft, input: Who) -> Result<PersonView> {
    change_one(draft, &input.who, |draft, id| {
        set_superadmin(draft, id, true)
    })
}

pub fn demote(draft: &mut Draft, input: Who) -> Result<PersonView> {
    change_one(draft, &input.who, |draft, id| {
        set_superadmin(draft, id, false)
    })
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct DeletePerson {
    pub who: String,
    /// Who takes over the projects that they own.
    pub successor: Option<String>,
}

pub fn delete(draft: &mut Draft, input: DeletePerson) -> Result<PersonView> {
    let successor = find_successor(&draft.view()?, &input.successor)?;
    change_one(draft, &input.who, |draft, id| {
        delete_one(draft, id, successor)
    })
}

string_enum! {
    BulkAction { Suspend = "suspend", Activate = "activate", Deactivate = "deactivate", Delete = "delete", Restore = "restore", }
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct Bulk {
    pub action: BulkAction,
    #[serde(flatten)]
    pub selection: Selection,
    /// When deleting: who takes over the projects that they own.
    pub successor: Option<String>,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct Selected {
    /// How many people the selection came to.
    pub selected: usize,
}

pub fn bulk(draft: &mut Draft, input: Bulk) -> Result<Selected> {
    let view = draft.view()?;
    view.require(BuiltinPermission::UserStatus)?;
    let (ids, successor) = (
        input.selection.resolve(&view)?,
        find_successor(&view, &input.successor)?,
    );
    for id in ids.iter().copied() {
        match input.action {
            BulkAction::Suspend => set_status(draft, id, Status::Suspended),
            BulkAction::Activate => set_status(draft, id, Status::Active),
            BulkAction::Deactivate => set_status(draft, id, Status::Inactive),
            BulkAction::Delete => delete_one(draft, id, successor),
            BulkAction::Restore => restore_one(draft, id),
        }?;
    }
    Ok(Selected {
        selected: ids.len(),
    })
}
