//! Reading a file as a list of people, and giving back the rows that failed.

use std::collections::{BTreeMap, HashMap};

use rolebook_directory::Result;
use rolebook_operations::reconcile::{
    export::Sheet,
    import::{FileColumns, PeopleFile, Row as PersonRow, RowMessage},
    reconciler::WholeFields,
};

use crate::{
    aliases::Target,
    columns::{ColumnMapping, Columns},
    read::{self, Row, Table},
    row_reader::{ERROR_COLUMN, MAX_ITEMS_PER_ROW, RowReader},
    values,
};

const MAX_NAME_LENGTH: usize = 1000;
const CUT_SHORT: &str = "The file ends in the middle of this row, so it seems to be cut off. \
                         If it is whole, end it with a line break.";

#[derive(Debug, Default)]
pub struct ReadOptions<'a> {
    /// From a header to what its column holds.
    pub map_column: BTreeMap<String, String>,
    /// The same from earlier imports. Those for columns that this file lacks are passed over.
    pub remembered_columns: BTreeMap<String, String>,
    pub encoding: Option<&'a str>,
    /// An empty cell withdraws a value, as a named source's does, so a missing one is an error.
    pub withdraws: bool,
}

/// How a file was understood.
pub struct Reading {
    pub format: &'static str,
    pub columns: Vec<ColumnMapping>,
    table: Table,
    secret: Vec<bool>,
}

pub fn read_people(bytes: &[u8], options: &ReadOptions) -> Result<(Reading, PeopleFile)> {
    let mut mapped = options.remembered_columns.clone();
    mapped.extend(options.map_column.clone());
    let mut table = read::read(bytes, options.encoding, &mapped)?;
    let mut file = PeopleFile {
        groups: std::mem::take(&mut table.groups),
        nesting: std::mem::take(&mut table.nesting),
        notices: std::mem::take(&mut table.notices),
        ..PeopleFile::default()
    };
    let columns = Columns::of(&table, &options.remembered_columns, &options.map_column)?;
    file.columns = places_in(&table, &columns);
    let reader = RowReader::new(&table, &columns, &mut file.notices);
    for row in &table.rows {
        let number = row.number;
        if row.is_cut_short && options.withdraws {
            file.errors.push(RowMessage::new(number, CUT_SHORT));
            // Any of its cells may be the beginning of another, so none says whose row it is.
            file.unread.push(Vec::new());
            continue;
        }
        let errors = file.errors.len();
        match reader.person(row) {
            Ok(Some(person)) => match excess_in(&person) {
                Some(message) => file.errors.push(RowMessage::new(number, message)),
                None => file.rows.push(person),
            },
            Ok(None) => {
                let message = "This row is not a person, and was skipped.";
                file.notices.push(RowMessage::new(number, message));
            }
            Err(message) => file.errors.push(RowMessage::new(number, message)),
        }
        if file.errors.len() > errors {
            file.unread.push(
                row.cells()
                    .map(|(_, cell)| values::unescape(cell).to_owned())
                    .collect(),
            );
        }
    }
    let reading = Reading {
        format: table.format,
        columns: columns.mappings(),
        secret: columns
            .targets
            .iter()
            .map(|target| *target == Target::Secret)
            .collect(),
        table,
    };
    Ok((reading, file))
}

/// A file of records has a place for everything, even where none of them has it.
fn places_in(table: &Table, columns: &Columns) -> FileColumns {
    use Target::*;
    if table.exact_lists {
        return FileColumns {
            fields: WholeFields::All,
            status: true,
            groups: true,
            access: true,
        };
    }
    let mut places = FileColumns::default();
    let mut fields = Vec::new();
    for target in &columns.targets {
        match target {
            Name => fields.push("name"),
            Phone => fields.push("phone"),
            FirstName => fields.push("first_name"),
            LastName => fields.push("last_name"),
            Custom(key) => fields.push(key),
            Status | Enabled | Blocked | AccountControl => places.status = true,
            Groups => places.groups = true,
            Access | Role | RoleFlag | Projects => places.access = true,
            Email | Username | Login | ExternalId | ObjectClass | Until | Secret | Ignore => {}
        }
    }
    places.fields = WholeFields::These(fields.into_iter().map(str::to_owned).collect());
    places
}

/// What a row has too much of. This is told before the import takes the write lock.
fn excess_in(row: &PersonRow) -> Option<&'static str> {
    if row.groups.len() > MAX_ITEMS_PER_ROW || row.access.len() > MAX_ITEMS_PER_ROW {
        return Some("A row can have 10,000 groups and 10,000 roles at most.");
    }
    let edit = &row.person;
    let built_in = [
        &edit.email,
        &edit.username,
        &edit.name,
        &edit.phone,
        &edit.external_id,
    ];
    let roles = row.access.iter().map(|entry| &entry.role);
    let projects = row.access.iter().filter_map(|entry| entry.project.as_ref());
    let mut names = row
        .groups
        .iter()
        .chain(roles)
        .chain(projects)
        .chain(built_in.into_iter().flatten())
        .chain(edit.fields.keys());
    if names.any(|name| name.chars().nth(MAX_NAME_LENGTH).is_some()) {
        return Some("A name in this row is longer than 1,000 characters.");
    }
    None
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
        for row in &self.table.rows {
            let Some(message) = messages.get(&row.number) else {
                continue;
            };
            let mut cells = self.cells_without_secrets(row, &kept);
            cells.push(format!("Row {}: {message}", row.number));
            sheet.rows.push(cells);
        }
        sheet
    }

    fn cells_without_secrets(&self, row: &Row, columns: &[usize]) -> Vec<String> {
        // In a row whose cells have slipped, a password may stand in any column from its own on.
        let slipped = row.width() > self.table.headers.len();
        let withheld_from = match self.secret.iter().position(|secret| *secret) {
            Some(first_secret) if slipped => first_secret,
            _ => usize::MAX,
        };
        let mut cells = Vec::with_capacity(columns.len() + 1);
        for &column in columns {
            let cell = match row.cell(column) {
                Some(cell) if column < withheld_from && !values::looks_secret(cell) => cell,
                _ => "",
            };
            cells.push(values::unescape(cell).to_owned());
        }
        cells
    }
}
