//! The inputs and replies that many operations share, and reading optional text.

use rolebook_directory::{Context, Draft, Result, Text, text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Paging;

/// The input or output of an operation that has none.
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema)]
pub struct Nothing {}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct Who {
    /// An e-mail address, username, id or external id.
    pub who: String,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct ById {
    pub id: rolebook_directory::Id,
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
pub struct Listing {
    pub search: Option<String>,
    #[serde(flatten)]
    pub paging: Paging,
}

/// Whether an action is open to the caller, and if not, why.
#[derive(Debug, Serialize, JsonSchema)]
pub struct Action {
    pub allowed: bool,
    pub reason: Option<String>,
}

impl<T> From<Result<T>> for Action {
    fn from(outcome: Result<T>) -> Self {
        Self {
            allowed: outcome.is_ok(),
            reason: outcome.err().map(|error| error.message),
        }
    }
}

impl Action {
    /// Puts a change before the guards without making it, so a screen cannot disagree with them.
    pub(crate) fn tried<T>(cx: Context, change: impl FnOnce(&mut Draft) -> Result<T>) -> Self {
        let mut draft = Draft::new(cx, 0);
        change(&mut draft).and_then(|_| draft.approve()).into()
    }
}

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
