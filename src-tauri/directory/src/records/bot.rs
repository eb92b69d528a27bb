//! Bots: holders of roles that are not people.

use crate::{Id, Text, Time};

record! {
    Bot {
        id: Id,
        org_id: Id,
        name: Text,
        description: Option<Text>,
        suspended: bool,
        created_at: Time,
        version: u64,
    }
}
