//! Telling a screen which actions are open to the caller.

use rolebook_directory::{Context, Draft, Result};
use schemars::JsonSchema;
use serde::Serialize;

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
