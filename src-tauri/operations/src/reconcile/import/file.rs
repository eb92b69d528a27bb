//! A list of people as a file gives it, whatever the file's format.

use rolebook_directory::{DateOrTime, records::Status};

use super::report::RowMessage;
use crate::{people::person::PersonEdit, reconcile::reconciler::WholeFields};

/// One person as a file describes them. What the file leaves empty is `None`, and erases nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Row {
    /// Its number as a spreadsheet or editor shows it.
    pub number: usize,
    pub person: PersonEdit,
    pub status: Option<Status>,
    /// The error says why its cell is no date.
    pub starts: Option<Result<DateOrTime, String>>,
    pub groups: Vec<String>,
    pub access: Vec<RowAccess>,
}

impl Row {
    /// Its address, username and external id.
    pub fn identifying_texts(&self) -> Vec<String> {
        let person = &self.person;
        [&person.email, &person.username, &person.external_id]
            .into_iter()
            .flatten()
            .cloned()
            .collect()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct RowAccess {
    /// A role's slug, or another system's word for one.
    pub role: String,
    pub project: Option<String>,
    /// The file says "the whole organisation" in so many words, and does not merely leave the
    /// project out.
    pub everywhere: bool,
    pub until: Option<DateOrTime>,
}

#[derive(Debug, Default)]
pub struct PeopleFile {
    pub rows: Vec<Row>,
    /// Groups that the file names, whether or not anyone is in them.
    pub groups: Vec<String>,
    /// Each of those that is in another, with that other one.
    pub nesting: Vec<(String, String)>,
    pub columns: FileColumns,
    /// The cells of each row that is among `errors`.
    pub unread: Vec<Vec<String>>,
    pub errors: Vec<RowMessage>,
    pub notices: Vec<RowMessage>,
}

/// What a file has a place for. Only there does an empty cell say that there is nothing.
#[derive(Debug, Default)]
pub struct FileColumns {
    pub fields: WholeFields,
    pub status: bool,
    pub groups: bool,
    pub access: bool,
}
