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
