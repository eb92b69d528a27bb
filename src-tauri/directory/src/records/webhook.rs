//! Webhooks.

use crate::{Id, Text, Time};

string_enum! {
    Topic { People = "people", Access = "access", Requests = "requests", }
}

record! {
    /// Its signing secret stays in the store.
    Webhook {
        id: Id,
        org_id: Id,
        url: Text,
        description: Option<Text>,
        topics: Vec<Topic>,
        paused: bool,
        secret_set_at: Time,
        version: u64,
    }
}
