//! Organisations and their quotas.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Id, Text, Time};

string_enum! {
    /// What an organisation's screens call a project.
    ProjectWord { Project = "project", Site = "site", Environment = "environment", }
}

record! {
    Organisation {
        id: Id,
        slug: Text,
        name: Text,
        owner_id: Id,
        project_word: ProjectWord,
        admins_need_two_factor: bool,
        suspended: bool,
        quotas: Quotas,
        created_at: Time,
        version: u64,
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
