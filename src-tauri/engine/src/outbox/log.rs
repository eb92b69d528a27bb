//! The log of deliveries, and retrying one by hand.

use rolebook_directory::{Error, Id, OrgId, Result, Time, access::BuiltinPermission};
use rolebook_operations::{ById, Nothing, Page, Paging};
use rolebook_store::DeliveryState;
use schemars::JsonSchema;
use serde::Serialize;

use crate::{
    Call,
    paging::{id_cursor, page_by_id},
};

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Delivery")]
pub(crate) struct DeliveryView {
    id: Id,
    /// The recipient of a mail; null for a webhook.
    to: Option<String>,
    /// A mail's subject, or a webhook's event type.
    subject: String,
    state: DeliveryState,
    attempts: u64,
    /// What the last attempt came to.
    outcome: Option<String>,
    created_at: Time,
    next_attempt_at: Option<Time>,
}

/// A webhook's deliveries or, with none named, mail.
pub(super) async fn page(
    call: &Call,
    webhook: Option<Id>,
    org: Option<OrgId>,
    paging: &Paging,
) -> Result<Page<DeliveryView>> {
    let limit = paging.limit()?;
    let mut connection = call.engine.store.connect().await?;
    let before = id_cursor(paging)?;
    let (found, total) = connection
        .deliveries(webhook, org, before, limit + 1)
        .await?;
    let mut items = Vec::new();
    for delivery in found {
        let is_waiting = delivery.state == DeliveryState::Waiting;
        items.push(DeliveryView {
            id: delivery.id,
            to: webhook.is_none().then_some(delivery.target),
            subject: delivery.subject,
            state: delivery.state,
            attempts: delivery.attempts,
            outcome: delivery.outcome,
            created_at: delivery.created_at,
            next_attempt_at: is_waiting.then_some(delivery.next_at),
        });
    }
    Ok(page_by_id(items, total, limit, |item| item.id))
}

pub(crate) async fn retry(call: Call, input: ById) -> Result<Nothing> {
    let superadmin = call.cx().is_superadmin();
    if !superadmin {
        call.view()?.require(BuiltinPermission::SettingsManage)?;
    }
    let mut connection = call.engine.store.connect().await?;
    let delivery = match connection.delivery(input.id).await? {
        Some(delivery) if superadmin || delivery.org_id == call.org => delivery,
        _ => return Err(Error::not_found("The delivery", input.id)),
    };
    if delivery.state == DeliveryState::Sent {
        return Err(Error::conflict("This was delivered already."));
    }
    if !call.request.dry_run {
        connection
            .record_attempt(
                delivery.id,
                DeliveryState::Waiting,
                delivery.outcome.as_deref(),
                call.now,
            )
            .await?;
        call.engine.outbox_filled.notify_one();
    }
    Ok(Nothing {})
}
