//! Sending what is due, and trying again later what fails.

use futures_util::future::join_all;
use rolebook_directory::Result;
use rolebook_store::{Channel, Delivery, DeliveryState};

use super::{mail, webhooks};
use crate::Engine;

/// Seconds to wait after each failed attempt; about two days in all.
const BACK_OFF: [i64; 11] = [2, 5, 15, 60, 300, 1800, 3600, 7200, 21_600, 43_200, 86_400];

/// A claimed delivery is due again after this, should its process have died.
const LEASE_SECONDS: i64 = 120;

const AT_ONCE: usize = 8;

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
