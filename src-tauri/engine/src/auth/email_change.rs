//! Changing one's own address, which waits for a code that is sent to the new one.

use rolebook_directory::{Draft, Error, Result, Secret, text};
use rolebook_operations::{Nothing, people::account};
use schemars::JsonSchema;
use serde::Deserialize;

use super::{
    codes::{Payload, Purpose, Token, dead, find_ticket, hand_out, mail_discreetly, ticket},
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
    let (me, email) = (call.cx().signed_in_person()?.id, text::email(&input.email)?);
    if call.directory().settings().mail.is_none() {
        return Err(Error::refused(
            "A new address is confirmed by mail, and this Rolebook sends none. Ask an admin to \
             change it.",
        ));
    }
    confirm_identity(&call, input.current_password.as_ref()).await?;
    call.engine.key.require()?;
    mail_discreetly(&call, &email, |directory, side_effects| {
        if directory
            .with_login(&email)
            .is_none_or(|holder| holder.id == me)
        {
            let (_, hash) = hand_out(
                &call,
                side_effects,
                Some(me),
                Some(&email),
                "Confirm your new address".to_owned(),
                "Confirm this address for your Rolebook account within a day:",
            )?;
            side_effects.tickets.push(ticket(
                hash,
                Purpose::Email,
                Some(me),
                &Payload {
                    email: Some(email.to_string()),
                    ..Payload::default()
                },
                call.now.plus_days(1),
            )?);
        }
        Ok(())
    })
    .await
}

pub async fn confirm_email(call: Call, input: Token) -> Result<Changed<Nothing>> {
    let (ticket, payload) = find_ticket(&call, &input.token, &[Purpose::Email]).await?;
    let (id, email) = ticket.person_id.zip(payload.email).ok_or_else(dead)?;
    let as_owner = Call {
        actor: rolebook_directory::Actor::person(id),
        ..call.clone()
    };
    let plan = |draft: &mut Draft, side_effects: &mut SideEffects| {
        (side_effects.uses_ticket, side_effects.is_anonymous) = (Some((ticket.hash, dead())), true);
        if let Some(old) = draft
            .person(id)?
            .email
            .filter(|_| draft.directory().settings().mail.is_some())
        {
            let body = "The address of your Rolebook account was changed. If that was not you, \
                        tell an admin at once.\n"
                .to_owned();
            side_effects.mail.push(Mail {
                to: old.into(),
                subject: "Your address was changed".to_owned(),
                body,
                person: Some(id),
            });
        }
        account::change_email(draft, &email).map(|()| Nothing {})
    };
    as_owner.change(plan).await
}
