//! The outbox: mail and webhook deliveries are written with their change, then sent with retries.

pub(crate) mod log;
pub(crate) mod mail;
mod sending;
pub mod webhooks;

use rolebook_directory::{Approved, Context, Id, Result};
use rolebook_store::{Channel, Delivery};

use crate::request::{install_key::InstallKey, side_effects::Mail};

/// Everything that a change causes to be sent.
pub(crate) fn deliveries_for(
    key: &InstallKey,
    cx: Context,
    approved: &Approved,
    mut mails: Vec<Mail>,
) -> Result<Vec<Delivery>> {
    mails.extend(mail::notices(cx, approved));
    let mut deliveries = webhooks::deliveries(cx, approved);
    for mail in mails {
        deliveries.push(Delivery {
            channel: Channel::Mail,
            org_id: cx.org,
            person_id: mail.person,
            target: mail.to,
            subject: mail.subject,
            body: mail.body,
            created_at: cx.now,
            ..Delivery::default()
        });
    }
    // The ids count up from a random start, which keeps one change's deliveries in order.
    let seed = u128::from_le_bytes(rolebook_store::random()?) >> 55;
    for (number, delivery) in deliveries.iter_mut().enumerate() {
        delivery.id = Id::new(cx.now, seed + number as u128);
        if matches!(delivery.channel, Channel::Mail) {
            // The text may hold a code that signs someone in.
            delivery.body = key.seal(delivery.id, &delivery.body)?;
        }
    }
    Ok(deliveries)
}
