//! Every way of proving who one is.

pub(crate) mod codes;
pub(crate) mod devices;
pub(crate) mod email_change;
pub(crate) mod info;
pub(crate) mod inspect;
pub(crate) mod inviting;
pub(crate) mod oidc;
pub(crate) mod password_reset;
pub(crate) mod passwords;
pub(crate) mod provenance;
pub(crate) mod sign_in;
pub(crate) mod sign_up;
pub(crate) mod throttle;
pub(crate) mod tokens;
pub mod totp;

pub use passwords::JudgePassword;

pub use crate::request::identify::KEY_PREFIX;
