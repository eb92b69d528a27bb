//! Telling a file's format by its content, and reading it as rows of text.

mod decode;
mod delimited;
mod header;
mod json;
mod ldif;
mod limits;
mod table;
mod workbook;

use std::collections::BTreeMap;

use rolebook_directory::Result;
use rolebook_operations::reconcile::import::RowMessage;

use self::limits::{MAX_HEADER_ROW, check_extent, too_large};
pub use self::{
    decode::{decode, line_at},
    header::looks_like_address,
    limits::{MAX_BYTES, MAX_ROWS, unreadable},
    table::{Row, Table},
};
use crate::values::starts_with_ignoring_case;

/// `mapped` holds the headers that the admin has given a meaning.
pub fn read(
    bytes: &[u8],
    encoding: Option<&str>,
    mapped: &BTreeMap<String, String>,
) -> Result<Table> {
    if bytes.len() > MAX_BYTES {
        return Err(too_large("The file is larger than 200 MB"));
    }
    refuse_other_binaries(bytes)?;
    let table = if bytes.starts_with(b"PK\x03\x04") {
        workbook::read(bytes, mapped)?
    } else {
        let decoded = decode(bytes, encoding)?;
        let mut table = read_text(&decoded.text, mapped)?;
        table
            .notices
            .extend(decoded.notice.map(RowMessage::about_file));
        table
    };
    check_extent(table.rows.len() + MAX_HEADER_ROW, table.headers.len())?;
    Ok(table)
}

/// Names the files that are often picked by mistake.
fn refuse_other_binaries(bytes: &[u8]) -> Result<()> {
    let what = if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        "an old Excel workbook (.xls), or one with a password. Save it as .xlsx without a \
         password, or as CSV"
    } else if bytes.starts_with(b"%PDF") {
        "a PDF. Export the list as CSV or .xlsx"
    } else if bytes.starts_with(b"\x1f\x8b") {
        "compressed. Unpack it first"
    } else if bytes.starts_with(b"SQLite format 3") {
        "a database. Open it, instead of importing it"
    } else {
        return Ok(());
    };
    Err(unreadable(format!("This file is {what}.")))
}

fn read_text(text: &str, mapped: &BTreeMap<String, String>) -> Result<Table> {
    let start = text.trim_start();
    if start.is_empty() {
        return Err(unreadable("The file is empty."));
    }
    if json::is_json(text) {
        return json::read(text);
    }
    if ldif::is_ldif(text) {
        return ldif::read(text);
    }
    if start.starts_with("<?xml") || starts_with_ignoring_case(start, "<!doctype") {
        return Err(unreadable(
            "This file is XML or a web page. Export the list as CSV or .xlsx.",
        ));
    }
    if start.starts_with("```") {
        return Err(unreadable(
            "The text begins with a Markdown fence (```). Remove it, and the one at the end.",
        ));
    }
    if start.starts_with("//") {
        return Err(unreadable(
            "The file begins with a comment (//), which JSON does not allow. Remove it.",
        ));
    }
    delimited::read(text, mapped)
}
