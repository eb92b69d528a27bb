//! Changing one's own address, which waits for a code that is sent to the new one.

use rolebook_directory::{Actor, Draft, Error, Id, Result, Secret, text};
use rolebook_operations::{Nothing, people::account};
use schemars::JsonSchema;
use serde::Deserialize;

use super::{
    codes::{
        CodeMail, Payload, Purpose, Token, find_ticket, hand_out, invalid_code, mail_discreetly,
        ticket,
    },
    passwords::confirm_identity,
};
use crate::{Call, Changed, SideEffects, request::side_effects::Mail};

#[derive(Deserialize, JsonSchema)]
pub struct ChangeEmail {
    /// The new address. A code goes there, and the change waits for it.
    email: String,
    /// Needed by those who have a password.
    current_password: Option<Secret>,
}

pub async fn change_email(call: Call, input: ChangeEmail) -> Result<Nothing> {
    let me = call.cx().signed_in_person()?.id;
    let email = text::email(&input.email)?;
    if call.directory().settings().mail.is_none() {
        return Err(Error::refused(
            "A new address is confirmed by mail, and this Rolebook sends none. Ask an admin to \
             change it.",
        ));
    }
    confirm_identity(&call, input.current_password.as_ref()).await?;
    call.engine.key.require()?;
    mail_discreetly(&call, &email, |directory, side_effects| {
        if let Some(holder) = directory.with_login(&email)
            && holder.id != me
        {
            return Ok(());
        }
        let mail = CodeMail {
            person: Some(me),
            to: Some(email.as_str()),
            subject: "Confirm your new address",
            lead: "Confirm this address for your Rolebook account within a day:",
        };
        let code = hand_out(&call, side_effects, mail)?;
        let payload = Payload {
            email: Some(email.to_string()),
            ..Payload::default()
        };
        let expires_at = call.now.plus_days(1);
        let ticket = ticket(code.hash, Purpose::Email, Some(me), &payload, expires_at)?;
        side_effects.tickets.push(ticket);
        Ok(())
    })
    .await
}

pub async fn confirm_email(call: Call, input: Token) -> Result<Changed<Nothing>> {
    let ticket = find_ticket(&call, &input.token, &[Purpose::Email]).await?;
    let id = ticket.person_id.ok_or_else(invalid_code)?;
    let email = ticket.payload.email.ok_or_else(invalid_code)?;
    let as_owner = Call {
        actor: Actor::person(id),
        ..call.clone()
    };
    let plan = |draft: &mut Draft, side_effects: &mut SideEffects| {
        side_effects.uses_ticket = Some((ticket.hash, invalid_code()));
        side_effects.is_anonymous = true;
        if let Some(old) = draft.person(id)?.email
            && draft.directory().settings().mail.is_some()
        {
            side_effects.mail.push(address_changed_mail(&old, id));
        }
        account::change_email(draft, &email)?;
        Ok(Nothing {})
    };
    as_owner.change(plan).await
}

fn address_changed_mail(to: &str, person: Id) -> Mail {
    let body = "The address of your Rolebook account was changed. If that was not you, tell an \
                admin at once.\n";
    Mail {
        to: to.to_owned(),
        subject: "Your address was changed".to_owned(),
        body: body.to_owned(),
        person: Some(person),
    }
}
