//! Organisations, and the settings of the install.

pub mod organisations;
pub mod settings;
pub mod webhooks;
