//! The demo: a made-up company with half a year of history, made through the real operations.

mod cast;
mod chapters;
mod staff;
mod story;

use std::{
    path::Path,
    sync::{
        Arc,
        atomic::{AtomicI64, Ordering},
    },
};

use rolebook_directory::{Error, Result, Time};

pub use self::cast::personas;
use self::story::Story;
use crate::{Engine, Location, Options, system_time};

/// Writes the demo to a file that does not exist yet.
pub async fn create(path: &Path) -> Result<()> {
    if path.exists() {
        return Err(Error::conflict(format!(
            "{} exists already. The demo needs a file of its own.",
            path.display()
        )));
    }
    let clock = Arc::new(AtomicI64::new(0));
    let shared = clock.clone();
    let options = Options {
        create: true,
        clock: Arc::new(move || Time::from_millis(shared.load(Ordering::Relaxed))),
        zone: Options::from_environment().zone,
        ..Options::default()
    };
    let story = Story {
        engine: Engine::open(Location::File(path.to_owned()), options).await?,
        clock,
        today: system_time(),
    };
    let outcome = story.tell().await;
    story.engine.close().await;
    outcome
}
