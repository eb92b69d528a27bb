//! Finding the header among the first rows of a sheet or a delimited file.

use std::collections::BTreeMap;

use rolebook_directory::Result;
use rolebook_operations::reconcile::import::RowMessage;

use super::{
    limits::{MAX_HEADER_ROW, unreadable},
    table::{Row, Table, WORKBOOK},
};
use crate::aliases;

pub fn looks_like_address(cell: &str) -> bool {
    rolebook_directory::text::email(cell).is_ok()
}

/// The column of a row's first address.
fn address_column(row: &Row) -> Option<usize> {
    let (column, _) = row.cells().find(|(_, cell)| looks_like_address(cell))?;
    Some(column)
}

/// How surely a row is the header: 0 unless it names a column that identifies people.
fn header_score(row: &Row, mapped: &BTreeMap<String, String>) -> usize {
    let mut known = 0;
    let mut identifies = false;
    for (_, cell) in row.cells() {
        let is_mapped = mapped
            .keys()
            .any(|header| aliases::key(header) == aliases::key(cell));
        if is_mapped {
            known += 1;
            identifies = true;
        } else if let Some((target, _)) = aliases::recognise(cell) {
            known += 1;
            identifies |= target.identifies();
        }
    }
    if identifies && address_column(row).is_none() {
        known
    } else {
        0
    }
}

pub struct Header {
    /// Its index among the rows; `None` for a list of addresses with nothing above them.
    pub at: Option<usize>,
    pub score: usize,
}

/// The first of the top rows with the best score. Without a known header, the row above the first
/// address. `None` if the rows are no list of people.
pub fn find_header(rows: &[Row], mapped: &BTreeMap<String, String>) -> Option<Header> {
    let top = &rows[..rows.len().min(MAX_HEADER_ROW)];
    let mut header = Header { at: None, score: 0 };
    for (at, row) in top.iter().enumerate() {
        let score = header_score(row, mapped);
        if score > header.score {
            header = Header {
                at: Some(at),
                score,
            };
        }
    }
    if header.score > 0 {
        return Some(header);
    }
    for (at, row) in top.iter().enumerate() {
        let Some(column) = address_column(row) else {
            continue;
        };
        if at > 0
            && let Some(above) = top[at - 1].cell(column)
            && !above.contains('@')
        {
            header.at = Some(at - 1);
        }
        return Some(header);
    }
    None
}

/// Finds the header among rows that are not blank, and drops what stands above it and each repeat
/// of it.
pub fn with_header(
    format: &'static str,
    mut rows: Vec<Row>,
    mapped: &BTreeMap<String, String>,
) -> Result<Table> {
    let Some(found) = find_header(&rows, mapped) else {
        let advice = "Head one \u{201c}email\u{201d} or \u{201c}username\u{201d} (on the command \
                      line, --map-column HEADER=email does the same).";
        return Err(unreadable(format!(
            "No column of e-mail addresses or usernames was found. {advice}"
        ))
        .with("needs", "login_column"));
    };
    let mut notices = Vec::new();
    let mut header = Row::default();
    if let Some(at) = found.at {
        for row in rows.drain(..at) {
            if address_column(&row).is_some() {
                let message = "This row stands above the header, and was skipped.";
                notices.push(RowMessage::new(row.number, message));
            }
        }
        header = rows.remove(0);
    } else {
        let message = "There is no header row, so columns were recognised by what they hold.";
        notices.push(RowMessage::about_file(message));
    }
    drop_repeats(&mut rows, &header);
    // In a text file, a cell beyond the header is a stray separator and an error; in a workbook it
    // is only unnamed.
    let mut width = header.width();
    if found.at.is_none() || format == WORKBOOK {
        width = rows.iter().map(Row::width).fold(width, usize::max);
    }
    let mut headers = Vec::with_capacity(width);
    for column in 0..width {
        headers.push(match header.cell(column) {
            Some(name) => name.to_owned(),
            None => aliases::unnamed(column),
        });
    }
    Ok(Table {
        format,
        headers,
        rows,
        notices,
        ..Table::default()
    })
}

fn drop_repeats(rows: &mut Vec<Row>, header: &Row) {
    let keys: Vec<_> = header
        .cells()
        .map(|(column, cell)| (column, aliases::key(cell)))
        .collect();
    rows.retain(|row| !has_keys(row, &keys));
}

/// Whether a row has these headers, however spelled, in these columns and nothing else.
fn has_keys(row: &Row, keys: &[(usize, String)]) -> bool {
    row.cells().count() == keys.len()
        && row
            .cells()
            .zip(keys)
            .all(|((at, cell), (column, key))| at == *column && aliases::key(cell) == *key)
}
