//! Choosing a new password with a code that was mailed or that an admin handed over.

use rolebook_directory::{Draft, Error, Id, Result, Secret, records::Person};
use rolebook_operations::{
    Nothing, Who,
    people::{invitations, person},
};
use rolebook_store::Activity;
use schemars::JsonSchema;
use serde::Deserialize;

use super::{
    codes::{
        Handout, Payload, Purpose, Redeemed, dead, find_ticket, hand_out, mail_discreetly,
        personal, set_password, ticket,
    },
    provenance::prove_password,
    throttle::Throttle,
};
use crate::{Call, Changed, SideEffects, request::activity};

fn reset_handout(
    call: &Call,
    side_effects: &mut SideEffects,
    person: &Person,
    payload: &Payload,
    hours: i64,
) -> Result<Handout> {
    let expires_at = call.now.plus_seconds(hours * 3600);
    let lead = format!(
        "Choose a new password for Rolebook before {}:",
        expires_at.readable()
    );
    let (handout, hash) = hand_out(
        call,
        side_effects,
        Some(person.id),
        person.email.as_deref(),
        "Reset your Rolebook password".to_owned(),
        &lead,
    )?;
    side_effects.tickets.push(ticket(
        hash,
        Purpose::Reset,
        Some(person.id),
        payload,
        expires_at,
    )?);
    Ok(handout)
}

/// For someone signed in whose password has just ended as they joined `org`.
pub(super) fn replacement_code(
    call: &Call,
    side_effects: &mut SideEffects,
    person: &Person,
    org: Id,
) -> Result<Handout> {
    reset_handout(
        call,
        side_effects,
        person,
        &Payload {
            org: Some(org),
            ..Payload::default()
        },
        24,
    )
}

pub async fn reset_link(call: Call, input: Who) -> Result<Changed<Handout>> {
    call.change(|draft, side_effects| {
        let person = draft.person(person::find_for_credentials(&draft.view()?, &input.who)?.id)?;
        if !draft.directory().may_sign_in(person.id, call.now) {
            return Err(Error::refused(
                "This person is not active. Activate them first.",
            ));
        }
        side_effects.log = Some(Activity {
            subject_id: Some(person.id),
            ..call.activity(activity::RESET_LINK, call.actor.id(), "")?
        });
        reset_handout(
            &call,
            side_effects,
            &person,
            &Payload {
                org: call.org,
                issuer: call.actor.id(),
                ..Payload::default()
            },
            24,
        )
    })
    .await
}

#[derive(Deserialize, JsonSchema)]
pub struct Forgot {
    /// An e-mail address or username.
    login: String,
}

pub async fn forgot_password(call: Call, input: Forgot) -> Result<Nothing> {
    call.engine.key.require()?;
    mail_discreetly(&call, &input.login, |directory, side_effects| {
        // Someone who signs in through SSO alone must not get a way round their provider.
        let eligible = |person: &&std::sync::Arc<Person>| {
            let ended_by_joining = directory.tenants_of(person.id).count() > 1
                && directory.identities_of(person.id).next().is_none();
            (person.password_set_at.is_some() || ended_by_joining)
                && directory.may_sign_in(person.id, call.now)
        };
        directory
            .with_login(&input.login)
            .filter(eligible)
            .map_or(Ok(()), |person| {
                reset_handout(&call, side_effects, person, &Payload::default(), 1).map(drop)
            })
    })
    .await
}

#[derive(Deserialize, JsonSchema)]
pub struct Reset {
    /// The code, or its whole link.
    token: Secret,
    password: Secret,
}

pub async fn reset_password(call: Call, input: Reset) -> Result<Changed<Redeemed>> {
    let (ticket, payload) = find_ticket(&call, &input.token, &[Purpose::Reset]).await?;
    let id = ticket.person_id.ok_or_else(dead)?;
    let hash = call
        .engine
        .hasher
        .hash(&input.password, &personal(call.directory().person(id)))
        .await?;
    let plan = |draft: &mut Draft, side_effects: &mut SideEffects| {
        let (directory, now) = (draft.cx.directory, draft.now());
        if !directory.may_sign_in(id, now)
            || payload.org.is_some_and(|org| {
                !invitations::still_vouches(directory, org, payload.issuer, id, now)
            })
        {
            return Err(dead());
        }
        side_effects.uses_ticket = Some((ticket.hash, dead()));
        person::stamp_password(draft, id)?;
        // A link that an admin made was shown to that admin, and proves nothing of the address.
        if payload.org.is_none() {
            prove_password(side_effects, &draft.person(id)?);
        }
        set_password(draft, side_effects, id, hash)
    };
    let reset = call.as_system(None).change(plan).await?;
    Throttle::forgive_account(&call, id).await.map(|()| reset)
}
