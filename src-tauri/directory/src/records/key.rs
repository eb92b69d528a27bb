//! API keys.

use super::record_type::{Placement, RecordType, Reference, UniqueName};
use crate::{Id, OrgId, Text, Time};

record! {
    /// An API key. Its hash stays in the store.
    Key {
        id: Id,
        org_id: OrgId,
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

impl RecordType for Key {
    type Id = Id;

    const KEY_COLUMNS: &[&str] = &["id"];

    fn placement(&self) -> Placement {
        Placement::in_organisation(self.org_id, self.id).about(self.holder_id)
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        None
    }

    fn references(&self) -> Vec<Reference> {
        if self.revoked_at.is_some() {
            return Vec::new();
        }
        let mut references = vec![Reference::PersonOrBot(self.org_id, self.holder_id)];
        if let Some(role) = &self.role {
            references.push(Reference::Role(self.org_id, role.clone()));
        }
        references
    }
}

impl Key {
    pub fn is_live(&self, now: Time) -> bool {
        self.revoked_at.is_none() && self.expires_at.is_none_or(|end| now < end)
    }
}
