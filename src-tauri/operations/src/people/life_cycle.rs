//! Status, the superadmin flag, deleting and restoring.

use rolebook_directory::{
    Code, Draft, Error, Id, Ref, Result, TypedId, View,
    access::{BuiltinPermission, Subject},
    guards::was_deleted,
    records::{Membership, Person, Status},
    string_enum, text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Who,
    optional_text::non_blank,
    people::{listing::Selection, person::view::PersonView},
};

pub(crate) fn require_present(view: &View, person: &Subject) -> Result<()> {
    if person.deleted_at().is_some() {
        return Err(was_deleted(view, person.id));
    }
    Ok(())
}

/// Their membership of the draft's organisation, as the draft leaves it.
pub(crate) fn find_membership(draft: &Draft, id: Id) -> Result<Membership> {
    match draft.subject(id)?.membership {
        Some(membership) => Ok(membership.clone()),
        None => Err(Error::not_found("The person", id)),
    }
}

pub(crate) fn superadmin_keeps_access() -> Error {
    Error::refused("A superadmin's access does not end with their membership. Demote them first.")
}

/// Whether a change of status or a deletion reaches the account, or only its membership here. One
/// organisation must not lock someone out of another.
fn reaches_account(view: &View, person: &Person) -> bool {
    let mut tenants = view.directory.tenants_of(person.id);
    let only_here = tenants.all(|tenant| tenant.id() == view.tenant.id());
    only_here && view.governs_account(view.directory, person).is_ok()
}

pub fn set_status(draft: &mut Draft, id: Id, status: Status) -> Result<()> {
    let view = draft.view()?;
    view.require(BuiltinPermission::UserStatus)?;
    require_present(&view, &draft.subject(id)?)?;
    let mut membership = find_membership(draft, id)?;
    let mut person = draft.person(id)?;
    if reaches_account(&view, &person) {
        person.status = status;
        membership.status = Status::Active;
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
    if status == Status::Active && draft.subject(id)?.status_once_started(draft.now()) == status {
        // All that kept them out was their start date.
        membership.starts_at = None;
    }
    if status == Status::Inactive || membership.ends_at.is_some_and(|end| end <= draft.now()) {
        membership.ends_at = None;
        membership.successor_id = None;
    }
    draft.put(person)?;
    draft.put(membership)?;
    // Whoever sets a status answers for it from then on, so no source lifts it unasked.
    for link in draft.tenant()?.links.of(id).to_vec() {
        draft.edit(link.as_ref(), |link| link.gave_status = false)?;
    }
    Ok(())
}

/// For a caller who reads no warnings: refuses a block or a deletion that would leave the person's
/// access as it is.
pub fn require_access_ended(draft: &Draft, id: Id) -> Result<()> {
    if draft.subject(id)?.is_active(draft.now()) {
        return Err(superadmin_keeps_access());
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
    let mut memberships = draft
        .directory()
        .tenants_of(id)
        .filter_map(|tenant| tenant.membership(id));
    if superadmin
        && memberships.any(|membership| {
            membership
                .starts_at
                .is_some_and(|start| draft.now() < start)
        })
    {
        return Err(Error::refused(
            "A superadmin's access does not wait for a start date. Let them start first.",
        ));
    }
    drop(memberships);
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
    let owned = &view.tenant.holder(id).owned_projects;
    let projects: Vec<_> = owned
        .iter()
        .filter_map(|id| view.tenant.projects.get(*id))
        .collect();
    // The organisation's owner cannot leave at all. The guards say so, which helps more than being
    // asked for a successor.
    if projects.is_empty() || view.tenant.org.owner_id == id {
        return Ok(());
    }
    let successor = require_successor(view, id, successor)?;
    for project in projects {
        draft.edit(project.as_ref(), |project| project.owner_id = successor)?;
    }
    Ok(())
}

pub(crate) fn require_successor(view: &View, id: Id, successor: Option<Id>) -> Result<Id> {
    let Some(successor) = successor else {
        return Err(successor_required(view, id));
    };
    if successor == id || view.subject(successor).status(view.now) != Status::Active {
        return Err(Error::invalid(
            "successor",
            "The successor must be another person, and active.",
        ));
    }
    Ok(successor)
}

fn successor_required(view: &View, id: Id) -> Error {
    let owned = references(view, &view.tenant.holder(id).owned_projects);
    let names: Vec<_> = owned.iter().map(|project| &project.name).collect();
    let message = format!(
        "{} owns {}. Name a successor.",
        view.reference(id).name,
        text::list(&names, 5)
    );
    Error::new(Code::SuccessorRequired, message)
        .at("successor")
        .with("projects", owned)
}

pub(crate) fn references(view: &View, ids: &[impl TypedId]) -> Vec<Ref> {
    ids.iter().map(|id| view.reference(*id)).collect()
}

pub(crate) fn find_successor(view: &View, successor: &Option<String>) -> Result<Option<Id>> {
    let Some(who) = non_blank(successor) else {
        return Ok(None);
    };
    match view.find_person(who) {
        Ok(person) => Ok(Some(person.id)),
        Err(error) => Err(error.at("successor")),
    }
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
    let membership = find_membership(draft, id)?;
    let person = draft.person(id)?;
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
        })?;
    }
    Ok(())
}

