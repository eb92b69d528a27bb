//! What an import did, or would do, and what it could not.

use rolebook_directory::{Code, Id, string_enum};
use schemars::JsonSchema;
use serde::Serialize;

use crate::{describe::FieldLine, reconcile::sources::questions::Doubt};

#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
pub struct RowMessage {
    /// The row as a spreadsheet numbers it; 0 if it concerns the whole file.
    pub row: usize,
    pub message: String,
}

impl RowMessage {
    pub fn new(row: usize, message: impl Into<String>) -> Self {
        Self {
            row,
            message: message.into(),
        }
    }

    pub fn about_file(message: impl Into<String>) -> Self {
        Self::new(0, message)
    }
}

string_enum! {
    RowOutcome { Created = "created", Updated = "updated", Left = "left", }
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct PlannedRow {
    /// 0 for someone who left.
    pub row: usize,
    pub label: String,
    pub email: Option<String>,
    pub outcome: RowOutcome,
    /// For someone who is updated: each field, group and role that changes.
    pub changes: Vec<FieldLine>,
}

/// Counts are of people.
#[derive(Debug, Default, Serialize, JsonSchema)]
#[schemars(rename = "ImportReport")]
pub struct Report {
    pub created: usize,
    pub updated: usize,
    pub unchanged: usize,
    /// Those whom a whole list no longer has, and who become inactive.
    pub left: usize,
    /// Rows with an error.
    pub skipped: usize,
    pub errors: Vec<RowMessage>,
    pub notices: Vec<RowMessage>,
    /// The rows among `errors` that wait for an answer: `same_person` or `someone_else`.
    pub questions: Vec<RowQuestion>,
    /// Why the import needs `over_limit`, if it does.
    pub over_limit: Option<String>,
    /// The first 1,000 each of those who are created, who are updated, and who left.
    pub people: Vec<PlannedRow>,
    /// The ids of all who are created, for inviting them.
    pub created_ids: Vec<Id>,
    pub groups_created: Vec<String>,
    pub projects_created: Vec<String>,
    /// Roles of another system. None gives anything until it is mapped.
    pub foreign_roles: Vec<ForeignRole>,
    /// For each of the errors that is a guard's, and not a mistake in the row, its code.
    #[serde(skip)]
    pub guard_refusals: Vec<Code>,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct ForeignRole {
    /// As the file writes it.
    pub name: String,
    pub people: usize,
    /// The nearest built-in role; "member" means nothing more.
    pub proposed: String,
    /// The confirmed mapping, if there is one.
    pub mapped_to: Option<String>,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct RowQuestion {
    pub row: usize,
    #[serde(flatten)]
    pub doubt: Doubt,
}
