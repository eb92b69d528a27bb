//! Organisations and their quotas.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::record_type::{Placement, RecordType, Reference, UniqueName};
use crate::{Id, OrgId, Text, Time};

string_enum! {
    /// What an organisation's screens call a project.
    ProjectWord {
        Project = "project",
        Site = "site",
        Environment = "environment",
    }
}

record! {
    Organisation {
        id: OrgId,
        slug: Text,
        name: Text,
        owner_id: Id,
        project_word: ProjectWord,
        admins_need_two_factor: bool,
        suspended: bool,
        quotas: Quotas,
        created_at: Time,
        version: u64,
        /// An IANA name; null for UTC.
        time_zone: Option<Text>,
    }
}

impl RecordType for Organisation {
    type Id = OrgId;

    const KEY_COLUMNS: &[&str] = &["id"];

    fn placement(&self) -> Placement {
        Placement::in_organisation(self.id, self.id)
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        Some(UniqueName {
            what: "An organisation",
            field: "slug",
            value: &self.slug,
        })
    }

    fn references(&self) -> Vec<Reference> {
        vec![Reference::Member(self.id, self.owner_id)]
    }
}

/// Upper limits; null means none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Quotas {
    pub people: Option<usize>,
    pub projects: Option<usize>,
    pub keys: Option<usize>,
}

columns!(Json: Quotas);
