//! The engine runs operations: it catches up with the database, finds out who is calling, lets the
//! directory decide, and has the store commit. The window, the CLI and the server all go through
//! it.

mod accounts;
pub mod auth;
mod background;
mod backup;
mod call;
mod change;
mod clock;
pub mod demo;
mod erasure;
mod files;
mod history;
mod install_key;
mod live;
pub mod openapi;
pub mod outbox;
mod overview;
mod progress;
mod state;
pub mod table;

pub use accounts::log_unresolved;
pub use call::{Call, Credential, Request, Via};
pub use change::{Changed, SideEffects};
pub use clock::{Clock, system_time};
pub use files::File;
pub use live::LiveEvent;
pub use progress::{Progress, ProgressReport};
pub use rolebook_formats::MAX_BYTES;
pub use rolebook_store::{Location, random};
pub use state::{Engine, Options, State};

pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Programs with the same API version can talk to each other.
pub const API_VERSION: u32 = 1;

/// Chooses the cryptography for every TLS client and server of this process.
#[allow(
    deprecated,
    reason = "ring builds on every platform without CMake or NASM; its successor does not"
)]
pub fn install_tls() {
    // Fails only when a provider is installed already.
    let _ = rustls::crypto::ring::default_provider().install_default();
}

/// An HTTP client that trusts the system's roots and follows no redirect, so no secret travels to
/// another host.
pub fn http_client() -> reqwest::ClientBuilder {
    install_tls();
    reqwest::Client::builder()
        .redirect(reqwest::redirect::Policy::none())
        .user_agent(format!("Rolebook/{VERSION} ({})", std::env::consts::OS))
        .connect_timeout(std::time::Duration::from_secs(10))
}

/// The innermost cause of an error, which is the one that says what happened.
pub fn root_cause(error: &(dyn std::error::Error + 'static)) -> String {
    std::iter::successors(Some(error), |error| error.source())
        .last()
        .map(ToString::to_string)
        .unwrap_or_default()
}

/// Why a file could not be read or written, in plain words.
pub fn disk_fault(cause: &std::io::Error) -> String {
    match cause.kind() {
        std::io::ErrorKind::StorageFull => "the disk is full".to_owned(),
        std::io::ErrorKind::NotFound => "its folder does not exist".to_owned(),
        kind => kind.to_string(),
    }
}

/// Runs long work without stalling the other tasks of this thread.
pub fn blocking<T>(work: impl FnOnce() -> T) -> T {
    match tokio::runtime::Handle::try_current().map(|runtime| runtime.runtime_flavor()) {
        Ok(tokio::runtime::RuntimeFlavor::MultiThread) => tokio::task::block_in_place(work),
        _ => work(),
    }
}
