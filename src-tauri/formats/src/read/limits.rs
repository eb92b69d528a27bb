//! How much is read, and the errors for a file that is too large or cannot be read.

use rolebook_directory::{Code, Error, Result};

/// The largest file that is read. A workbook is measured unpacked.
pub const MAX_BYTES: usize = 200_000_000;
pub const MAX_ROWS: usize = 1_000_000;
const MAX_COLUMNS: usize = 1000;
/// How far down a header may stand, under titles and blank rows.
pub const MAX_HEADER_ROW: usize = 50;

pub fn unreadable(message: impl Into<String>) -> Error {
    Error::invalid("content", message)
}

pub fn too_large(what: &str) -> Error {
    Error::new(
        Code::TooLarge,
        format!(
            "{what}. Rolebook reads up to 200 MB, a million rows and 1,000 columns; split the \
             file."
        ),
    )
    .at("content")
}

pub fn check_extent(rows: usize, columns: usize) -> Result<()> {
    if rows > MAX_ROWS + MAX_HEADER_ROW {
        return Err(too_large("The file has more than a million rows"));
    }
    if columns > MAX_COLUMNS {
        return Err(too_large("The file has more than 1,000 columns"));
    }
    Ok(())
}
