//! The outbox: mail and webhook deliveries are written with their change, then sent with retries.

pub(crate) mod mail;
pub mod webhooks;

use futures_util::future::join_all;
use rolebook_directory::{Approved, Context, Error, Id, Result, Time};
use rolebook_operations::{ById, Nothing, Page, Paging};
use rolebook_store::{Channel, Delivery, DeliveryState};
use schemars::JsonSchema;
use serde::Serialize;

pub(crate) use crate::request::side_effects::Mail;
use crate::{Call, Engine, history::log::id_cursor, request::install_key::InstallKey};

/// Seconds to wait after each failed attempt; about two days in all.
const BACK_OFF: [i64; 11] = [2, 5, 15, 60, 300, 1800, 3600, 7200, 21_600, 43_200, 86_400];
/// A claimed delivery is due again after this, should its process have died.
const LEASE_SECONDS: i64 = 120;
const AT_ONCE: usize = 8;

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

impl Engine {
    /// Makes one attempt at everything that is due.
    pub async fn deliver_due(&self) -> Result<()> {
        loop {
            let due = self
                .store
                .connect()
                .await?
                .due_deliveries(self.now(), AT_ONCE)
                .await?;
            if due.is_empty() {
                return Ok(());
            }
            join_all(due.iter().map(|delivery| self.attempt(delivery)))
                .await
                .into_iter()
                .collect::<Result<()>>()?;
        }
    }

    /// Whether a change made through this engine has put anything in the outbox since this was last
    /// asked.
    pub fn has_filled_outbox(&self) -> bool {
        futures_util::FutureExt::now_or_never(self.outbox_filled.notified()).is_some()
    }

    async fn attempt(&self, delivery: &Delivery) -> Result<()> {
        if !self
            .store
            .connect()
            .await?
            .claim(delivery, self.now().plus_seconds(LEASE_SECONDS))
            .await?
        {
            return Ok(());
        }
        let outcome = match delivery.channel {
            Channel::Mail => mail::deliver(self, delivery).await,
            Channel::Webhook => webhooks::deliver(self, delivery).await,
        };
        let wait = BACK_OFF.get(delivery.attempts as usize).filter(|_| {
            outcome
                .as_ref()
                .is_err_and(|error| error.code != rolebook_directory::Code::NotFound)
        });
        let state = match (&outcome, wait) {
            (Ok(_), _) => DeliveryState::Sent,
            (Err(_), Some(_)) => DeliveryState::Waiting,
            (Err(_), None) => DeliveryState::Failed,
        };
        tracing::info!(delivery = %delivery.id, channel = delivery.channel.word(), state = state.word(), "delivery attempted");
        let outcome = outcome
            .unwrap_or_else(|error| error.message)
            .replace('\0', "");
        self.store
            .connect()
            .await?
            .record_attempt(
                delivery.id,
                state,
                Some(&outcome),
                self.now().plus_seconds(wait.copied().unwrap_or(0)),
            )
            .await
    }
}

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
async fn page(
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
