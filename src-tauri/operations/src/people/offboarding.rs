//! Seeing someone off in one step, now or on a date.

use rolebook_directory::{
    DateOrTime, Draft, Id, Ref, Result, Time, View,
    access::BuiltinPermission,
    records::{Membership, RequestState, Status},
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Nothing, Who,
    access::{grants::future_end, holdings::HoldingView, keys::KeyView},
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
    Ok(Inventory {
        person: view.reference(person.id),
        access: HoldingView::all(view, &person),
        groups: life_cycle::references(view, &person.index().groups),
        owned_projects: life_cycle::references(view, &person.index().owned_projects),
        keys: live_keys(view, person.id),
        requests: count_pending_requests(view, person.id),
        invitations: count_open_invitations(view, person.id),
    })
}

fn live_keys(view: &View, person: Id) -> Vec<KeyView> {
    let mut keys = Vec::new();
    for key in view.directory.keys_of(person) {
        if key.org_id == view.tenant.id() && key.is_live(view.now) {
            keys.push(KeyView::of(view, key));
        }
    }
    keys
}

fn count_pending_requests(view: &View, person: Id) -> usize {
    let requests = view.tenant.requests.iter();
    requests
        .filter(|request| request.requester_id == person && request.state == RequestState::Pending)
        .count()
}

/// Those to them, and those that they sent.
fn count_open_invitations(view: &View, person: Id) -> usize {
    let mut count = 0;
    for invitation in view.tenant.invitations.iter() {
        let theirs = invitation.person_id == person || invitation.invited_by == Some(person);
        if theirs && invitation.is_open() {
            count += 1;
        }
    }
    count
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct Offboard {
    pub who: String,
    /// Who takes over the projects that they own.
    pub successor: Option<String>,
    /// When it takes effect; now unless given.
    pub at: Option<DateOrTime>,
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
    let at = future_end(&view, "at", input.at)?;
    // The guards refuse to offboard the owner, or oneself, with a better message than these checks.
    let is_owner = view.tenant.org.owner_id == person.id;
    if person.is_superadmin() && !view.is_me(person.id) && !is_owner {
        return Err(life_cycle::superadmin_keeps_access());
    }
    let successor = life_cycle::find_successor(&view, &input.successor)?;
    let needs_successor = !inventory.owned_projects.is_empty() && !is_owner;
    if successor.is_some() || needs_successor {
        life_cycle::require_successor(&view, person.id, successor)?;
    }
    match at {
        Some(_) => schedule(draft, person.id, at, successor)?,
        None => carry_out(draft, &view, person.id, successor)?,
    }
    Ok(Receipt {
        inventory,
        successor: successor.map(|id| view.reference(id)),
        effective_at: at.unwrap_or(view.now),
        scheduled: at.is_some(),
    })
}

fn schedule(
    draft: &mut Draft,
    id: Id,
    ends_at: Option<Time>,
    successor_id: Option<Id>,
) -> Result<()> {
    let membership = life_cycle::find_membership(draft, id)?;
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
    schedule(draft, id, None, None)?;
    Ok(Nothing {})
}

/// As the system: carries out the offboardings whose time has come. Access ended at that time,
/// whenever this runs.
pub fn carry_out_due(draft: &mut Draft) -> Result<()> {
    let view = draft.view()?;
    for id in view.tenant.ends_due(view.now) {
        carry_out(draft, &view, id, Some(successor_now(&view, id)))?;
    }
    Ok(())
}

/// The successor who was named, if they are still active; else the organisation's owner.
fn successor_now(view: &View, id: Id) -> Id {
    if let Some(membership) = view.tenant.membership(id)
        && let Some(named) = membership.successor_id
        && view.subject(named).status(view.now) == Status::Active
    {
        return named;
    }
    view.tenant.org.owner_id
}
