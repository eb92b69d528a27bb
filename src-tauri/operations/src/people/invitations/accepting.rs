//! Coming in: by an invitation, or by signing up.

use rolebook_directory::{
    Code, Draft, Error, Id, Result,
    records::{HolderKind, Invitation, InvitationState, Membership, Person, Source, Status},
};

use crate::{
    access::grants,
    people::{
        invitations::validity::usable,
        joining::{Proof, Provenance, admit},
        person,
        person::edit::PersonEdit,
    },
};

/// As the system: activates a new invitee, for whom the engine then stores a password.
pub fn redeem(draft: &mut Draft, id: Id, name: Option<&str>) -> Result<Id> {
    let invitation = usable(draft.cx.directory, id, draft.now())?;
    if invitation.existing_account {
        return Err(Error::new(
            Code::Unauthenticated,
            "You have an account already. Sign in to accept this invitation.",
        ));
    }
    let mut person = draft.person(invitation.person_id)?;
    crate::common::edit_text(
        &mut person.name,
        "name",
        name.filter(|name| !name.trim().is_empty()),
        200,
    )?;
    draft.put(person)?;
    complete(draft, invitation)?;
    person::stamp_password(draft, invitation.person_id)?;
    Ok(invitation.person_id)
}

pub(crate) fn complete(draft: &mut Draft, invitation: &Invitation) -> Result<()> {
    draft.put(Person {
        status: Status::Active,
        ..draft.person(invitation.person_id)?
    })?;
    let membership = draft
        .directory()
        .tenant(invitation.org_id)
        .and_then(|tenant| tenant.membership(invitation.person_id))
        .cloned();
    if let Some(membership) = membership {
        draft.put(Membership {
            status: Status::Active,
            ..Membership::clone(&membership)
        })?;
    }
    draft.edit(invitation, |invitation| {
        invitation.state = InvitationState::Accepted
    })
}

/// As the system, in the invitation's organisation: lets in `person`, who must be the one invited.
pub fn accept(draft: &mut Draft, id: Id, person: Id, proof: (Proof, &Provenance)) -> Result<()> {
    let invitation = usable(draft.cx.directory, id, draft.now())?;
    admit(draft, invitation.org_id, person, Status::Active, proof)?;
    let now = draft.now();
    let offers = invitation.offers.iter().map(|access| &access.offer);
    for offer in offers.filter(|offer| offer.ends_at.is_none_or(|end| now < end)) {
        grants::give(
            draft,
            (HolderKind::Person, person),
            offer,
            None,
            Source::Manual,
        )?;
    }
    draft.edit(invitation.as_ref(), |invitation| {
        invitation.state = InvitationState::Accepted
    })
}

/// As the system: a plain member, whose address has been confirmed.
pub fn sign_up(draft: &mut Draft, edit: &PersonEdit) -> Result<Id> {
    let id = person::create(draft, edit, Status::Active)?;
    person::stamp_password(draft, id)?;
    Ok(id)
}
