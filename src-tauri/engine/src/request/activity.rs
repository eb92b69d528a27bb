//! The kinds of entry in the log that is kept beside history.

pub const SIGN_IN: &str = "sign_in";
pub const FAILED_SIGN_IN: &str = "failed_sign_in";
pub const REFUSED: &str = "refused";
pub const RESET_LINK: &str = "reset_link";
pub const BACKUP: &str = "backup";
