//! How far long work has come, and cancelling it.

use std::sync::{
    Mutex, MutexGuard, PoisonError,
    atomic::{AtomicBool, Ordering},
};

use rolebook_directory::{Code, Error, Result};
use schemars::JsonSchema;
use serde::Serialize;

#[derive(Clone, Debug, Default, Serialize, JsonSchema)]
pub struct ProgressReport {
    /// Empty until the work reports anything.
    pub stage: &'static str,
    pub done: usize,
    /// 0 while it is not known.
    pub total: usize,
}

/// Shared between long work and whoever watches it, who may cancel it until it commits.
#[derive(Debug, Default)]
pub struct Progress {
    report: Mutex<ProgressReport>,
    cancelled: AtomicBool,
}

impl Progress {
    pub fn report(&self) -> ProgressReport {
        self.locked_report().clone()
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Ends once the work has been cancelled.
    pub async fn cancelled(&self) {
        while !self.is_cancelled() {
            tokio::time::sleep(std::time::Duration::from_millis(100)).await;
        }
    }

    fn locked_report(&self) -> MutexGuard<'_, ProgressReport> {
        self.report.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    /// Fails if the work has been cancelled.
    pub fn advance(&self, stage: &'static str, done: usize, total: usize) -> Result<()> {
        *self.locked_report() = ProgressReport { stage, done, total };
        if self.is_cancelled() {
            let message = "Cancelled. Nothing was changed.";
            return Err(Error::new(Code::Cancelled, message));
        }
        Ok(())
    }

    pub(crate) fn stage(&self, stage: &'static str) -> impl Fn(usize, usize) -> Result<()> + Sync {
        move |done, total| self.advance(stage, done, total)
    }
}
