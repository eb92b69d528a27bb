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
pub fn find_header(
    rows: &[Row],
    mapped: &BTreeMap<String, String>,
) -> Option<(Option<usize>, usize)> {
    let top = &rows[..rows.len().min(MAX_HEADER_ROW)];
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
pub fn with_header(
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
    let columns = if header_at.is_some() && format != WORKBOOK {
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
