//! Coming in: by an invitation, or by signing up.

use rolebook_directory::{
    Code, Draft, Error, Id, Result,
    records::{Invitation, InvitationState, InvitedAccess, Membership, Person, Status},
};

use crate::{
    access::grants,
    optional_text::edit_text,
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
    let name = name.filter(|name| !name.trim().is_empty());
    edit_text(&mut person.name, "name", name, 200)?;
    draft.put(person)?;
    complete(draft, invitation)?;
    person::stamp_password(draft, invitation.person_id)?;
    Ok(invitation.person_id)
}

/// Activates a new invitee, and closes their invitation.
pub(crate) fn complete(draft: &mut Draft, invitation: &Invitation) -> Result<()> {
    draft.put(Person {
        status: Status::Active,
        ..draft.person(invitation.person_id)?
    })?;
    if let Some(tenant) = draft.directory().tenant(invitation.org_id)
        && let Some(membership) = tenant.membership(invitation.person_id)
    {
        let active = Membership {
            status: Status::Active,
            ..Membership::clone(membership)
        };
        draft.put(active)?;
    }
    mark_accepted(draft, invitation)
}

fn mark_accepted(draft: &mut Draft, invitation: &Invitation) -> Result<()> {
    draft.edit(invitation, |invitation| {
        invitation.state = InvitationState::Accepted
    })
}

/// As the system, in the invitation's organisation: lets in `person`, who must be the one invited.
pub fn accept(draft: &mut Draft, id: Id, person: Id, proof: (Proof, &Provenance)) -> Result<()> {
    let now = draft.now();
    let invitation = usable(draft.cx.directory, id, now)?;
    admit(draft, invitation.org_id, person, Status::Active, proof)?;
    for InvitedAccess { offer, .. } in &invitation.offers {
        if offer.ends_at.is_none_or(|end| now < end) {
            grants::give_by_hand(draft, person, offer)?;
        }
    }
    mark_accepted(draft, invitation)
}

/// As the system: a plain member, whose address has been confirmed.
pub fn sign_up(draft: &mut Draft, edit: &PersonEdit) -> Result<Id> {
    let id = person::create(draft, edit, Status::Active)?;
    person::stamp_password(draft, id)?;
    Ok(id)
}
