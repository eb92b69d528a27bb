//! Decisions with their reasons, and the reverse questions: who can, and on which records.

mod decision;
mod list_filter;
mod reverse;

pub use decision::{Check, Decision, Path, Step, StepKind, check, explain};
pub use list_filter::{AskFilter, Clause, ResolvedCondition, ResolvedFilter, resolved_filter};
pub use reverse::{Able, WhoCan, who_can};
