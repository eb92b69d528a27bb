//! Reading a file as a list of people, and giving back the rows that failed.

use std::collections::{BTreeMap, HashMap};

use rolebook_directory::Result;
use rolebook_operations::reconcile::{
    export::Sheet,
    import::{PeopleFile, Row as PersonRow, RowMessage},
};

use crate::{
    aliases::Target,
    columns::{ColumnMapping, Columns},
    read::{self, Table},
    row_reader::{ERROR_COLUMN, RowReader},
    values,
};

const MAX_ITEMS_PER_ROW: usize = 10_000;
const MAX_NAME_LENGTH: usize = 1000;

#[derive(Debug, Default)]
pub struct ReadOptions<'a> {
    /// From a header to what its column holds.
    pub map_column: BTreeMap<String, String>,
    pub encoding: Option<&'a str>,
}

/// How a file was understood.
pub struct Reading {
    pub format: &'static str,
    pub columns: Vec<ColumnMapping>,
    table: Table,
    secret: Vec<bool>,
}

pub fn read_people(bytes: &[u8], options: &ReadOptions) -> Result<(Reading, PeopleFile)> {
    let mut table = read::read(bytes, options.encoding, &options.map_column)?;
    let mut file = PeopleFile {
        groups: std::mem::take(&mut table.groups),
        notices: std::mem::take(&mut table.notices),
        ..PeopleFile::default()
    };
    let columns = Columns::of(&table, &options.map_column)?;
    let reader = RowReader::new(&table, &columns, &mut file.notices);
    for row in &table.rows {
        match reader.person(row) {
            Ok(Some(person)) => match excess_in(&person) {
                Some(message) => file.errors.push(RowMessage {
                    row: row.number,
                    message: message.to_owned(),
                }),
                None => file.rows.push(person),
            },
            Ok(None) => file.notices.push(RowMessage {
                row: row.number,
                message: "This row is not a person, and was skipped.".to_owned(),
            }),
            Err(message) => file.errors.push(RowMessage {
                row: row.number,
                message,
            }),
        }
    }
    let secret = columns
        .targets
        .iter()
        .map(|target| *target == Target::Secret)
        .collect();
    Ok((
        Reading {
            format: table.format,
            columns: columns.mappings(),
            secret,
            table,
        },
        file,
    ))
}

/// What a row has too much of. This is told before the import takes the write lock.
fn excess_in(row: &PersonRow) -> Option<&'static str> {
    let is_longer = |text: &str, max: usize| text.chars().nth(max).is_some();
    let places = row
        .access
        .iter()
        .flat_map(|entry| [Some(&entry.role), entry.project.as_ref()])
        .flatten();
    let edit = &row.person;
    let built_in = [
        &edit.email,
        &edit.username,
        &edit.name,
        &edit.phone,
        &edit.external_id,
    ]
    .into_iter()
    .flatten();
    if row.groups.len() > MAX_ITEMS_PER_ROW || row.access.len() > MAX_ITEMS_PER_ROW {
        Some("A row can have 10,000 groups and 10,000 roles at most.")
    } else if row
        .groups
        .iter()
        .chain(places)
        .chain(built_in)
        .chain(edit.fields.keys())
        .any(|name| is_longer(name, MAX_NAME_LENGTH))
    {
        Some("A name in this row is longer than 1,000 characters.")
    } else {
        None
    }
}

impl Reading {
    /// The rows with an error, each with its message, to be mended and imported again. Secrets are
    /// left out.
    pub fn failed_rows(&self, errors: &[RowMessage]) -> Sheet {
        let messages: HashMap<usize, &str> = errors
            .iter()
            .map(|error| (error.row, error.message.as_str()))
            .collect();
        let headers = &self.table.headers;
        let kept: Vec<usize> = (0..headers.len())
            .filter(|column| !self.secret[*column] && headers[*column] != ERROR_COLUMN)
            .collect();
        let mut sheet = Sheet::with_columns(
            kept.iter()
                .map(|column| headers[*column].as_str())
                .chain([ERROR_COLUMN]),
        );
        for (row, message) in self
            .table
            .rows
            .iter()
            .filter_map(|row| Some((row, messages.get(&row.number)?)))
        {
            // In a row whose cells have slipped, a password may stand in any column.
            let slipped = self.secret.contains(&true)
                && row.cells().any(|(column, _)| column >= headers.len());
            let first_secret = self
                .secret
                .iter()
                .position(|secret| *secret)
                .filter(|_| slipped)
                .unwrap_or(usize::MAX);
            let cell = |column: &usize| {
                row.cell(*column)
                    .filter(|cell| *column < first_secret && !values::looks_secret(cell))
                    .map(values::unescape)
                    .unwrap_or_default()
                    .to_owned()
            };
            sheet.rows.push(
                kept.iter()
                    .map(cell)
                    .chain([format!("Row {}: {message}", row.number)])
                    .collect(),
            );
        }
        sheet
    }
}
