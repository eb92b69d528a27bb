//! What a file of access as code can say.

use rolebook_directory::{
    DateOrTime,
    records::{Condition, Rule},
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::access::permissions::PermissionSpec;

/// A kind that is `None` is not managed by the file, so pruning leaves it alone.
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Spec {
    pub permission: Option<Vec<PermissionSpec>>,
    pub role: Option<Vec<RoleSpec>>,
    pub project: Option<Vec<ProjectSpec>>,
    pub group: Option<Vec<GroupSpec>>,
    pub grant: Option<Vec<GrantSpec>>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RoleSpec {
    pub slug: String,
    pub name: Option<String>,
    pub description: Option<String>,
    pub notification_email: Option<String>,
    pub inherits: Option<Vec<String>>,
    pub may_assign: Option<Vec<String>>,
    pub can_request: Option<bool>,
    pub can_approve: Option<bool>,
    pub approver_for: Option<Vec<String>>,
    pub rule: Option<Vec<Rule>>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ProjectSpec {
    pub slug: String,
    pub name: Option<String>,
    pub owner: Option<String>,
    pub default_role: Option<String>,
    pub archived: Option<bool>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct GroupSpec {
    pub name: String,
    pub description: Option<String>,
    /// Each is WHO, or group:NAME.
    pub members: Option<Vec<String>>,
    #[serde(rename = "where")]
    pub conditions: Option<Vec<Condition>>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct GrantSpec {
    pub to: String,
    pub role: String,
    pub project: Option<String>,
    pub until: Option<DateOrTime>,
    pub reason: Option<String>,
}
