//! Every operation, once, in a file per subject. Its name, route and fields are public and keep
//! working in every later release.

mod access;
mod bots_and_keys;
mod files;
mod groups_and_projects;
mod history;
mod install;
mod oversight;
mod own_account;
mod people;
mod sign_in;
mod sources;

use super::operation::Operation;

/// In the order in which the API description lists them.
pub(super) fn all() -> Vec<Operation> {
    let subjects = [
        sign_in::operations(),
        own_account::operations(),
        people::operations(),
        groups_and_projects::operations(),
        access::operations(),
        bots_and_keys::operations(),
        oversight::operations(),
        history::operations(),
        files::operations(),
        sources::operations(),
        install::operations(),
    ];
    subjects.into_iter().flatten().collect()
}