pub fn restore_one(draft: &mut Draft, id: Id) -> Result<()> {
    draft.view()?.require(BuiltinPermission::UserDelete)?;
    let membership = find_membership(draft, id)?;
    let person = draft.person(id)?;
    draft.put(Membership {
        deleted_at: None,
        ..membership
    })?;
    draft.put(Person {
        deleted_at: None,
        ..person
    })
}

/// Finds a person, gives them a status, and shows the result.
fn change_status(draft: &mut Draft, who: &str, status: Status) -> Result<PersonView> {
    let id = draft.view()?.find_person(who)?.id;
    set_status(draft, id, status)?;
    PersonView::after(draft, id)
}

fn change_superadmin(draft: &mut Draft, who: &str, superadmin: bool) -> Result<PersonView> {
    let id = draft.view()?.find_person(who)?.id;
    set_superadmin(draft, id, superadmin)?;
    PersonView::after(draft, id)
}

pub fn suspend(draft: &mut Draft, input: Who) -> Result<PersonView> {
    change_status(draft, &input.who, Status::Suspended)
}

pub fn activate(draft: &mut Draft, input: Who) -> Result<PersonView> {
    change_status(draft, &input.who, Status::Active)
}

pub fn deactivate(draft: &mut Draft, input: Who) -> Result<PersonView> {
    change_status(draft, &input.who, Status::Inactive)
}

pub fn restore(draft: &mut Draft, input: Who) -> Result<PersonView> {
    let id = draft.view()?.find_person(&input.who)?.id;
    restore_one(draft, id)?;
    PersonView::after(draft, id)
}

pub fn promote(draft: &mut Draft, input: Who) -> Result<PersonView> {
    change_superadmin(draft, &input.who, true)
}

pub fn demote(draft: &mut Draft, input: Who) -> Result<PersonView> {
    change_superadmin(draft, &input.who, false)
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct DeletePerson {
    pub who: String,
    /// Who takes over the projects that they own.
    pub successor: Option<String>,
}

pub fn delete(draft: &mut Draft, input: DeletePerson) -> Result<PersonView> {
    let view = draft.view()?;
    let successor = find_successor(&view, &input.successor)?;
    let id = view.find_person(&input.who)?.id;
    delete_one(draft, id, successor)?;
    PersonView::after(draft, id)
}

string_enum! {
    BulkAction {
        Suspend = "suspend",
        Activate = "activate",
        Deactivate = "deactivate",
        Delete = "delete",
        Restore = "restore",
    }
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
    let ids = input.selection.resolve(&view)?;
    let successor = find_successor(&view, &input.successor)?;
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
