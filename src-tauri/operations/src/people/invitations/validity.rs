//! Whether an invitation can still be used.

use std::sync::Arc;

use rolebook_directory::{
    Actor, Context, Directory, Error, Id, OrgId, Result, Tenant, Time, View,
    access::BuiltinPermission,
    may_set_credentials,
    records::{Invitation, InvitationState, Offer, Status},
};

/// One message for every dead invitation, so that a token's holder learns nothing of its account.
pub fn dead() -> Error {
    Error::invalid(
        "token",
        "This invitation is not valid: it was used, has expired or was replaced. Ask for a new \
         one.",
    )
}

/// The invitation with this id, if it can still be used.
pub fn usable(directory: &Directory, id: Id, now: Time) -> Result<&Arc<Invitation>> {
    for tenant in directory.tenants() {
        if let Some(invitation) = tenant.invitations.get(id)
            && invitation.state_at(now) == InvitationState::Open
            && obstacle(directory, tenant, invitation, now).is_none()
        {
            return Ok(invitation);
        }
    }
    Err(dead())
}

/// Why an invitation that is neither revoked nor expired cannot be used now.
pub(super) fn obstacle(
    directory: &Directory,
    tenant: &Tenant,
    invitation: &Invitation,
    now: Time,
) -> Option<&'static str> {
    let person = directory.subject(tenant, invitation.person_id);
    if tenant.org.suspended {
        return Some("The organisation is suspended.");
    }
    let vouched = if invitation.existing_account {
        if person.deleted_at().is_some() {
            return Some("The account was deleted.");
        }
        if person.membership.is_some() {
            return Some("They have joined in another way.");
        }
        could_still_invite(directory, invitation, now)
    } else {
        if !matches!(person.status(now), Status::Active | Status::Pending) {
            return Some("The person is not active.");
        }
        if let Some(account) = person.person
            && account.password_set_at.is_some()
        {
            return Some("The person has a password already.");
        }
        still_vouches(
            directory,
            tenant.id(),
            invitation.invited_by,
            person.id,
            now,
        )
    };
    if !vouched {
        return Some("Whoever sent it could not send it now.");
    }
    None
}

/// An invitation to an existing account gives its roles on acceptance, so its sender must be able
/// to give them then.
fn could_still_invite(directory: &Directory, invitation: &Invitation, now: Time) -> bool {
    let actor = sender(directory, invitation.invited_by);
    let cx = Context {
        directory,
        actor: &actor,
        org: Some(invitation.org_id),
        now,
    };
    let Ok(view) = cx.view() else {
        return false;
    };
    let mut offers = invitation.offers.iter();
    view.may(BuiltinPermission::UserCreate, None)
        && offers.all(|access| may_offer(&view, &access.offer))
}

fn may_offer(view: &View, offer: &Offer) -> bool {
    match view.tenant.catalogue().role(&offer.role) {
        Some(role) => view.may_give(role, offer.project_id, &()).is_ok(),
        None => false,
    }
}

/// What nobody sent, the system did.
fn sender(directory: &Directory, id: Option<Id>) -> Actor {
    match id {
        Some(id) => Actor::of(directory, id),
        None => Actor::SYSTEM,
    }
}

/// Whoever hands out a link that sets a password may have kept a copy, so it works only while they
/// could set it outright.
pub fn still_vouches(
    directory: &Directory,
    org: OrgId,
    issuer: Option<Id>,
    person: Id,
    now: Time,
) -> bool {
    let actor = sender(directory, issuer);
    let cx = Context {
        directory,
        actor: &actor,
        org: Some(org),
        now,
    };
    let Ok(view) = cx.view() else {
        return false;
    };
    let manages_people = view.may_somewhere(BuiltinPermission::UserCreate)
        || view.may_somewhere(BuiltinPermission::UserUpdate);
    manages_people && may_set_credentials(&view, &view.subject(person)).is_ok()
}
