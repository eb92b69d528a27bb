//! The engine runs operations: it catches up with the database, finds out who is calling, lets the
//! directory decide, and has the store commit. The window, the CLI and the server all go through
//! it.

mod accounts;
pub mod auth;
mod background;
mod backup;
mod causes;
pub mod demo;
mod dispatch;
mod erasure;
mod files;
mod history;
mod live;
mod network;
mod open;
pub mod openapi;
pub mod outbox;
mod overview;
mod paging;
mod request;
pub mod table;

pub use accounts::log_unresolved;
pub use causes::{disk_fault, root_cause};
pub use files::File;
pub use live::LiveEvent;
pub use network::{http_client, install_tls};
pub use request::{
    blocking::blocking,
    call::{Call, Credential, Request, Via},
    clock::{Clock, system_time},
    engine::{Engine, State},
    limits,
    options::Options,
    outcome::Changed,
    progress::{Progress, ProgressReport},
    side_effects::SideEffects,
};
pub use rolebook_formats::MAX_BYTES;
pub use rolebook_store::{Location, random};

pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Programs with the same API version can talk to each other.
pub const API_VERSION: u32 = 1;
