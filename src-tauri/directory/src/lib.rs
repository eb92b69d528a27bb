//! The directory: a pure in-memory model of who may do what, where, and why.
//!
//! It does no I/O and reads no clock. A command edits a [`Draft`], the guards judge the draft's
//! change set, and only they can build the [`Approved`] value that the store commits.

#[macro_use]
mod string_enum;

pub mod access;
mod change;
mod error;
#[cfg(test)]
mod fixture;
pub mod guards;
mod id;
mod model;
pub mod records;
pub mod roster;
mod secret;
pub mod text;
mod time;
pub mod view;
mod zone;

pub use change::{Change, ChangeCounts, ChangeKind, Draft, Leftovers, WriteSet, count_kinds, undo};
pub use error::{Code, Error, Result};
pub use guards::{Approved, may_set_credentials};
pub use id::{Id, OrgId, ProjectId, SignInId, SourceId, TypedId};
pub use model::{Directory, HeldGrant, Loader, Tenant};
pub use secret::Secret;
pub use time::Time;
pub use view::{Actor, Context, Principal, Ref, View, can_request, label_without};
pub use zone::{DateOrTime, Zone};

/// Short strings are stored inline, which matters with 100,000 people in memory.
pub type Text = compact_str::CompactString;
