//! Telling a file's format by its content, and reading it as rows of text.

mod decode;
mod delimited;
mod json;
mod ldif;
mod workbook;

use std::collections::BTreeMap;

pub use decode::decode;
use indexmap::IndexMap;
use rolebook_directory::{Code, Error, Result};
use rolebook_operations::reconcile::import::RowMessage;

use crate::{MAX_BYTES, MAX_ROWS, aliases};

const MAX_COLUMNS: usize = 1000;
/// How far down a header may stand, under titles and blank rows.
const HEADER_WITHIN: usize = 50;

/// Only cells that hold something are kept, so a sparse file costs no more than its size.
#[derive(Debug, Default)]
pub struct Row {
    pub number: usize,
    text: String,
    /// Each cell's column, and where it ends in `text`.
    cells: Vec<(u32, u32)>,
}

impl Row {
    /// The sample row that Microsoft's templates come with.
    pub fn is_example(&self) -> bool {
        let first = self.cell(0).unwrap_or_default();
        ["Example:", "Beispiel:", "Exemple :", "Exemple:", "Ejemplo:"]
            .iter()
            .any(|mark| first.starts_with(mark))
            && self.cells().any(|(_, cell)| cell.contains("@contoso."))
    }

    pub fn new(number: usize) -> Self {
        Self {
            number,
            ..Self::default()
        }
    }

    pub fn push(&mut self, column: usize, cell: &str) {
        let cell =
            cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
        if !cell.is_empty() {
            self.text.push_str(cell);
            self.cells.push((column as u32, self.text.len() as u32));
        }
    }

    pub fn cells(&self) -> impl Iterator<Item = (usize, &str)> {
        let starts = [0]
            .into_iter()
            .chain(self.cells.iter().map(|(_, end)| *end));
        self.cells.iter().zip(starts).map(|((column, end), start)| {
            (*column as usize, &self.text[start as usize..*end as usize])
        })
    }

    pub fn cell(&self, column: usize) -> Option<&str> {
        self.cells()
            .find(|(at, _)| *at == column)
            .map(|(_, cell)| cell)
    }

    pub fn is_blank(&self) -> bool {
        self.cells.is_empty()
    }
}

#[derive(Debug, Default)]
pub struct Table {
    pub format: &'static str,
    pub headers: Vec<String>,
    pub rows: Vec<Row>,
    /// Groups that the file defines apart from their members.
    pub groups: Vec<String>,
    pub notices: Vec<RowMessage>,
    /// Lists in its cells were joined by this reader, with `|` and nothing else.
    pub exact_lists: bool,
}

pub fn unreadable(message: impl Into<String>) -> Error {
    Error::invalid("content", message)
}

fn too_large(what: &str) -> Error {
    Error::new(
        Code::TooLarge,
        format!(
            "{what}. Rolebook reads up to 200 MB, a million rows and 1,000 columns; split the \
             file."
        ),
    )
    .at("content")
}

fn check_extent(rows: usize, columns: usize) -> Result<()> {
    match () {
        () if rows > MAX_ROWS + HEADER_WITHIN => {
            Err(too_large("The file has more than a million rows"))
        }
        () if columns > MAX_COLUMNS => Err(too_large("The file has more than 1,000 columns")),
        () => Ok(()),
    }
}

/// `mapped` holds the headers that the admin has given a meaning.
pub fn read(
    bytes: &[u8],
    encoding: Option<&str>,
    mapped: &BTreeMap<String, String>,
) -> Result<Table> {
    if bytes.len() > MAX_BYTES {
        return Err(too_large("The file is larger than 200 MB"));
    }
    let refused = [
        (
            &b"\xd0\xcf\x11\xe0"[..],
            "an old Excel workbook (.xls), or one with a password. Save it as .xlsx without a \
             password, or as CSV",
        ),
        (b"%PDF", "a PDF. Export the list as CSV or .xlsx"),
        (b"\x1f\x8b", "compressed. Unpack it first"),
        (
            b"SQLite format 3",
            "a database. Open it, instead of importing it",
        ),
    ];
    if let Some((_, what)) = refused.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(unreadable(format!("This file is {what}.")));
    }
    let table = match bytes.starts_with(b"PK\x03\x04") {
        true => workbook::read(bytes, mapped)?,
        false => {
            let (text, notice) = decode::decode(bytes, encoding)?;
            let mut table = match () {
                () if text.trim().is_empty() => return Err(unreadable("The file is empty.")),
                () if json::is_json(&text) => json::read(&text)?,
                () if ldif::is_ldif(&text) => ldif::read(&text)?,
                () if text.trim_start().starts_with("<?xml")
                    || text
                        .trim_start()
                        .to_ascii_lowercase()
                        .starts_with("<!doctype") =>
                {
                    return Err(unreadable(
                        "This file is XML or a web page. Export the list as CSV or .xlsx.",
                    ));
                }
                () if text.trim_start().starts_with("```") => {
                    return Err(unreadable(
                        "The text begins with a Markdown fence (```). Remove it, and the one at \
                         the end.",
                    ));
                }
                () if text.trim_start().starts_with("//") => {
                    return Err(unreadable(
                        "The file begins with a comment (//), which JSON does not allow. Remove \
                         it.",
                    ));
                }
                () => delimited::read(&text, mapped)?,
            };
            table
                .notices
                .extend(notice.map(|message| RowMessage { row: 0, message }));
            table
        }
    };
    check_extent(table.rows.len() + HEADER_WITHIN, table.headers.len())?;
    Ok(table)
}

