//! Joining without an invitation, where the install allows it.

use rolebook_directory::{Directory, Draft, Error, Id, Result, text};
use rolebook_operations::{
    Nothing,
    people::{invitations, person::PersonEdit},
};
use schemars::JsonSchema;
use serde::Deserialize;

use super::{
    codes::{
        Payload, Purpose, Redeem, Redeemed, dead, find_ticket, hand_out, mail_discreetly,
        set_password, ticket,
    },
    provenance::prove_password,
};
use crate::{Call, Changed, SideEffects, request::side_effects::Mail};

#[derive(Deserialize, JsonSchema)]
pub struct SignUp {
    email: String,
    name: Option<String>,
}

fn sign_up_organisation(directory: &Directory) -> Result<Id> {
    let open = directory.settings().sign_up_org_id.filter(|org| {
        directory
            .tenant(*org)
            .is_some_and(|tenant| !tenant.org.suspended)
    });
    open.ok_or_else(|| Error::refused("Sign-up is off. Ask an admin for an invitation."))
}

/// The password is chosen on confirming, so nobody can prepare an account at another's address.
pub async fn sign_up(call: Call, input: SignUp) -> Result<Nothing> {
    let (org, email) = (
        sign_up_organisation(call.directory())?,
        text::email(&input.email)?,
    );
    let name =
        text::optional("name", input.name.as_deref().unwrap_or_default(), 200)?.map(String::from);
    mail_discreetly(&call, &email, |directory, side_effects| {
        let subject = "Confirm your Rolebook account".to_owned();
        if let Some(known) = directory.with_login(&email) {
            let body = "Someone asked to sign up with this address, which has an account already. \
                        If it was you, sign in, or reset your password.\n"
                .to_owned();
            side_effects.mail.push(Mail {
                to: email.to_string(),
                subject,
                body,
                person: Some(known.id),
            });
            return Ok(());
        }
        let (_, hash) = hand_out(
            &call,
            side_effects,
            None,
            Some(&email),
            subject,
            "Confirm your address and choose a password within a day:",
        )?;
        let payload = Payload {
            email: Some(email.to_string()),
            name,
            org: Some(org),
            issuer: None,
        };
        side_effects.tickets.push(ticket(
            hash,
            Purpose::SignUp,
            None,
            &payload,
            call.now.plus_days(1),
        )?);
        Ok(())
    })
    .await
}

pub async fn confirm_sign_up(call: Call, input: Redeem) -> Result<Changed<Redeemed>> {
    let (ticket, payload) = find_ticket(&call, &input.token, &[Purpose::SignUp]).await?;
    let hash = call
        .engine
        .hasher
        .hash(&input.password, &Vec::from_iter(payload.email.as_deref()))
        .await?;
    let plan = |draft: &mut Draft, side_effects: &mut SideEffects| {
        if Some(sign_up_organisation(draft.cx.directory)?) != payload.org
            || payload
                .email
                .as_ref()
                .is_none_or(|email| draft.directory().with_login(email).is_some())
        {
            return Err(dead());
        }
        side_effects.uses_ticket = Some((ticket.hash, dead()));
        let id = invitations::sign_up(
            draft,
            &PersonEdit {
                email: payload.email.clone(),
                name: input.name.or(payload.name.clone()),
                ..PersonEdit::default()
            },
        )?;
        prove_password(side_effects, &draft.person(id)?);
        set_password(draft, side_effects, id, hash)
    };
    call.as_system(payload.org).change(plan).await
}
