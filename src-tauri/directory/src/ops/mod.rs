//! The pure half of each operation: its input, its output, and how it reads a [`crate::View`] or
//! edits a [`crate::Draft`]. The doc comments on inputs and outputs become the API description and
//! the CLI's help.

pub mod account;
pub mod apply;
pub mod bots;
pub mod check;
pub mod compare;
pub mod erasure;
pub mod export;
pub mod grants;
pub mod groups;
pub mod import;
pub mod invitations;
pub mod joining;
pub mod keys;
pub mod life_cycle;
pub mod offboarding;
pub mod organisations;
pub mod overview;
pub mod people;
pub mod people_list;
pub mod permissions;
pub mod projects;
pub mod requests;
pub mod reviews;
pub mod roles;
pub mod search;
pub mod settings;
pub mod sso;
pub mod webhooks;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Context, Draft, Paging, Result, Text, text};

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
    pub id: crate::Id,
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
    fn tried<T>(cx: Context, change: impl FnOnce(&mut Draft) -> Result<T>) -> Self {
        let mut draft = Draft::new(cx, 0);
        change(&mut draft).and_then(|_| draft.approve()).into()
    }
}

/// Applies an optional edit of optional text: absent leaves it, empty clears it.
fn edit_text(slot: &mut Option<Text>, field: &str, input: Option<&str>, max: usize) -> Result<()> {
    if let Some(input) = input {
        *slot = text::optional(field, input, max)?;
    }
    Ok(())
}

fn shown(text: &Option<Text>) -> Option<String> {
    text.as_deref().map(str::to_owned)
}

/// An input that was given and is not blank.
fn non_blank(input: &Option<String>) -> Option<&str> {
    input
        .as_deref()
        .map(str::trim)
        .filter(|input| !input.is_empty())
}
