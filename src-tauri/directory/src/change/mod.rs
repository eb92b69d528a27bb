//! Change sets: the before and after of each record that a command touches.

mod classify;
mod consequences;
mod draft;
mod group_places;
mod invited_access;
mod kind;
mod overwriting;
mod record_change;
mod rule_groups;
#[cfg(test)]
mod testing;
pub mod undo;
mod unique_names;
mod withdrawal;
mod write_set;

pub use classify::count_kinds;
pub use draft::Draft;
pub use kind::{ChangeCounts, ChangeKind};
pub use record_change::Change;
pub use withdrawal::Leftovers;
pub use write_set::WriteSet;
