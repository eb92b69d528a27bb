//! Sending what is due, and trying again later what fails.

use futures_util::{FutureExt, future::join_all};
use rolebook_directory::{Code, Error, Result};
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
            let attempts = join_all(due.iter().map(|delivery| self.attempt(delivery)));
            for recorded in attempts.await {
                recorded?;
            }
        }
    }

    /// Whether a change made through this engine has put anything in the outbox since this was last
    /// asked.
    pub fn has_filled_outbox(&self) -> bool {
        self.outbox_filled.notified().now_or_never().is_some()
    }

    /// Fails only if the database does. A failure to send is recorded with the delivery.
    async fn attempt(&self, delivery: &Delivery) -> Result<()> {
        if !self.claim(delivery).await? {
            return Ok(());
        }
        let sent = match delivery.channel {
            Channel::Mail => mail::deliver(self, delivery).await,
            Channel::Webhook => webhooks::deliver(self, delivery).await,
        };
        let (state, wait, outcome) = match sent {
            Ok(answer) => (DeliveryState::Sent, 0, answer),
            Err(error) => match wait_before_retry(delivery, &error) {
                Some(wait) => (DeliveryState::Waiting, wait, error.message),
                None => (DeliveryState::Failed, 0, error.message),
            },
        };
        tracing::info!(
            delivery = %delivery.id,
            channel = delivery.channel.word(),
            state = state.word(),
            "delivery attempted"
        );
        // PostgreSQL's text cannot hold a NUL, and the other side chose these words.
        let outcome = outcome.replace('\0', "");
        let mut connection = self.store.connect().await?;
        let next_at = self.now().plus_seconds(wait);
        connection
            .record_attempt(delivery.id, state, Some(&outcome), next_at)
            .await
    }

    /// False if another process got there first.
    async fn claim(&self, delivery: &Delivery) -> Result<bool> {
        let mut connection = self.store.connect().await?;
        let lease_ends = self.now().plus_seconds(LEASE_SECONDS);
        connection.claim(delivery, lease_ends).await
    }
}

/// In seconds. `None` when the attempts are used up, or the webhook is gone.
fn wait_before_retry(delivery: &Delivery, error: &Error) -> Option<i64> {
    if error.code == Code::NotFound {
        return None;
    }
    BACK_OFF.get(delivery.attempts as usize).copied()
}
