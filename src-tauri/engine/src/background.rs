//! Work that no request asks for: due work, the outbox, "last used" times, pruning and backups.

use std::time::Duration;

use rolebook_directory::Result;

use crate::{Engine, backup};

const TICK: Duration = Duration::from_secs(1);
const TICKS_PER_FLUSH: u64 = 5;
const TICKS_PER_PRUNE: u64 = 300;
/// Soon after the start, but not in the way of the first screen.
const FIRST_PRUNE: u64 = 30;

impl Engine {
    /// Runs for as long as a server or a window does.
    pub async fn run_background_jobs(self) {
        tokio::join!(self.run_maintenance(), self.run_deliveries());
    }

    async fn run_maintenance(&self) {
        for tick in 0.. {
            tokio::time::sleep(TICK).await;
            if let Err(error) = self.maintenance_tick(tick).await {
                tracing::warn!(%error, "housekeeping failed");
            }
        }
    }

    async fn maintenance_tick(&self, tick: u64) -> Result<()> {
        let state = self.state().await?;
        self.with_due_work_done(state, self.now()).await;
        if tick.is_multiple_of(TICKS_PER_FLUSH) {
            self.flush_uses().await?;
        }
        if tick % TICKS_PER_PRUNE == FIRST_PRUNE {
            self.maintain().await?;
        }
        Ok(())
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
            // Timing out is no error: retries come due, and other processes fill the outbox too.
            let _ = tokio::time::timeout(TICK, self.outbox_filled.notified()).await;
        }
    }
}
