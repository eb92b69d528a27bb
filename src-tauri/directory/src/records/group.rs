//! Groups, and who is in them.

use crate::{Id, Text, Time};

record! {
    Group {
        id: Id,
        org_id: Id,
        name: Text,
        description: Option<Text>,
        external_id: Option<Text>,
        created_at: Time,
        version: u64,
    }
}

record! {
    GroupMember {
        person_id: Id,
        group_id: Id,
        org_id: Id,
    }
}
