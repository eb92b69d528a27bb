use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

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

record! {
    Project {
        id: Id,
        org_id: Id,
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

string_enum! {
    /// The lowest built-in project role that holds a permission.
    Level { Viewer = "viewer", Editor = "editor", Admin = "admin", }
}

record! {
    /// A permission that an application registered.
    Permission {
        id: Id,
        org_id: Id,
        name: Text,
        description: Option<Text>,
        level: Option<Level>,
        version: u64,
    }
}

record! {
    Role {
        id: Id,
        org_id: Id,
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
    /// A string, number or boolean, or a placeholder such as `${user.region}`; for `in`, a list of
    /// those.
    #[schemars(extend("type" = ["string", "number", "boolean", "array"]))]
    pub value: Value,
}

string_enum! {
    Operator { Equals = "equals", NotEquals = "not_equals", Contains = "contains", In = "in", }
}

string_enum! {
    HolderKind { Person = "person", Group = "group", Bot = "bot", }
}

string_enum! {
    /// How a grant came to be.
    Source { Manual = "manual", Import = "import", Sso = "sso", Scim = "scim", Request = "request", Automatic = "automatic", }
}

record! {
    Grant {
        id: Id,
        org_id: Id,
        holder_kind: HolderKind,
        holder_id: Id,
        role: Text,
        /// Null for the whole organisation.
        project_id: Option<Id>,
        ends_at: Option<Time>,
        reason: Option<Box<str>>,
        source: Source,
    }
}

/// A role on a project, or on the whole organisation, that someone is to receive.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Offer {
    pub role: Text,
    pub project_id: Option<Id>,
    pub ends_at: Option<Time>,
}
