//! A person's own page: their access, and which actions on them are open.

use rolebook_directory::{
    Draft, Error, Id, Ref, Result, View,
    access::{BuiltinPermission, Subject},
    may_set_credentials,
    records::Status,
};
use schemars::JsonSchema;
use serde::Serialize;

use crate::{
    Action, Who,
    access::holdings::HoldingView,
    install::organisations::hand_over,
    people::{life_cycle, person::view::PersonView},
};

#[derive(Debug, Serialize, JsonSchema)]
pub struct PersonDetail {
    #[serde(flatten)]
    pub person: PersonView,
    /// Every role on record, with where it comes from.
    pub access: Vec<HoldingView>,
    pub member_of: Vec<Ref>,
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
    let hidden = view.visibility_or_self(&person).unwrap_or_default();
    let visible = |ids: &[Id], seen: &dyn Fn(Id) -> bool| {
        ids.iter()
            .filter(|id| seen(**id))
            .map(|id| view.reference(*id))
            .collect()
    };
    Ok(PersonDetail {
        person: PersonView::of(view, &person, &hidden),
        access: HoldingView::all(view, &person),
        member_of: visible(&person.index().groups, &|id| {
            view.is_me(person.id) || view.sees_holder(id)
        }),
        owned_projects: visible(&person.index().owned_projects, &|id| {
            view.sees_scope(Some(id))
        }),
        actions: actions(view, &person),
    })
}

fn actions(view: &View, person: &Subject) -> PersonActions {
    let (id, status) = (person.id, person.status(view.now));
    let unless =
        |already: bool, state: &str, change: &dyn Fn(&mut Draft) -> Result<()>| match already {
            true => Err::<(), _>(Error::refused(format!("This person is {state}."))).into(),
            false => Action::tried(view.cx, change),
        };
    let set = |to: Status| {
        unless(status == to, &format!("{} already", to.word()), &|draft| {
            life_cycle::set_status(draft, id, to)
        })
    };
    let editable = view
        .on_person(BuiltinPermission::UserUpdate, person)
        .ok_or_else(|| BuiltinPermission::UserUpdate.lacking());
    let editable = editable
        .and_then(|_| view.require_no_stronger(person))
        .and_then(|()| life_cycle::require_present(view, person));
    let own = |what: &str| {
        if view.is_me(id) {
            Err(Error::refused(format!(
                "You cannot change your own {what}."
            )))
        } else {
            Ok(())
        }
    };
    PersonActions {
        edit: editable.clone().into(),
        credentials: own("credentials here; use My account")
            .and(editable)
            .and_then(|()| may_set_credentials(view, person))
            .into(),
        change_access: own("roles")
            .and_then(|()| view.require(BuiltinPermission::GrantManage))
            .and_then(|()| life_cycle::require_present(view, person))
            .into(),
        suspend: set(Status::Suspended),
        activate: set(Status::Active),
        deactivate: set(Status::Inactive),
        offboard: set(Status::Inactive),
        delete: unless(status == Status::Deleted, "deleted already", &|draft| {
            life_cycle::delete_one(draft, id, Some(view.tenant.org.owner_id))
        }),
        restore: unless(status != Status::Deleted, "not deleted", &|draft| {
            life_cycle::restore_one(draft, id)
        }),
        erase: crate::people::erasure::may_erase(view, person).into(),
        promote: unless(person.is_superadmin(), "a superadmin already", &|draft| {
            life_cycle::set_superadmin(draft, id, true)
        }),
        demote: unless(!person.is_superadmin(), "not a superadmin", &|draft| {
            life_cycle::set_superadmin(draft, id, false)
        }),
        transfer_ownership: unless(
            view.tenant.org.owner_id == id,
            "the owner already",
            &|draft| hand_over(draft, id),
        ),
    }
}
