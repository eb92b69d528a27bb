//! The log of deliveries, and retrying one by hand.

use rolebook_directory::{Error, Id, Result, Time};
use rolebook_operations::{ById, Nothing, Page, Paging};
use rolebook_store::{Delivery, DeliveryState};
use schemars::JsonSchema;
use serde::Serialize;

use crate::{Call, history::log::id_cursor};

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
    org: Option<Id>,
    paging: &Paging,
) -> Result<Page<DeliveryView>> {
    let limit = paging.limit()?;
    let (mut found, total) = call
        .engine
        .store
        .connect()
        .await?
        .deliveries(webhook, org, id_cursor(paging)?, limit + 1)
        .await?;
    let next = (found.len() > limit).then(|| Paging::cursor_for(&found[limit - 1].id.to_string()));
    found.truncate(limit);
    let render = |Delivery {
                      id,
                      target,
                      subject,
                      state,
                      attempts,
                      outcome,
                      created_at,
                      next_at,
                      ..
                  }| {
        let (to, next_attempt_at) = (
            webhook.is_none().then_some(target),
            (state == DeliveryState::Waiting).then_some(next_at),
        );
        DeliveryView {
            id,
            to,
            subject,
            state,
            attempts,
            outcome,
            created_at,
            next_attempt_at,
        }
    };
    Ok(Page {
        items: found.into_iter().map(render).collect(),
        total,
        next,
    })
}

pub(crate) async fn retry(call: Call, input: ById) -> Result<Nothing> {
    let superadmin = call.cx().is_superadmin();
    if !superadmin {
        call.view()?
            .require(rolebook_directory::access::BuiltinPermission::SettingsManage)?;
    }
    let mut connection = call.engine.store.connect().await?;
    let delivery = connection
        .delivery(input.id)
        .await?
        .filter(|delivery| superadmin || delivery.org_id == call.org);
    let delivery = delivery.ok_or_else(|| Error::not_found("The delivery", input.id))?;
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
