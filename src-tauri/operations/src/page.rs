//! Lists in pages, with cursors that additions do not shift.

use rolebook_directory::{Error, Id, Result, Time, text};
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
        match self.cursor.as_deref() {
            None | Some("") => Ok(None),
            Some(cursor) => from_hex(cursor).map(Some).ok_or_else(Self::bad_cursor),
        }
    }

    pub fn cursor_for(position: &str) -> String {
        text::hex(position.as_bytes())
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
        let start = match self.position()? {
            Some(after) => keyed.partition_point(|(key, _)| *key <= after),
            None => 0,
        };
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

fn from_hex(hex: &str) -> Option<String> {
    let mut bytes = Vec::new();
    for at in (0..hex.len()).step_by(2) {
        let pair = hex.get(at..at + 2)?;
        bytes.push(u8::from_str_radix(pair, 16).ok()?);
    }
    String::from_utf8(bytes).ok()
}

/// A key for [`Paging::of`] that sorts by name.
pub(crate) fn by_name(name: &str, id: impl std::fmt::Display) -> String {
    format!("{}\0{id}", text::search_key(name))
}

/// A key for [`Paging::of`] that puts the newest first.
pub(crate) fn newest_first(at: Time, id: Id) -> String {
    format!("{:020}{id}", i64::MAX - at.millis().max(0))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn page_of(keys: &[&'static str], cursor: Option<String>) -> Result<Page<&'static str>> {
        let paging = Paging {
            limit: Some(2),
            cursor,
        };
        let keyed = keys.iter().map(|key| (key.to_string(), *key)).collect();
        paging.of(keyed, |key| key)
    }

    #[test]
    fn an_addition_does_not_shift_the_next_page() {
        let first = page_of(&["d", "b", "c"], None).unwrap();
        assert_eq!(first.items, ["b", "c"]);
        let second = page_of(&["d", "b", "c", "a"], first.next).unwrap();
        assert_eq!(second.items, ["d"]);
        assert_eq!(second.next, None);
    }

    #[test]
    fn refuses_a_cursor_that_it_did_not_write() {
        for cursor in ["6", "zz", "ff"] {
            assert!(page_of(&["a"], Some(cursor.to_owned())).is_err());
        }
    }
}
