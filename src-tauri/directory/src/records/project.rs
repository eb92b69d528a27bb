//! Projects: the scopes in which roles are held.

use super::record_type::{Placement, RecordType, Reference, UniqueName};
use crate::{Id, OrgId, ProjectId, Text, Time};

record! {
    Project {
        id: ProjectId,
        org_id: OrgId,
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

impl RecordType for Project {
    type Id = ProjectId;

    const KEY_COLUMNS: &[&str] = &["id"];

    fn placement(&self) -> Placement {
        Placement::in_organisation(self.org_id, self.id)
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        Some(UniqueName {
            what: "A project",
            field: "slug",
            value: &self.slug,
        })
    }

    fn references(&self) -> Vec<Reference> {
        let mut references = vec![Reference::Member(self.org_id, self.owner_id)];
        if let Some(role) = &self.default_role {
            references.push(Reference::Role(self.org_id, role.clone()));
        }
        references
    }
}
