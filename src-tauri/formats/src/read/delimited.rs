//! CSV, TSV and pasted rows.

use std::collections::BTreeMap;

use rolebook_directory::Result;

use super::{
    header::{find_header, with_header},
    limits::{MAX_HEADER_ROW, check_extent, unreadable},
    table::{Row, Table},
};

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];

pub fn read(text: &str, mapped: &BTreeMap<String, String>) -> Result<Table> {
    // DOS ends a file with Ctrl-Z.
    let text = text.trim_end_matches(['\u{1a}', '\0']);
    let first_line = text
        .split(['\r', '\n'])
        .next()
        .unwrap_or_default()
        .replace('"', "")
        .to_ascii_lowercase();
    let declared = first_line
        .trim_start()
        .strip_prefix("sep=")
        .and_then(|rest| rest.bytes().next())
        .filter(u8::is_ascii);
    let fitness = |separator: &u8| {
        let top = parse(text, *separator, MAX_HEADER_ROW).unwrap_or_default();
        find_header(&top, mapped).map(|(at, score)| (score, top[at.unwrap_or(0)].cells().count()))
    };
    let separator = declared
        .or_else(|| SEPARATORS.into_iter().rev().max_by_key(fitness))
        .unwrap_or(b',');
    let mut rows = parse(text, separator, usize::MAX)?;
    rows.retain(|row| declared.is_none() || row.number > 1);
    with_header(if separator == b'\t' { "TSV" } else { "CSV" }, rows, mapped)
}

/// Up to `most` rows that are not blank.
fn parse(text: &str, separator: u8, max: usize) -> Result<Vec<Row>> {
    let tidy = tidy(text, separator, max)?;
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(tidy.as_slice());
    let (mut rows, mut record, mut number) = (Vec::new(), csv::StringRecord::new(), 0);
    while reader
        .read_record(&mut record)
        .map_err(|cause| unreadable(format!("Row {} cannot be read: {cause}", number + 1)))?
    {
        number += 1;
        let mut row = Row::new(number);
        record
            .iter()
            .enumerate()
            .for_each(|(column, cell)| row.push(column, cell));
        let swallowed_rows = |cell: &str| {
            cell.contains('\n')
                && cell.contains('@')
                && cell.bytes().filter(|byte| *byte == separator).count() >= record.len().max(2)
        };
        if max == usize::MAX && record.iter().any(swallowed_rows) {
            return Err(unreadable(format!(
                "Row {number} has a stray quotation mark, which runs on into the rows below it."
            )));
        }
        check_extent(
            rows.len(),
            row.cells().last().map_or(0, |(column, _)| column),
        )?;
        if !row.is_blank() {
            rows.push(row);
        }
    }
    Ok(rows)
}

/// Mends what the CSV reader would misread in silence: it drops blank lines, which shifts row
/// numbers; it takes a quote after a space for text; and it lets an unclosed quote swallow the rest
/// of the file.
fn tidy(text: &str, separator: u8, max: usize) -> Result<Vec<u8>> {
    let mut tidy = Vec::with_capacity(if max == usize::MAX { text.len() } else { 0 });
    let (mut bytes, mut row, mut filled) = (text.bytes().peekable(), 1, 0);
    let (mut row_start, mut cell_start, mut cell_is_blank, mut quoted) = (0, 0, true, false);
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
                (quoted, cell_is_blank) = (true, false);
            }
            b'\n' => {
                filled += usize::from(tidy[row_start..].iter().any(|byte| *byte != separator));
                if tidy.len() == row_start {
                    tidy.push(b' ');
                }
                (row, row_start, cell_start, cell_is_blank) =
                    (row + 1, tidy.len() + 1, tidy.len() + 1, true);
                check_extent(filled, 0)?;
                if filled >= max {
                    break;
                }
            }
            _ if byte == separator => (cell_start, cell_is_blank) = (tidy.len() + 1, true),
            _ => cell_is_blank &= byte == b' ',
        }
        tidy.push(byte);
    }
    match quoted && max == usize::MAX {
        true => Err(unreadable(format!(
            "Row {row} opens a quotation mark that is never closed."
        ))),
        false => Ok(tidy),
    }
}
