//! The inputs that many operations share.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::page::Paging;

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
