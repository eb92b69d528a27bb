//! Registered permissions, custom roles and their rules.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{
    Level,
    record_type::{Placement, RecordType, Reference, UniqueName},
};
use crate::{Id, OrgId, Text};

record! {
    /// A permission that an application registered.
    Permission {
        id: Id,
        org_id: OrgId,
        name: Text,
        description: Option<Text>,
        level: Option<Level>,
        version: u64,
    }
}

impl RecordType for Permission {
    type Id = Id;

    const KEY_COLUMNS: &[&str] = &["id"];

    fn placement(&self) -> Placement {
        Placement::in_organisation(self.org_id, self.id)
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        Some(UniqueName {
            what: "A permission",
            field: "name",
            value: &self.name,
        })
    }

    fn references(&self) -> Vec<Reference> {
        Vec::new()
    }
}

record! {
    Role {
        id: Id,
        org_id: OrgId,
        /// Never changes: grants and other roles refer to it.
        slug: Text,
        name: Text,
        description: Option<Text>,
        notification_email: Option<Text>,
        inherits: Vec<Text>,
        rules: Vec<Rule>,
        may_assign: Vec<Text>,
        can_request: bool,
        can_approve: bool,
        approver_for: Vec<Text>,
        version: u64,
    }
}

impl RecordType for Role {
    type Id = Id;

    const KEY_COLUMNS: &[&str] = &["id"];

    fn placement(&self) -> Placement {
        Placement::in_organisation(self.org_id, self.id)
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        Some(UniqueName {
            what: "A role",
            field: "slug",
            value: &self.slug,
        })
    }

    fn references(&self) -> Vec<Reference> {
        let mut references = Vec::new();
        for slug in self
            .inherits
            .iter()
            .chain(&self.may_assign)
            .chain(&self.approver_for)
        {
            references.push(Reference::Role(self.org_id, slug.clone()));
        }
        for name in self.rules.iter().flat_map(|rule| &rule.allow) {
            references.push(Reference::Permission(self.org_id, name.into()));
        }
        references
    }
}

/// Allows permissions, optionally only on matching records, optionally with fields hidden.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Rule {
    pub allow: Vec<String>,
    /// All of these must hold.
    #[serde(default, rename = "where")]
    pub filter: Vec<Condition>,
    #[serde(default)]
    pub hide: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Condition {
    pub field: String,
    pub op: Operator,
    /// A string, number or boolean, or a placeholder such as `${user.region}`; for `in`, a list of those.
    #[schemars(extend("type" = ["string", "number", "boolean", "array"]))]
    pub value: Value,
}

string_enum! {
    Operator {
        Equals = "equals",
        NotEquals = "not_equals",
        Contains = "contains",
        In = "in",
    }
}
