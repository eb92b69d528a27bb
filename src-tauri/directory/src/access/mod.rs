//! Who holds what: the catalogue, filters, decisions, and the difference that a change makes.

mod builtin;
mod catalogue;
mod coverage;
mod difference;
pub mod filter;
pub mod group_rule;
mod holding;
mod permission;
mod sign_in;
mod snapshot;
mod subject;

pub use builtin::*;
pub use catalogue::{Catalogue, CompiledRole, CompiledRule, Rank};
pub(crate) use coverage::{holds_as_much, holds_role};
pub use difference::{AccessDelta, difference};
pub use filter::Fields;
pub use holding::{Holding, Obstacle, Scope, Via};
pub use permission::{BUILTIN_PREFIX, BuiltinPermission, PermissionIndex, PermissionInfo};
pub use snapshot::{Snapshot, affected_by};
pub use subject::{HiddenFields, Subject};
