//! Excel workbooks.

use std::{
    collections::BTreeMap,
    io::{self, Cursor, Read},
};

use calamine::{DataRef, Reader, SheetVisible, Xlsx};
use rolebook_directory::{Error, Result};
use rolebook_operations::reconcile::import::RowMessage;

use super::{
    header::{find_header, with_header},
    limits::{MAX_BYTES, check_extent, too_large, unreadable},
    table::{Row, Table, WORKBOOK},
};

fn damaged(cause: impl std::fmt::Display) -> Error {
    unreadable(format!(
        "This file is not a readable .xlsx workbook ({cause}). Save it again as .xlsx or CSV."
    ))
}

/// Unpacks into nothing and counts, since the sizes that an archive declares can lie.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut left = MAX_BYTES as u64;
    for at in 0..archive.len() {
        let part = archive.by_index(at).map_err(damaged)?;
        let size = if part.size() > left {
            part.size()
        } else {
            io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(damaged)?
        };
        if size > left {
            return Err(too_large("The workbook is larger than 200 MB unpacked"));
        }
        left -= size;
    }
    Ok(())
}

pub fn read(bytes: &[u8], mapped: &BTreeMap<String, String>) -> Result<Table> {
    check_unpacked_size(bytes)?;
    // The workbook reader is not proof against every malformed part, and a bad file must not take
    // the process down.
    std::panic::catch_unwind(|| read_sheets(bytes, mapped))
        .unwrap_or_else(|_| Err(damaged("a part of it is malformed")))
}

/// A sheet that lists people.
#[derive(Default)]
struct List {
    name: String,
    rows: Vec<Row>,
    has_known_header: bool,
}

fn read_sheets(bytes: &[u8], mapped: &BTreeMap<String, String>) -> Result<Table> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut names = Vec::new();
    for sheet in workbook.sheets_metadata() {
        if sheet.visible == SheetVisible::Visible && sheet.typ == calamine::SheetType::WorkSheet {
            names.push(sheet.name.clone());
        }
    }
    let mut lists = Vec::new();
    for name in names {
        let rows = rows_of(&mut workbook, &name)?;
        if let Some(header) = find_header(&rows, mapped) {
            lists.push(List {
                name,
                rows,
                has_known_header: header.score > 0,
            });
        }
    }
    // The first sheet with a known header, else the first with addresses.
    let chosen = match lists.iter().position(|list| list.has_known_header) {
        Some(at) => lists.remove(at),
        None if lists.is_empty() => List::default(),
        None => lists.remove(0),
    };
    let mut table = with_header(WORKBOOK, chosen.rows, mapped)?;
    for other in lists {
        table.notices.push(RowMessage::about_file(format!(
            "Only the sheet \u{201c}{}\u{201d} was read; \u{201c}{}\u{201d} also lists people.",
            chosen.name, other.name
        )));
    }
    Ok(table)
}

/// Cell by cell: a whole range would take memory for every empty cell up to the farthest one.
fn rows_of(workbook: &mut Xlsx<Cursor<&[u8]>>, sheet: &str) -> Result<Vec<Row>> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let mut rows: Vec<Row> = Vec::new();
    let mut size = 0;
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        let (row, column) = cell.get_position();
        let number = row as usize + 1;
        let column = column as usize;
        let Some(text) = text_of(cell.get_value()) else {
            continue;
        };
        // Cells can share one string, so what they spell out may be far more than the file unpacks
        // to.
        size += text.len();
        if size > MAX_BYTES {
            return Err(too_large("The workbook is larger than 200 MB unpacked"));
        }
        check_extent(rows.len(), column)?;
        if rows.last().is_none_or(|row| row.number != number) {
            rows.push(Row::new(number));
        }
        if let Some(row) = rows.last_mut() {
            row.push(column, &text);
        }
    }
    rows.retain(|row| !row.is_blank());
    Ok(rows)
}

fn text_of(value: &DataRef) -> Option<String> {
    let text = match value {
        DataRef::Empty => return None,
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::Error(error) => error.to_string(),
        DataRef::DateTime(time) => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year:04}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        },
    };
    Some(text)
}
