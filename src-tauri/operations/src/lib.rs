//! What one can ask and do. Each operation here is pure: it has an input and a reply, and either
//! reads a [`rolebook_directory::View`] or edits a [`rolebook_directory::Draft`].
//!
//! The doc comments on inputs and replies become the API description and the CLI's help.

pub mod access;
mod action;
pub mod describe;
pub mod events;
mod inputs;
pub mod install;
mod optional_text;
pub mod oversight;
mod page;
pub mod people;
pub mod reconcile;

pub use action::Action;
pub use inputs::{ById, Listing, Nothing, Who};
pub use page::{Page, Paging};
