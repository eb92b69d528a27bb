//! Work that no request asks for: scheduled offboardings, the outbox, "last used" times, pruning
//! and backups.

use std::{
    sync::{Arc, PoisonError},
    time::Duration,
};

use rolebook_directory::{Actor, Draft, Id, Result, Time};
use rolebook_operations::people::{invitations, offboarding};

use crate::{Call, Engine, Request, State, Via, backup};

const TICK: Duration = Duration::from_secs(1);
const TICKS_PER_FLUSH: u64 = 5;
const TICKS_PER_PRUNE: u64 = 300;
/// Soon after the start, but not in the way of the first screen.
const FIRST_PRUNE: u64 = 30;

type DueWork = fn(&mut Draft) -> Result<()>;

impl Engine {
    /// Carries out the offboardings and the ends of invitations that are due.
    pub(crate) async fn with_due_work_done(&self, state: Arc<State>, now: Time) -> Arc<State> {
        let mut due: Vec<(Id, &'static str, DueWork)> = Vec::new();
        for tenant in state.directory.tenants() {
            if tenant.ends_due(now).next().is_some() {
                due.push((tenant.id(), "user offboard", offboarding::carry_out_due));
            }
            if tenant.invitations_due(now).next().is_some() {
                due.push((tenant.id(), "invite expire", invitations::expire_due));
            }
        }
        for (org, operation, work) in &due {
            let (engine, request, state) =
                (self.clone(), Request::system(Via::Schedule), state.clone());
            let call = Call {
                engine,
                request,
                operation,
                state,
                actor: Actor::SYSTEM,
                org: Some(*org),
                now,
                sign_in: None,
                retry: None,
            };
            if let Err(error) = call.change(|draft, _| work(draft)).await {
                tracing::warn!(%error, operation, "could not carry out scheduled work");
            }
        }
        if due.is_empty() {
            state
        } else {
            self.last_state()
        }
    }

    pub(crate) fn note_use(&self, used: (Id, bool), at: Time) {
        self.uses
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(used, at);
    }

    /// Writes the "last used" times that have gathered. A key's is exact to the minute.
    pub async fn flush_uses(&self) -> Result<()> {
        let state = self.last_state();
        let uses = std::mem::take(&mut *self.uses.lock().unwrap_or_else(PoisonError::into_inner));
        let (keys, sign_ins): (Vec<_>, Vec<_>) =
            uses.into_iter().partition(|((_, is_key), _)| *is_key);
        let is_news = |(id, at): &(Id, Time)| {
            state
                .directory
                .last_used(*id)
                .is_none_or(|known| known.plus_seconds(60) <= *at)
        };
        let keys: Vec<_> = keys
            .into_iter()
            .map(|((id, _), at)| (id, at))
            .filter(is_news)
            .collect();
        if keys.is_empty() && sign_ins.is_empty() {
            return Ok(());
        }
        let _writing = self.writing.lock().await;
        let mut transaction = self.store.write().await?;
        if !keys.is_empty() {
            transaction.write_uses(&keys).await?;
        }
        for ((id, _), at) in sign_ins {
            transaction.touch_sign_in(id, at).await?;
        }
        transaction.finish().await
    }

    /// Runs for as long as a server or a window does.
    pub async fn run_background_jobs(self) {
        tokio::join!(self.run_maintenance(), self.run_deliveries());
    }

    async fn run_maintenance(&self) {
        for tick in 0.. {
            tokio::time::sleep(TICK).await;
            let tidied = async {
                self.with_due_work_done(self.state().await?, self.now())
                    .await;
                if tick % TICKS_PER_FLUSH == 0 {
                    self.flush_uses().await?;
                }
                if tick % TICKS_PER_PRUNE == FIRST_PRUNE {
                    self.maintain().await?;
                }
                Result::<()>::Ok(())
            };
            if let Err(error) = tidied.await {
                tracing::warn!(%error, "housekeeping failed");
            }
        }
    }

    /// Deletes what has expired and, for a file, makes the daily backup if it is due.
    pub async fn maintain(&self) -> Result<()> {
        self.store.connect().await?.prune(self.now()).await?;
        backup::sweep(self);
        backup::keep_daily(self).await
    }

    async fn run_deliveries(&self) {
        loop {
            if let Err(error) = self.deliver_due().await {
                tracing::debug!(%error, "the outbox could not be read");
            }
            let _ = tokio::time::timeout(TICK, self.outbox_filled.notified()).await;
        }
    }
}
