//! Lists in pages, with cursors that additions do not shift.

use rolebook_directory::{Error, Result};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

const DEFAULT_LIMIT: usize = 50;
const MAX_LIMIT: usize = 1000;

#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "{T}Page")]
pub struct Page<T> {
    pub items: Vec<T>,
    /// How many items match, on all pages together.
    pub total: usize,
    /// Pass as `cursor` to get the next page; null on the last one.
    pub next: Option<String>,
}

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
pub struct Paging {
    /// Items per page: 50 unless given, 1,000 at most.
    pub limit: Option<usize>,
    pub cursor: Option<String>,
}

impl Paging {
    pub fn limit(&self) -> Result<usize> {
        match self.limit {
            Some(0) => Err(Error::invalid("limit", "The limit must be at least 1.")),
            limit => Ok(limit.unwrap_or(DEFAULT_LIMIT).min(MAX_LIMIT)),
        }
    }

    /// The cursor's bytes, as [`Paging::cursor_for`] was given them.
    pub fn position(&self) -> Result<Option<String>> {
        let Some(cursor) = self.cursor.as_deref().filter(|cursor| !cursor.is_empty()) else {
            return Ok(None);
        };
        let byte = |at: usize| {
            cursor
                .get(at..at + 2)
                .and_then(|pair| u8::from_str_radix(pair, 16).ok())
        };
        let bytes: Option<Vec<u8>> = (0..cursor.len()).step_by(2).map(byte).collect();
        bytes
            .and_then(|bytes| String::from_utf8(bytes).ok())
            .map(Some)
            .ok_or_else(Self::bad_cursor)
    }

    pub fn cursor_for(position: &str) -> String {
        rolebook_directory::text::hex(position.as_bytes())
    }

    pub fn bad_cursor() -> Error {
        Error::invalid(
            "cursor",
            "This cursor does not belong to this list. Start again from the first page.",
        )
    }

    /// Sorts by a unique key and renders one page. The cursor is the last key, so additions never
    /// shift a page.
    pub fn of<S, T>(
        &self,
        mut keyed: Vec<(String, S)>,
        render: impl FnMut(S) -> T,
    ) -> Result<Page<T>> {
        keyed.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        let total = keyed.len();
        let start = self
            .position()?
            .map_or(0, |after| keyed.partition_point(|(key, _)| *key <= after));
        let end = total.min(start + self.limit()?);
        let next = (end < total).then(|| Self::cursor_for(&keyed[end - 1].0));
        Ok(Page {
            items: keyed
                .drain(start..end)
                .map(|(_, source)| source)
                .map(render)
                .collect(),
            total,
            next,
        })
    }
}

/// A key for [`Paging::of`] that sorts by name.
pub(crate) fn by_name(name: &str, id: impl std::fmt::Display) -> String {
    format!("{}\0{id}", rolebook_directory::text::search_key(name))
}

/// A key for [`Paging::of`] that puts the newest first.
pub(crate) fn newest_first(at: rolebook_directory::Time, id: rolebook_directory::Id) -> String {
    format!("{:020}{id}", i64::MAX - at.millis().max(0))
}
