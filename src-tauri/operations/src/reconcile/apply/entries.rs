//! Going through the entries of a file's section.

use rolebook_directory::{Error, Result};

/// Runs `step` on each entry of a section. An error says which, so that the engine can give its
/// line.
pub(super) fn each<T>(
    section: &str,
    entries: &Option<Vec<T>>,
    mut step: impl FnMut(&T) -> Result<()>,
) -> Result<()> {
    for (index, entry) in entries.iter().flatten().enumerate() {
        if let Err(error) = step(entry) {
            return Err(at_entry(error, section, index));
        }
    }
    Ok(())
}

pub(super) fn at_entry(error: Error, section: &str, index: usize) -> Error {
    error.with("section", section).with("index", index)
}
