//! SSO providers.

use serde::{Deserialize, Serialize};

use super::record_type::{Placement, RecordType, Reference, UniqueName};
use crate::{Id, OrgId, ProjectId, Text, Time};

record! {
    /// An OpenID Connect provider. Its client secret stays in the store.
    Provider {
        id: Id,
        slug: Text,
        name: Text,
        issuer: Text,
        client_id: Text,
        secret_set_at: Option<Time>,
        /// Scopes asked for besides openid, email and profile.
        scopes: Vec<Text>,
        /// The organisation that a first sign-in joins.
        org_id: OrgId,
        /// Verified addresses in these domains need no admin to activate them.
        activate_domains: Vec<Text>,
        groups_claim: Text,
        mappings: Vec<GroupMapping>,
        version: u64,
    }
}

impl RecordType for Provider {
    type Id = Id;

    const KEY_COLUMNS: &[&str] = &["id"];

    fn placement(&self) -> Placement {
        Placement::in_install(self.id)
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        Some(UniqueName {
            what: "A provider",
            field: "slug",
            value: &self.slug,
        })
    }

    fn references(&self) -> Vec<Reference> {
        let mut references = vec![Reference::Organisation(self.org_id)];
        for mapping in &self.mappings {
            references.extend(Reference::role_on(
                self.org_id,
                &mapping.role,
                mapping.project_id,
            ));
        }
        references
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GroupMapping {
    pub group: Text,
    pub role: Text,
    pub project_id: Option<ProjectId>,
}
