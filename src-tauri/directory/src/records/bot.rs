//! Bots: holders of roles that are not people.

use super::record_type::{Placement, RecordType, Reference, UniqueName};
use crate::{Id, OrgId, Text, Time};

record! {
    Bot {
        id: Id,
        org_id: OrgId,
        name: Text,
        description: Option<Text>,
        suspended: bool,
        created_at: Time,
        version: u64,
    }
}

impl RecordType for Bot {
    type Id = Id;

    const KEY_COLUMNS: &[&str] = &["id"];

    fn placement(&self) -> Placement {
        Placement::in_organisation(self.org_id, self.id)
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        Some(UniqueName {
            what: "A bot",
            field: "name",
            value: &self.name,
        })
    }

    fn references(&self) -> Vec<Reference> {
        Vec::new()
    }
}
