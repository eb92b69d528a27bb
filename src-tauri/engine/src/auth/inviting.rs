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
    codes::{CodeMail, Handout, NewCode, Redeem, Redeemed, hand_out, set_password},
    password_reset::replacement_code,
    passwords::hash_for,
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
    let person = draft.person(invitation.person_id)?;
    let organisation = &draft.tenant()?.org.name;
    let step = if invitation.existing_account {
        "Sign in and accept"
    } else {
        "Choose a password"
    };
    let lead = format!(
        "You are invited to {organisation} in Rolebook. {step} before {}:",
        draft.tenant()?.zone.readable(invitation.expires_at)
    );
    let subject = format!("Welcome to {organisation}");
    let mail = CodeMail {
        person: Some(person.id),
        to: person.email.as_deref(),
        subject: &subject,
        lead: &lead,
    };
    let NewCode { handout, hash } = hand_out(call, side_effects, mail)?;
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
        let mut handouts = Vec::new();
        for invitation in &made {
            handouts.push(send_invitation(call, draft, side_effects, invitation)?);
        }
        let view = draft.view_after()?;
        let mut invitations = Vec::new();
        for (invitation, handout) in made.iter().zip(handouts) {
            invitations.push(Issued {
                invitation: InvitationView::of(&view, invitation),
                handout,
            });
        }
        Ok(Invited { invitations })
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
    let hash = code_hash(token.expose());
    let mut connection = call.engine.store.connect().await?;
    let id = connection.secret_owner(secret::INVITATION, &hash).await?;
    let id = id.ok_or_else(invitations::dead)?;
    let invitation = invitations::usable(call.directory(), id, call.now)?;
    Ok(Invitation::clone(invitation))
}

/// Why an invitation is not usable is not told, since it may be someone else's.
fn find_own_invitation(call: &Call, me: Id, id: Option<Id>) -> Result<Invitation> {
    if let Some(id) = id
        && let Ok(invitation) = invitations::usable(call.directory(), id, call.now)
        && invitation.person_id == me
    {
        return Ok(Invitation::clone(invitation));
    }
    Err(Error::not_found("The invitation", id.unwrap_or_default()))
}

pub async fn redeem(call: Call, input: Redeem) -> Result<Changed<Redeemed>> {
    let invitation = find_invitation(&call, &input.token).await?;
    let hash = hash_for(&call, invitation.person_id, &input.password).await?;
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

/// If someone else may know the account's password, joining ends it, and this has a code for choosing a new one.
#[derive(Serialize, JsonSchema)]
pub struct Accepted {
    password_ended: bool,
    #[serde(flatten)]
    reset: Handout,
}

pub async fn accept(call: Call, input: Accept) -> Result<Changed<Accepted>> {
    let me = call.cx().signed_in_person()?.id;
    let invitation = match &input.token {
        Some(token) => find_invitation(&call, token).await?,
        None => find_own_invitation(&call, me, input.id)?,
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
        side_effects.author = Some(me);
        side_effects.is_anonymous = true;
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
