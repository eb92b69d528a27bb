//! Sources, their links and their questions, as admins manage them.

mod finding;
pub mod links;
mod listing;
pub mod questions;

pub use finding::{
    external_id_for_client, named_file, of_client, of_provider, require_clients_own,
};
pub(crate) use listing::leftovers;
pub use listing::{DeleteSource, SourceView, delete, list};
