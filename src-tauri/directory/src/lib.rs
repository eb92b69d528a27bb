//! The directory: a pure in-memory model of who may do what, where, and why.
//!
//! It does no I/O and reads no clock. A command edits a [`Draft`], the guards judge the draft's
//! change set, and only they can build the [`Approved`] value that the store commits.

#[macro_use]
mod string_enum;

pub mod access;
mod change;
pub mod describe;
mod error;
#[cfg(test)]
mod fixture;
mod guards;
mod id;
mod model;
pub mod ops;
mod page;
pub mod records;
mod roster;
mod secret;
pub mod text;
mod time;
mod view;

pub use change::{Change, Draft, WriteSet, events, undo};
pub use error::{Code, Error, Result};
pub use guards::{Approved, may_set_credentials};
pub use id::Id;
pub use model::{Directory, HeldGrant, Loader, Tenant};
pub use page::{Page, Paging};
pub use secret::Secret;
pub use time::Time;
pub use view::{Actor, Context, Principal, Ref, View};

/// Short strings are stored inline, which matters with 100,000 people in memory.
pub type Text = compact_str::CompactString;
