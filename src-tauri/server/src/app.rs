//! The state that every handler shares.

use std::sync::Arc;

use rolebook_engine::Engine;
use tokio::sync::watch;

use crate::{config::Config, metrics::Metrics};

pub struct Shared {
    pub engine: Engine,
    pub config: Config,
    pub metrics: Metrics,
    /// Turns true at shutdown, which ends the event streams.
    pub stopping: watch::Receiver<bool>,
}

pub type App = Arc<Shared>;
