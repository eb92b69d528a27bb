//! Making the directory match what a file or a provider says, and writing it out again.
//!
//! Each way in only translates what it is told into a [`reconciler::Statement`].

pub mod apply;
pub mod export;
pub mod import;
pub mod reconciler;
pub mod sources;
pub mod sso;
