//! Optional text on its way from an input into a record, and from there into a reply.

use rolebook_directory::{Result, Text, text};

/// Applies an optional edit of optional text: absent leaves it, empty clears it.
pub(crate) fn edit_text(
    slot: &mut Option<Text>,
    field: &str,
    input: Option<&str>,
    max: usize,
) -> Result<()> {
    if let Some(input) = input {
        *slot = text::optional(field, input, max)?;
    }
    Ok(())
}

pub(crate) fn shown(text: &Option<Text>) -> Option<String> {
    text.as_deref().map(str::to_owned)
}

/// An input that was given and is not blank.
pub(crate) fn non_blank(input: &Option<String>) -> Option<&str> {
    input
        .as_deref()
        .map(str::trim)
        .filter(|input| !input.is_empty())
}
