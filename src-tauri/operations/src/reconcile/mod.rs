//! Making the directory match what a file or a provider says, and writing it out again.

pub mod apply;
pub mod export;
pub mod import;
pub mod sso;
