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
    mut mail: Vec<Mail>,
) -> Result<Vec<Delivery>> {
    mail.extend(mail::notices(cx, approved));
    let mut deliveries = webhooks::deliveries(cx, approved);
    let seed = u128::from_le_bytes(rolebook_store::random()?) >> 55;
    let id = |number: usize| Id::new(cx.now, seed + number as u128);
    deliveries
        .iter_mut()
        .enumerate()
        .for_each(|(number, delivery)| delivery.id = id(number));
    for Mail {
        to,
        subject,
        body,
        person,
    } in mail
    {
        let id = id(deliveries.len());
        // The text may hold a code that signs someone in.
        let body = key.seal(id, &body)?;
        deliveries.push(Delivery {
            id,
            channel: Channel::Mail,
            org_id: cx.org,
            person_id: person,
            target: to,
            subject,
            body,
            created_at: cx.now,
            ..Delivery::default()
        });
    }
    Ok(deliveries)
}
