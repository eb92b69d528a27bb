//! The records in memory, with their indexes. A clone is a cheap snapshot.

mod directory;
mod holder_index;
mod id_set;
mod links;
mod loader;
mod namesakes;
mod nesting;
mod places;
mod shared_map;
mod table;
mod tables;
mod tenant;

pub use directory::Directory;
pub use holder_index::{HeldGrant, HolderIndex};
pub use loader::Loader;
pub use tenant::Tenant;
