//! A person's own page: their access, and which actions on them are open.

use std::collections::BTreeMap;

use rolebook_directory::{
    Error, Ref, Result, View,
    access::{BuiltinPermission, Subject},
    may_set_credentials,
    records::Status,
};
use schemars::JsonSchema;
use serde::Serialize;

use super::origins::{self, GroupPlace};
use crate::{
    Action, Who,
    access::holdings::{HoldingView, SourceRef},
    install::organisations::hand_over,
    people::{
        erasure, life_cycle,
        life_cycle::require_present,
        person::{edit::require_may_update, view::PersonView},
        starting,
    },
};

#[derive(Debug, Serialize, JsonSchema)]
pub struct PersonDetail {
    #[serde(flatten)]
    pub person: PersonView,
    /// Every role on record, with where it comes from.
    pub access: Vec<HoldingView>,
    /// The groups that they are directly in.
    pub member_of: Vec<Ref>,
    /// Every group that they are in, with who put them there.
    pub group_places: Vec<GroupPlace>,
    /// The source of each field, and of `status`, whose value was not given by hand.
    pub field_sources: BTreeMap<String, SourceRef>,
    pub owned_projects: Vec<Ref>,
    pub actions: PersonActions,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct PersonActions {
    pub edit: Action,
    /// Changing the e-mail or password, a reset link, an invitation, resetting two-factor.
    pub credentials: Action,
    pub change_access: Action,
    pub suspend: Action,
    pub activate: Action,
    pub deactivate: Action,
    pub set_start: Action,
    pub offboard: Action,
    pub delete: Action,
    pub restore: Action,
    pub erase: Action,
    pub promote: Action,
    pub demote: Action,
    pub transfer_ownership: Action,
}

pub fn show(view: &View, input: Who) -> Result<PersonDetail> {
    let person = view.find_person(&input.who)?;
    let mut member_of = Vec::new();
    for &group in &person.index().groups {
        if view.is_me(person.id) || view.sees_holder(group) {
            member_of.push(view.reference(group));
        }
    }
    let mut owned_projects = Vec::new();
    for &project in &person.index().owned_projects {
        if view.sees_scope(Some(project)) {
            owned_projects.push(view.reference(project));
        }
    }
    Ok(PersonDetail {
        person: PersonView::found(view, &person),
        access: HoldingView::all(view, &person),
        member_of,
        group_places: origins::group_places(view, &person),
        field_sources: origins::field_sources(view, &person),
        owned_projects,
        actions: actions(view, &person),
    })
}

fn actions(view: &View, person: &Subject) -> PersonActions {
    PersonActions {
        edit: may_edit(view, person).into(),
        credentials: may_change_credentials(view, person).into(),
        change_access: may_change_access(view, person).into(),
        suspend: try_status(view, person, Status::Suspended),
        activate: try_status(view, person, Status::Active),
        deactivate: try_status(view, person, Status::Inactive),
        set_start: try_start(view, person),
        offboard: try_status(view, person, Status::Inactive),
        delete: try_delete(view, person),
        restore: try_restore(view, person),
        erase: erasure::may_erase(view, person).into(),
        promote: try_superadmin(view, person, true),
        demote: try_superadmin(view, person, false),
        transfer_ownership: try_transfer(view, person),
    }
}

fn may_edit(view: &View, person: &Subject) -> Result<()> {
    require_may_update(view, person)?;
    view.require_no_stronger(person)?;
    require_present(view, person)
}

fn may_change_credentials(view: &View, person: &Subject) -> Result<()> {
    if view.is_me(person.id) {
        return Err(Error::refused(
            "You cannot change your own credentials here; use My account.",
        ));
    }
    may_edit(view, person)?;
    may_set_credentials(view, person)
}

fn may_change_access(view: &View, person: &Subject) -> Result<()> {
    if view.is_me(person.id) {
        return Err(Error::refused("You cannot change your own roles."));
    }
    view.require(BuiltinPermission::GrantManage)?;
    require_present(view, person)
}

fn try_status(view: &View, person: &Subject, status: Status) -> Action {
    if person.status(view.now) == status {
        return not_applicable(&format!("{} already", status.word()));
    }
    Action::tried(view.cx, |draft| {
        life_cycle::set_status(draft, person.id, status)
    })
}

fn try_start(view: &View, person: &Subject) -> Action {
    Action::tried(view.cx, |draft| {
        view.require(BuiltinPermission::UserStatus)?;
        require_present(view, person)?;
        starting::schedule(draft, person.id, Some(view.now.plus_seconds(1)))
    })
}

fn try_delete(view: &View, person: &Subject) -> Action {
    if person.status(view.now) == Status::Deleted {
        return not_applicable("deleted already");
    }
    // The form asks for a successor later, so the owner stands in for one.
    let successor = Some(view.tenant.org.owner_id);
    Action::tried(view.cx, |draft| {
        life_cycle::delete_one(draft, person.id, successor)
    })
}

fn try_restore(view: &View, person: &Subject) -> Action {
    if person.status(view.now) != Status::Deleted {
        return not_applicable("not deleted");
    }
    Action::tried(view.cx, |draft| life_cycle::restore_one(draft, person.id))
}

fn try_superadmin(view: &View, person: &Subject, superadmin: bool) -> Action {
    if superadmin && person.is_superadmin() {
        return not_applicable("a superadmin already");
    }
    if !superadmin && !person.is_superadmin() {
        return not_applicable("not a superadmin");
    }
    Action::tried(view.cx, |draft| {
        life_cycle::set_superadmin(draft, person.id, superadmin)
    })
}

fn try_transfer(view: &View, person: &Subject) -> Action {
    if view.tenant.org.owner_id == person.id {
        return not_applicable("the owner already");
    }
    Action::tried(view.cx, |draft| hand_over(draft, person.id))
}

fn not_applicable(state: &str) -> Action {
    Action {
        allowed: false,
        reason: Some(format!("This person is {state}.")),
    }
}
