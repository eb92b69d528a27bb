//! Joining without an invitation, where the install allows it.

use rolebook_directory::{Directory, Draft, Error, Id, OrgId, Result, text};
use rolebook_operations::{
    Nothing,
    people::{invitations, person::PersonEdit},
};
use schemars::JsonSchema;
use serde::Deserialize;

use super::{
    codes::{
        CodeMail, Payload, Purpose, Redeem, Redeemed, find_ticket, hand_out, invalid_code,
        mail_discreetly, set_password, ticket,
    },
    provenance::prove_password,
};
use crate::{Call, Changed, SideEffects, request::side_effects::Mail};

const SUBJECT: &str = "Confirm your Rolebook account";

#[derive(Deserialize, JsonSchema)]
pub struct SignUp {
    email: String,
    name: Option<String>,
}

fn sign_up_organisation(directory: &Directory) -> Result<OrgId> {
    if let Some(org) = directory.settings().sign_up_org_id
        && let Some(tenant) = directory.tenant(org)
        && !tenant.org.suspended
    {
        return Ok(org);
    }
    Err(Error::refused(
        "Sign-up is off. Ask an admin for an invitation.",
    ))
}

/// The password is chosen on confirming, so nobody can prepare an account at another's address.
pub async fn sign_up(call: Call, input: SignUp) -> Result<Nothing> {
    let org = sign_up_organisation(call.directory())?;
    let email = text::email(&input.email)?;
    let name = text::optional("name", input.name.as_deref().unwrap_or_default(), 200)?;
    let payload = Payload {
        email: Some(email.to_string()),
        name: name.map(String::from),
        org: Some(org),
        issuer: None,
    };
    mail_discreetly(&call, &email, |directory, side_effects| {
        if let Some(known) = directory.with_login(&email) {
            side_effects.mail.push(has_account_mail(&email, known.id));
            return Ok(());
        }
        let mail = CodeMail {
            person: None,
            to: Some(email.as_str()),
            subject: SUBJECT,
            lead: "Confirm your address and choose a password within a day:",
        };
        let code = hand_out(&call, side_effects, mail)?;
        let expires_at = call.now.plus_days(1);
        let ticket = ticket(code.hash, Purpose::SignUp, None, &payload, expires_at)?;
        side_effects.tickets.push(ticket);
        Ok(())
    })
    .await
}

fn has_account_mail(to: &str, person: Id) -> Mail {
    let body = "Someone asked to sign up with this address, which has an account already. If it \
                was you, sign in, or reset your password.\n";
    Mail {
        to: to.to_owned(),
        subject: SUBJECT.to_owned(),
        body: body.to_owned(),
        person: Some(person),
    }
}

pub async fn confirm_sign_up(call: Call, input: Redeem) -> Result<Changed<Redeemed>> {
    let ticket = find_ticket(&call, &input.token, &[Purpose::SignUp]).await?;
    let payload = ticket.payload;
    let personal = Vec::from_iter(payload.email.as_deref());
    let hash = call.engine.hasher.hash(&input.password, &personal).await?;
    let plan = |draft: &mut Draft, side_effects: &mut SideEffects| {
        if Some(sign_up_organisation(draft.cx.directory)?) != payload.org {
            return Err(invalid_code());
        }
        let email = payload.email.clone().ok_or_else(invalid_code)?;
        if draft.directory().with_login(&email).is_some() {
            return Err(invalid_code());
        }
        side_effects.uses_ticket = Some((ticket.hash, invalid_code()));
        let newcomer = PersonEdit {
            email: Some(email),
            name: input.name.or(payload.name.clone()),
            ..PersonEdit::default()
        };
        let id = invitations::sign_up(draft, &newcomer)?;
        prove_password(side_effects, &draft.person(id)?);
        set_password(draft, side_effects, id, hash)
    };
    call.as_system(payload.org).change(plan).await
}
