//! Seeing someone off in one step, now or on a date.

use rolebook_directory::{
    Draft, Error, Id, Ref, Result, Time, View,
    access::BuiltinPermission,
    records::{InvitationState, Membership, RequestState, Status},
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Nothing, Who,
    access::{grants::require_future, holdings::HoldingView, keys::KeyView},
    people::life_cycle,
};

/// All that a person holds and owns.
#[derive(Debug, Serialize, JsonSchema)]
pub struct Inventory {
    pub person: Ref,
    /// These stay on record and allow nothing while the person is inactive.
    pub access: Vec<HoldingView>,
    pub groups: Vec<Ref>,
    /// These go to the successor.
    pub owned_projects: Vec<Ref>,
    /// These are revoked.
    pub keys: Vec<KeyView>,
    /// Their pending requests, which are cancelled.
    pub requests: usize,
    /// Open invitations to and from them, which are revoked.
    pub invitations: usize,
}

pub fn inventory(view: &View, input: Who) -> Result<Inventory> {
    let person = view.find_person(&input.who)?;
    view.require(BuiltinPermission::UserStatus)?;
    let references = |ids: &[Id]| ids.iter().map(|id| view.reference(*id)).collect();
    let keys = view
        .directory
        .keys_of(person.id)
        .filter(|key| key.org_id == view.tenant.id() && key.is_live(view.now));
    let invitations = view
        .tenant
        .invitations
        .iter()
        .filter(|invitation| invitation.state == InvitationState::Open);
    Ok(Inventory {
        person: view.reference(person.id),
        access: HoldingView::all(view, &person),
        groups: references(&person.index().groups),
        owned_projects: references(&person.index().owned_projects),
        keys: keys.map(|key| KeyView::of(view, key)).collect(),
        requests: view
            .tenant
            .requests
            .iter()
            .filter(|r| r.requester_id == person.id && r.state == RequestState::Pending)
            .count(),
        invitations: invitations
            .filter(|i| i.person_id == person.id || i.invited_by == Some(person.id))
            .count(),
    })
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct Offboard {
    pub who: String,
    /// Who takes over the projects that they own.
    pub successor: Option<String>,
    /// When it takes effect; now unless given.
    pub at: Option<Time>,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct Receipt {
    #[serde(flatten)]
    pub inventory: Inventory,
    pub successor: Option<Ref>,
    pub effective_at: Time,
    pub scheduled: bool,
}

pub fn offboard(draft: &mut Draft, input: Offboard) -> Result<Receipt> {
    let view = draft.view()?;
    let inventory = inventory(&view, Who { who: input.who })?;
    let person = view.subject(inventory.person.id);
    life_cycle::require_present(&view, &person)?;
    require_future("at", input.at, view.now)?;
    if person.is_superadmin() && !view.is_me(person.id) && view.tenant.org.owner_id != person.id {
        return Err(Error::refused(
            "A superadmin's access does not end with their membership. Demote them first.",
        ));
    }
    let successor = life_cycle::find_successor(&view, &input.successor)?;
    if successor.is_some()
        || (!inventory.owned_projects.is_empty() && view.tenant.org.owner_id != person.id)
    {
        life_cycle::require_successor(&view, person.id, successor)?;
    }
    match input.at {
        Some(_) => schedule(draft, person.id, input.at, successor)?,
        None => carry_out(draft, &view, person.id, successor)?,
    }
    Ok(Receipt {
        inventory,
        successor: successor.map(|id| view.reference(id)),
        effective_at: input.at.unwrap_or(view.now),
        scheduled: input.at.is_some(),
    })
}

fn schedule(
    draft: &mut Draft,
    id: Id,
    ends_at: Option<Time>,
    successor_id: Option<Id>,
) -> Result<()> {
    let membership = draft
        .subject(id)?
        .membership
        .cloned()
        .ok_or_else(|| Error::not_found("The person", id))?;
    draft.put(Membership {
        ends_at,
        successor_id,
        ..membership
    })
}

fn carry_out(draft: &mut Draft, view: &View, id: Id, successor: Option<Id>) -> Result<()> {
    life_cycle::pass_on_projects(draft, view, id, successor)?;
    life_cycle::set_status(draft, id, Status::Inactive)?;
    draft.end_credentials_and_requests(view.tenant.id(), id)
}

pub fn cancel(draft: &mut Draft, input: Who) -> Result<Nothing> {
    let view = draft.view()?;
    let id = view.find_person(&input.who)?.id;
    view.require(BuiltinPermission::UserStatus)?;
    schedule(draft, id, None, None).map(|()| Nothing {})
}

/// As the system: carries out the offboardings whose time has come. Access ended at that time,
/// whenever this runs.
pub fn carry_out_due(draft: &mut Draft) -> Result<()> {
    let view = draft.view()?;
    for id in view.tenant.ends_due(view.now) {
        let named = view
            .tenant
            .membership(id)
            .and_then(|membership| membership.successor_id);
        let successor =
            named.filter(|successor| view.subject(*successor).status(view.now) == Status::Active);
        carry_out(
            draft,
            &view,
            id,
            successor.or(Some(view.tenant.org.owner_id)),
        )?;
    }
    Ok(())
}
