//! Projects: the places in which roles are held.

use crate::{Id, Text, Time};

record! {
    Project {
        id: Id,
        org_id: Id,
        slug: Text,
        name: Text,
        owner_id: Id,
        archived: bool,
        /// The role that everyone who joins the organisation receives here.
        default_role: Option<Text>,
        created_at: Time,
        version: u64,
    }
}
