//! The desktop app's log: a file a day, two weeks of them.

use rolebook_directory::{Error, Result};
use tracing_appender::rolling::{RollingFileAppender, Rotation};
use tracing_subscriber::{filter::Targets, prelude::*};

const DAYS_KEPT: usize = 14;

pub fn start() -> Result<()> {
    let folder = crate::paths::log_folder()?;
    std::fs::create_dir_all(&folder).map_err(Error::internal)?;
    let files = RollingFileAppender::builder()
        .rotation(Rotation::DAILY)
        .filename_prefix("rolebook")
        .filename_suffix("log")
        .max_log_files(DAYS_KEPT);
    let layer = tracing_subscriber::fmt::layer()
        .with_ansi(false)
        .with_writer(files.build(folder).map_err(Error::internal)?);
    // Only Rolebook's own lines: they are written to hold no secret, and other crates' may.
    tracing_subscriber::registry()
        .with(layer)
        .with(Targets::new().with_target("rolebook", tracing::Level::INFO))
        .try_init()
        .map_err(Error::internal)
}
