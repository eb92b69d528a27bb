//! Backups: on request, daily, and before every migration and restore.

mod archive;
mod automatic;
mod disk;
mod preview;
mod restore;
mod scratch;
mod sealed;
mod take;

pub(crate) use self::{
    automatic::{automatic_count, keep, keep_daily, list, replace},
    restore::restore,
    scratch::sweep,
    take::backup,
};
