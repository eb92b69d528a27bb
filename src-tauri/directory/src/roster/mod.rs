//! The people list as flat arrays, so that searching, counting and paging 100,000 people is a short
//! sequential scan.
//!
//! A viewer with filters or hidden fields gets a roster of their own, built from what they may see
//! and nothing else. No search, sort or count can leak what is not in it.

mod build;
mod cache;
mod rows;

pub use build::listed;
pub(crate) use cache::RosterCache;
pub use rows::{PeopleCounts, RoleEntry, Roster, Row, Segment, SortKey};
