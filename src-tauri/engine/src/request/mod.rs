//! The path that every request takes: [`identify`] catches up with the database and finds the
//! caller, a [`call::Call`] reads, and [`change`] drafts, guards and commits.
//!
//! Nothing here imports a feature. Features take part through [`hooks`].

pub(crate) mod activity;
pub(crate) mod blocking;
pub(crate) mod call;
pub(crate) mod change;
pub(crate) mod clock;
mod due_work;
pub(crate) mod engine;
pub(crate) mod hooks;
pub(crate) mod idempotency;
pub(crate) mod identify;
pub(crate) mod install_key;
mod last_use;
pub mod limits;
pub(crate) mod options;
pub(crate) mod outcome;
pub(crate) mod password;
pub(crate) mod progress;
pub(crate) mod side_effects;
