//! The store: the directory's rows and their hash-chained history, on SQLite or PostgreSQL.
//!
//! It accepts changes only as [`rolebook_directory::Approved`], which only the guards can build.

mod activity;
mod chain;
mod column;
mod commit;
mod conditions;
mod copy;
mod credentials;
mod erasure;
mod errors;
mod format_2;
mod history;
mod history_counts;
mod load;
mod migrate;
mod open;
mod open_file;
mod outbox;
mod past;
mod retire;
mod rows;
mod sql;
mod verify;

pub use activity::{Activity, ActivityFilter};
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
pub use chain::{Authorship, MIGRATE, RESTORE};
pub use credentials::{SignIn, Ticket, secret};
pub use history::{Entry, EntryFilter, Head, RowFilter};
pub use migrate::{MIGRATIONS, Migration, Rewrite};
pub use open::{Location, Store};
pub use outbox::{Channel, Delivery, DeliveryState};
pub use past::PastChange;
use rolebook_directory::{Error, Result};
use sha2::{Digest, Sha256};
pub use sql::Connection;
pub use verify::{Checkpoint, Fault, FaultKind};

/// Reports how many of how many are done, and may stop the work by failing.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) -> Result<()> + Sync);

/// SHA-256 of the parts, each preceded by its length so that no two lists of parts run together
/// alike.
pub fn digest(parts: &[&str]) -> String {
    let mut hasher = Sha256::new();
    for part in parts {
        hasher.update((part.len() as u64).to_be_bytes());
        hasher.update(part);
    }
    URL_SAFE_NO_PAD.encode(hasher.finalize())
}

pub fn random<const N: usize>() -> Result<[u8; N]> {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).map_err(Error::internal)?;
    Ok(bytes)
}
