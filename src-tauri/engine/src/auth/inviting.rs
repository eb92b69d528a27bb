//! The codes of invitations: sending, redeeming and accepting them.

use rolebook_directory::{Draft, Error, Id, Result, Secret, records::Invitation};
use rolebook_operations::{
    ById,
    people::{
        invitations,
        invitations::{InvitationView, Invite},
        joining::Proof,
    },
};
use rolebook_store::secret;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{
    codes::{Handout, Redeem, Redeemed, hand_out, personal, set_password},
    password_reset::replacement_code,
    tokens::code_hash,
};
use crate::{Call, Changed, SideEffects};

#[derive(Serialize, JsonSchema)]
pub struct Issued {
    #[serde(flatten)]
    invitation: InvitationView,
    #[serde(flatten)]
    handout: Handout,
}

#[derive(Serialize, JsonSchema)]
pub struct Invited {
    invitations: Vec<Issued>,
}

pub(crate) fn send_invitation(
    call: &Call,
    draft: &Draft,
    side_effects: &mut SideEffects,
    invitation: &Invitation,
) -> Result<Handout> {
    let (person, organisation) = (
        draft.person(invitation.person_id)?,
        &draft.tenant()?.org.name,
    );
    let step = if invitation.existing_account {
        "Sign in and accept"
    } else {
        "Choose a password"
    };
    let lead = format!(
        "You are invited to {organisation} in Rolebook. {step} before {}:",
        invitation.expires_at.readable()
    );
    let (handout, hash) = hand_out(
        call,
        side_effects,
        Some(person.id),
        person.email.as_deref(),
        format!("Welcome to {organisation}"),
        &lead,
    )?;
    side_effects
        .secrets
        .push((invitation.id, secret::INVITATION, Some(hash)));
    Ok(handout)
}

async fn issue(
    call: &Call,
    plan: impl FnOnce(&mut Draft) -> Result<Vec<Invitation>> + Send,
) -> Result<Changed<Invited>> {
    call.change(|draft, side_effects| {
        let made = plan(draft)?;
        let handouts: Vec<Handout> = made
            .iter()
            .map(|invitation| send_invitation(call, draft, side_effects, invitation))
            .collect::<Result<_>>()?;
        let view = draft.view_after()?;
        let issued = made
            .iter()
            .zip(handouts)
            .map(|(invitation, handout)| Issued {
                invitation: InvitationView::of(&view, invitation),
                handout,
            });
        Ok(Invited {
            invitations: issued.collect(),
        })
    })
    .await
}

pub async fn invite(call: Call, input: Invite) -> Result<Changed<Invited>> {
    issue(&call, |draft| invitations::invite(draft, input)).await
}

pub async fn resend(call: Call, input: ById) -> Result<Changed<Invited>> {
    issue(&call, |draft| invitations::resend(draft, input)).await
}

pub(super) async fn find_invitation(call: &Call, token: &Secret) -> Result<Invitation> {
    let id = call
        .engine
        .store
        .connect()
        .await?
        .secret_owner(secret::INVITATION, &code_hash(token.expose()))
        .await?;
    Ok(Invitation::clone(invitations::usable(
        call.directory(),
        id.ok_or_else(invitations::dead)?,
        call.now,
    )?))
}

pub async fn redeem(call: Call, input: Redeem) -> Result<Changed<Redeemed>> {
    let invitation = find_invitation(&call, &input.token).await?;
    let hash = call
        .engine
        .hasher
        .hash(
            &input.password,
            &personal(call.directory().person(invitation.person_id)),
        )
        .await?;
    let plan = |draft: &mut Draft, side_effects: &mut SideEffects| {
        let id = invitations::redeem(draft, invitation.id, input.name.as_deref())?;
        set_password(draft, side_effects, id, hash)
    };
    call.as_system(Some(invitation.org_id)).change(plan).await
}

#[derive(Deserialize, JsonSchema)]
pub struct Accept {
    /// The invitation's code, which shows that the address is yours.
    token: Option<Secret>,
    /// Or its id, as "me" lists it, for an account whose address is proven already.
    id: Option<Id>,
}

/// If someone else may know the account's password, joining ends it, and this has a code for
/// choosing a new one.
#[derive(Serialize, JsonSchema)]
pub struct Accepted {
    password_ended: bool,
    #[serde(flatten)]
    reset: Handout,
}

pub async fn accept(call: Call, input: Accept) -> Result<Changed<Accepted>> {
    let me = call.cx().signed_in_person()?.id;
    let invitation = match (&input.token, input.id) {
        (Some(token), _) => find_invitation(&call, token).await?,
        (None, id) => {
            let mine = id
                .and_then(|id| invitations::usable(call.directory(), id, call.now).ok())
                .filter(|invitation| invitation.person_id == me);
            Invitation::clone(
                mine.ok_or_else(|| Error::not_found("The invitation", id.unwrap_or_default()))?,
            )
        }
    };
    if invitation.person_id != me || !invitation.existing_account {
        return Err(Error::refused(
            "This invitation is for someone else. Sign out to use it.",
        ));
    }
    // This sign-in has given the proof, and outlives those that joining ends.
    let system = Call {
        sign_in: call.sign_in,
        ..call.as_system(Some(invitation.org_id))
    };
    let mut change = system.open_change().await?;
    let provenance = change.provenance(Some(me)).await?;
    let proof = if input.token.is_some() {
        Proof::Code
    } else {
        Proof::Earlier
    };
    let plan = |draft: &mut Draft, side_effects: &mut SideEffects| {
        (side_effects.author, side_effects.is_anonymous) = (Some(me), true);
        invitations::accept(draft, invitation.id, me, (proof, &provenance))?;
        let person = draft.person(me)?;
        if provenance.password.is_none() || person.password_set_at.is_some() {
            return Ok(Accepted {
                password_ended: false,
                reset: Handout::default(),
            });
        }
        draft.warn(
            "Someone else may know your password, so it no longer works. Choose a new one with \
             the code, within a day.",
        );
        Ok(Accepted {
            password_ended: true,
            reset: replacement_code(&call, side_effects, &person, invitation.org_id)?,
        })
    };
    change.finish(plan).await
}
