//! API keys.

use crate::{Id, Text, Time};

record! {
    /// An API key. Its hash stays in the store.
    Key {
        id: Id,
        org_id: Id,
        holder_id: Id,
        name: Text,
        /// The key's first characters, by which its owner recognises it.
        prefix: Text,
        /// The key does only what both its holder and this role may.
        role: Option<Text>,
        created_at: Time,
        expires_at: Option<Time>,
        revoked_at: Option<Time>,
    }
}

impl Key {
    pub fn is_live(&self, now: Time) -> bool {
        self.revoked_at.is_none() && self.expires_at.is_none_or(|end| now < end)
    }
}
