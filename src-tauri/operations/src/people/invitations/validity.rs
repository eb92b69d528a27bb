//! Whether an invitation can still be used.

use std::sync::Arc;

use rolebook_directory::{
    Actor, Context, Directory, Error, Id, Result, Tenant, Time,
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
    let (tenant, invitation) = directory
        .tenants()
        .find_map(|tenant| Some((tenant, tenant.invitations.get(id)?)))
        .ok_or_else(dead)?;
    let is_open = invitation.state_at(now) == InvitationState::Open;
    if is_open && obstacle(directory, tenant, invitation, now).is_none() {
        Ok(invitation)
    } else {
        Err(dead())
    }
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
        if person
            .person
            .is_some_and(|person| person.password_set_at.is_some())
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
    (!vouched).then_some("Whoever sent it could not send it now.")
}

/// An invitation to an existing account gives its roles on acceptance, so its sender must be able
/// to give them then.
fn could_still_invite(directory: &Directory, invitation: &Invitation, now: Time) -> bool {
    let actor = invitation
        .invited_by
        .map_or(Actor::SYSTEM, |sender| Actor::of(directory, sender));
    let Ok(view) = (Context {
        directory,
        actor: &actor,
        org: Some(invitation.org_id),
        now,
    })
    .view() else {
        return false;
    };
    let may_give = |offer: &Offer| {
        let role = view.tenant.catalogue().role(&offer.role);
        role.is_some_and(|role| view.may_give(role, offer.project_id, &()).is_ok())
    };
    view.may(BuiltinPermission::UserCreate, None)
        && invitation
            .offers
            .iter()
            .all(|access| may_give(&access.offer))
}

/// Whoever hands out a link that sets a password may have kept a copy, so it works only while they
/// could set it outright.
pub fn still_vouches(
    directory: &Directory,
    org: Id,
    issuer: Option<Id>,
    person: Id,
    now: Time,
) -> bool {
    let actor = issuer.map_or(Actor::SYSTEM, |issuer| Actor::of(directory, issuer));
    let view = Context {
        directory,
        actor: &actor,
        org: Some(org),
        now,
    }
    .view();
    view.is_ok_and(|view| {
        (view.may_somewhere(BuiltinPermission::UserCreate)
            || view.may_somewhere(BuiltinPermission::UserUpdate))
            && may_set_credentials(&view, &view.subject(person)).is_ok()
    })
}
