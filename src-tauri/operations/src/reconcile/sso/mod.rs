//! SSO providers, and what a sign-in through one does to the directory.

mod providers;
mod sign_in;

pub use providers::{
    CALLBACK_PATH, Mapping, NamedProvider, Preset, ProviderView, SaveProvider, delete, list, save,
};
pub use sign_in::{Claims, sign_in};
