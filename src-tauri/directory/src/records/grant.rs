//! Grants: who holds which role where.

use serde::{Deserialize, Serialize};

use super::record_type::{Placement, RecordType, Reference, UniqueName};
use crate::{Id, OrgId, ProjectId, SourceId, Text, Time};

string_enum! {
    HolderKind {
        Person = "person",
        Group = "group",
        Bot = "bot",
    }
}

string_enum! {
    /// How a grant came to be.
    #[schemars(rename = "Source")]
    GrantSource {
        Manual = "manual",
        Import = "import",
        Sso = "sso",
        Scim = "scim",
        Request = "request",
        Automatic = "automatic",
    }
}

record! {
    Grant {
        id: Id,
        org_id: OrgId,
        holder_kind: HolderKind,
        holder_id: Id,
        role: Text,
        /// Null for the whole organisation.
        project_id: Option<ProjectId>,
        ends_at: Option<Time>,
        reason: Option<Box<str>>,
        source: GrantSource,
        /// The source that gave it, and alone withdraws it. Null if an admin did.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        source_id: Option<SourceId>,
    }
}

impl RecordType for Grant {
    type Id = Id;

    const KEY_COLUMNS: &[&str] = &["id"];

    fn placement(&self) -> Placement {
        Placement::in_organisation(self.org_id, self.id)
            .about(self.holder_id)
            .related_to(self.project_id)
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        // Among the grants of one holder in one scope.
        Some(UniqueName {
            what: "A grant",
            field: "role",
            value: &self.role,
        })
    }

    fn references(&self) -> Vec<Reference> {
        let mut references = vec![match self.holder_kind {
            HolderKind::Person => Reference::Member(self.org_id, self.holder_id),
            HolderKind::Group | HolderKind::Bot => Reference::Row(self.org_id, self.holder_id),
        }];
        references.extend(Reference::role_on(self.org_id, &self.role, self.project_id));
        references.extend(
            self.source_id
                .map(|id| Reference::Row(self.org_id, id.into())),
        );
        references
    }
}

/// A role on a project, or on the whole organisation, that someone is to receive.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Offer {
    pub role: Text,
    pub project_id: Option<ProjectId>,
    pub ends_at: Option<Time>,
}
