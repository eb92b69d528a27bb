//! CSV, TSV and pasted rows.

use std::collections::BTreeMap;

use rolebook_directory::Result;

use super::{
    header::{find_header, with_header},
    limits::{MAX_HEADER_ROW, check_extent, unreadable},
    table::{Row, Table},
};

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// As a limit on rows: the whole file. Only then are its quotation marks judged.
const ALL_ROWS: usize = usize::MAX;

pub fn read(text: &str, mapped: &BTreeMap<String, String>) -> Result<Table> {
    // DOS ends a file with Ctrl-Z.
    let text = text.trim_end_matches(['\u{1a}', '\0']);
    let declared = declared_separator(text);
    let separator = declared.unwrap_or_else(|| likeliest_separator(text, mapped));
    let mut rows = parse(text, separator, ALL_ROWS)?;
    if declared.is_some() {
        rows.retain(|row| row.number > 1);
    }
    with_header(if separator == b'\t' { "TSV" } else { "CSV" }, rows, mapped)
}

/// Excel's `sep=;` on the first line.
fn declared_separator(text: &str) -> Option<u8> {
    let first_line = text.split(['\r', '\n']).next()?;
    let first_line = first_line.replace('"', "").to_ascii_lowercase();
    let rest = first_line.trim_start().strip_prefix("sep=")?;
    rest.bytes().next().filter(u8::is_ascii)
}

/// The first one that gives the best-known header, and among those the widest.
fn likeliest_separator(text: &str, mapped: &BTreeMap<String, String>) -> u8 {
    let mut likeliest = SEPARATORS[0];
    let mut best = None;
    for separator in SEPARATORS {
        // A separator with which the top cannot be read is simply not the one.
        let top = parse(text, separator, MAX_HEADER_ROW).unwrap_or_default();
        let Some(header) = find_header(&top, mapped) else {
            continue;
        };
        let cells = top[header.at.unwrap_or(0)].cells().count();
        let fitness = Some((header.score, cells));
        if fitness > best {
            likeliest = separator;
            best = fitness;
        }
    }
    likeliest
}

/// Up to `max_rows` rows that are not blank.
fn parse(text: &str, separator: u8, max_rows: usize) -> Result<Vec<Row>> {
    let tidy = tidy(text, separator, max_rows)?;
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(tidy.as_slice());
    let mut rows = Vec::new();
    let mut record = csv::StringRecord::new();
    let mut number = 0;
    let mut cells_above = 0;
    while reader
        .read_record(&mut record)
        .map_err(|cause| unreadable(format!("Row {} cannot be read: {cause}", number + 1)))?
    {
        number += 1;
        let mut row = Row::new(number);
        for (column, cell) in record.iter().enumerate() {
            row.push(column, cell);
        }
        if max_rows == ALL_ROWS && has_swallowed_rows(&record, separator) {
            return Err(unreadable(format!(
                "Row {number} has a stray quotation mark, which runs on into the rows below it."
            )));
        }
        check_extent(rows.len(), row.width().saturating_sub(1))?;
        if !row.is_blank() {
            row.is_cut_short = record.len() < cells_above
                && reader.position().byte() == tidy.len() as u64
                && !text.ends_with(['\n', '\r']);
            cells_above = record.len();
            rows.push(row);
        }
    }
    Ok(rows)
}

/// Whether a cell holds what looks like whole rows of people.
fn has_swallowed_rows(record: &csv::StringRecord, separator: u8) -> bool {
    record.iter().any(|cell| {
        cell.contains('\n')
            && cell.contains('@')
            && cell.matches(char::from(separator)).count() >= record.len().max(2)
    })
}

/// Mends what the CSV reader would misread in silence: it drops blank lines, which shifts row
/// numbers; it takes a quote after a space for text; and it lets an unclosed quote swallow the rest
/// of the file.
fn tidy(text: &str, separator: u8, max_rows: usize) -> Result<Vec<u8>> {
    let mut tidy = Vec::with_capacity(if max_rows == ALL_ROWS { text.len() } else { 0 });
    let mut bytes = text.bytes().peekable();
    let mut row = 1;
    let mut filled_rows = 0;
    // Where in `tidy` the present row and cell begin.
    let (mut row_start, mut cell_start) = (0, 0);
    let mut cell_is_blank = true;
    let mut quoted = false;
    while let Some(mut byte) = bytes.next() {
        if byte == b'\r' {
            // Text mode on Windows can turn CRLF into CRCRLF.
            let mut ahead = bytes.clone();
            if ahead.next() == Some(b'\r') && ahead.next() == Some(b'\n') {
                bytes.next();
            }
            bytes.next_if_eq(&b'\n');
            byte = b'\n';
        }
        match byte {
            b'"' if quoted && bytes.next_if_eq(&b'"').is_some() => tidy.push(b'"'),
            b'"' if quoted => quoted = false,
            _ if quoted => {}
            b'"' if cell_is_blank => {
                tidy.truncate(cell_start);
                quoted = true;
                cell_is_blank = false;
            }
            b'\n' => {
                filled_rows += usize::from(tidy[row_start..].iter().any(|byte| *byte != separator));
                if tidy.len() == row_start {
                    tidy.push(b' ');
                }
                row += 1;
                row_start = tidy.len() + 1;
                cell_start = row_start;
                cell_is_blank = true;
                check_extent(filled_rows, 0)?;
                if filled_rows >= max_rows {
                    break;
                }
            }
            _ if byte == separator => {
                cell_start = tidy.len() + 1;
                cell_is_blank = true;
            }
            _ => cell_is_blank &= byte == b' ',
        }
        tidy.push(byte);
    }
    if quoted && max_rows == ALL_ROWS {
        return Err(unreadable(format!(
            "Row {row} opens a quotation mark that is never closed."
        )));
    }
    Ok(tidy)
}
