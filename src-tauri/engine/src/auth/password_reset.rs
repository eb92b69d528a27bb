//! Choosing a new password with a code that was mailed or that an admin handed over.

use rolebook_directory::{Directory, Draft, Error, OrgId, Result, Secret, Time, records::Person};
use rolebook_operations::{
    Nothing, Who,
    people::{invitations, person},
};
use rolebook_store::Activity;
use schemars::JsonSchema;
use serde::Deserialize;

use super::{
    codes::{
        CodeMail, Handout, NewCode, Payload, Purpose, Redeemed, find_ticket, hand_out,
        invalid_code, mail_discreetly, set_password, ticket,
    },
    passwords::hash_for,
    provenance::prove_password,
    throttle::Throttle,
};
use crate::{Call, Changed, SideEffects, request::activity};

/// How long a code lasts that someone asked for by mail, and one that is handed over.
const HOURS_MAILED: i64 = 1;
const HOURS_HANDED_OVER: i64 = 24;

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
        expires_at.readable_in_utc()
    );
    let mail = CodeMail {
        person: Some(person.id),
        to: person.email.as_deref(),
        subject: "Reset your Rolebook password",
        lead: &lead,
    };
    let NewCode { handout, hash } = hand_out(call, side_effects, mail)?;
    let ticket = ticket(hash, Purpose::Reset, Some(person.id), payload, expires_at)?;
    side_effects.tickets.push(ticket);
    Ok(handout)
}

/// For someone signed in whose password has just ended as they joined `org`.
pub(super) fn replacement_code(
    call: &Call,
    side_effects: &mut SideEffects,
    person: &Person,
    org: OrgId,
) -> Result<Handout> {
    let payload = Payload {
        org: Some(org),
        ..Payload::default()
    };
    reset_handout(call, side_effects, person, &payload, HOURS_HANDED_OVER)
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
        let payload = Payload {
            org: call.org,
            issuer: call.actor.id(),
            ..Payload::default()
        };
        reset_handout(&call, side_effects, &person, &payload, HOURS_HANDED_OVER)
    })
    .await
}

#[derive(Deserialize, JsonSchema)]
pub struct Forgot {
    /// An e-mail address or username.
    login: String,
}

/// Someone who signs in through SSO alone must not get a way round their provider.
fn may_reset_by_mail(directory: &Directory, person: &Person, now: Time) -> bool {
    let ended_by_joining = directory.tenants_of(person.id).count() > 1
        && directory.identities_of(person.id).next().is_none();
    (person.password_set_at.is_some() || ended_by_joining) && directory.may_sign_in(person.id, now)
}

pub async fn forgot_password(call: Call, input: Forgot) -> Result<Nothing> {
    call.engine.key.require()?;
    mail_discreetly(&call, &input.login, |directory, side_effects| {
        if let Some(person) = directory.with_login(&input.login)
            && may_reset_by_mail(directory, person, call.now)
        {
            reset_handout(
                &call,
                side_effects,
                person,
                &Payload::default(),
                HOURS_MAILED,
            )?;
        }
        Ok(())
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
    let ticket = find_ticket(&call, &input.token, &[Purpose::Reset]).await?;
    let id = ticket.person_id.ok_or_else(invalid_code)?;
    let payload = ticket.payload;
    let hash = hash_for(&call, id, &input.password).await?;
    let plan = |draft: &mut Draft, side_effects: &mut SideEffects| {
        let directory = draft.cx.directory;
        let now = draft.now();
        if !directory.may_sign_in(id, now) {
            return Err(invalid_code());
        }
        if let Some(org) = payload.org
            && !invitations::still_vouches(directory, org, payload.issuer, id, now)
        {
            return Err(invalid_code());
        }
        side_effects.uses_ticket = Some((ticket.hash, invalid_code()));
        person::stamp_password(draft, id)?;
        // A link that an admin made was shown to that admin, and proves nothing of the address.
        if payload.org.is_none() {
            prove_password(side_effects, &draft.person(id)?);
        }
        set_password(draft, side_effects, id, hash)
    };
    let reset = call.as_system(None).change(plan).await?;
    Throttle::forgive_account(&call, id).await?;
    Ok(reset)
}
