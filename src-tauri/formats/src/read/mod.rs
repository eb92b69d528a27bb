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
    decode::decode,
    header::looks_like_address,
    limits::{MAX_BYTES, MAX_ROWS, unreadable},
    table::{Row, Table},
};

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
    check_extent(table.rows.len() + MAX_HEADER_ROW, table.headers.len())?;
    Ok(table)
}