pub fn looks_like_address(cell: &str) -> bool {
    rolebook_directory::text::email(cell).is_ok()
}

/// How surely a row is the header: 0 unless it names a column that identifies people.
fn header_score(row: &Row, mapped: &BTreeMap<String, String>) -> usize {
    let is_mapped = |cell: &str| {
        mapped
            .keys()
            .any(|header| aliases::key(header) == aliases::key(cell))
    };
    let identifies = row.cells().any(|(_, cell)| {
        is_mapped(cell) || aliases::recognise(cell).is_some_and(|(target, _)| target.identifies())
    });
    let known = row
        .cells()
        .filter(|(_, cell)| is_mapped(cell) || aliases::recognise(cell).is_some())
        .count();
    if identifies && !row.cells().any(|(_, cell)| looks_like_address(cell)) {
        known
    } else {
        0
    }
}

/// The header's place among the first rows, and its score. Without a known header, the row above
/// the first address.
fn find_header(rows: &[Row], mapped: &BTreeMap<String, String>) -> Option<(Option<usize>, usize)> {
    let top = &rows[..rows.len().min(HEADER_WITHIN)];
    let scored = top
        .iter()
        .enumerate()
        .map(|(at, row)| (header_score(row, mapped), std::cmp::Reverse(at)));
    if let Some((score, std::cmp::Reverse(at))) = scored.max().filter(|(score, _)| *score > 0) {
        return Some((Some(at), score));
    }
    let (first, column) = top.iter().enumerate().find_map(|(at, row)| {
        Some((
            at,
            row.cells().find(|(_, cell)| looks_like_address(cell))?.0,
        ))
    })?;
    Some((
        first.checked_sub(1).filter(|above| {
            top[*above]
                .cell(column)
                .is_some_and(|cell| !cell.contains('@'))
        }),
        0,
    ))
}

/// Finds the header among rows that are not blank, and drops what stands above it and each repeat
/// of it.
fn with_header(
    format: &'static str,
    mut rows: Vec<Row>,
    mapped: &BTreeMap<String, String>,
) -> Result<Table> {
    let Some((header_at, _)) = find_header(&rows, mapped) else {
        let advice = "Head one \u{201c}email\u{201d} or \u{201c}username\u{201d} (on the command \
                      line, --map-column HEADER=email does the same).";
        return Err(unreadable(format!(
            "No column of e-mail addresses or usernames was found. {advice}"
        ))
        .with("needs", "login_column"));
    };
    let mut notices = Vec::new();
    let header = match header_at {
        Some(at) => {
            let above: Vec<Row> = rows.drain(..=at).collect();
            let has_address = |row: &&Row| row.cells().any(|(_, cell)| looks_like_address(cell));
            let skipped = |row: &Row| RowMessage {
                row: row.number,
                message: "This row stands above the header, and was skipped.".to_owned(),
            };
            notices.extend(above.iter().filter(has_address).map(skipped));
            above.into_iter().last().unwrap_or_default()
        }
        None => {
            notices.push(RowMessage {
                row: 0,
                message: "There is no header row, so columns were recognised by what they hold."
                    .to_owned(),
            });
            Row::default()
        }
    };
    let keys: Vec<_> = header
        .cells()
        .map(|(column, cell)| (column, aliases::key(cell)))
        .collect();
    let repeats = |row: &Row| {
        row.cells().count() == keys.len()
            && row
                .cells()
                .zip(&keys)
                .all(|((at, cell), (column, key))| at == *column && aliases::key(cell) == *key)
    };
    rows.retain(|row| !repeats(row));
    let width = |row: &Row| row.cells().last().map_or(0, |(column, _)| column + 1);
    // In a text file, a cell beyond the header is a stray separator and an error; in a workbook it
    // is only unnamed.
    let columns = if header_at.is_some() && format != workbook::FORMAT {
        width(&header)
    } else {
        rows.iter().chain([&header]).map(width).max().unwrap_or(0)
    };
    let headers = (0..columns)
        .map(|column| {
            header
                .cell(column)
                .map_or_else(|| aliases::unnamed(column), str::to_owned)
        })
        .collect();
    Ok(Table {
        format,
        headers,
        rows,
        notices,
        ..Table::default()
    })
}

/// Builds a table from records that each name their own fields.
#[derive(Default)]
struct Records {
    columns: IndexMap<String, ()>,
    rows: Vec<Row>,
}

impl Records {
    fn push(
        &mut self,
        number: usize,
        fields: impl IntoIterator<Item = (String, String)>,
    ) -> Result<()> {
        let mut cells: BTreeMap<usize, String> = BTreeMap::new();
        for (name, value) in fields
            .into_iter()
            .filter(|(_, value)| !value.trim().is_empty())
        {
            cells
                .entry(self.columns.insert_full(name, ()).0)
                .or_insert(value);
        }
        let mut row = Row::new(number);
        cells
            .iter()
            .for_each(|(column, cell)| row.push(*column, cell));
        self.rows.push(row);
        check_extent(self.rows.len(), self.columns.len())
    }

    fn into_table(self, format: &'static str, groups: Vec<String>) -> Table {
        Table {
            format,
            headers: self.columns.into_keys().collect(),
            rows: self.rows,
            groups,
            exact_lists: true,
            ..Table::default()
        }
    }
}
