//! Access as code, in TOML.

use rolebook_directory::{Error, Result, text::nearest};
use rolebook_operations::reconcile::apply::Spec;
use toml::de::DeTable;

use crate::read::{decode, line_at};

/// A file's text, with the name that errors call it by.
pub struct SpecFile<'a> {
    name: &'a str,
    text: std::borrow::Cow<'a, str>,
}

impl<'a> SpecFile<'a> {
    pub fn new(name: &'a str, bytes: &'a [u8]) -> Result<Self> {
        let text = decode(bytes, None)
            .map_err(|error| prefixed(name, error))?
            .text;
        Ok(Self { name, text })
    }

    pub fn parse(&self) -> Result<Spec> {
        toml::from_str(&self.text).map_err(|cause| self.syntax_error(&cause))
    }

    fn syntax_error(&self, cause: &toml::de::Error) -> Error {
        let complaint = cause.message().trim_end();
        let message = match nearest_known_name(complaint) {
            Some(near) => format!("{complaint}. Did you mean \u{201c}{near}\u{201d}?"),
            None => format!("{complaint}."),
        };
        let offset = cause.span().map_or(0, |span| span.start);
        self.at(offset, Error::invalid("content", message))
    }

    fn at(&self, offset: usize, error: Error) -> Error {
        let line = line_at(&self.text, offset);
        prefixed(&format!("{}:{line}", self.name), error)
            .at("content")
            .with("file", self.name)
            .with("line", line)
    }

    /// Gives an error from applying the file the line of the entry, or of the very word, that it is
    /// about.
    pub fn locate(&self, mut error: Error) -> Error {
        let [section, index, token] = ["section", "index", "token"]
            .map(|key| error.details.shift_remove(key).unwrap_or_default());
        let Ok(document) = DeTable::parse(&self.text) else {
            return error;
        };
        let document = document.get_ref();
        let start = match (section.as_str(), index.as_u64()) {
            (Some(section), Some(index)) => entry_starts(document, Some(section))
                .get(index as usize)
                .copied(),
            _ => None,
        };
        let Some(start) = start else {
            return prefixed(self.name, error);
        };
        let end = entry_starts(document, None)
            .into_iter()
            .filter(|other| *other > start)
            .min()
            .unwrap_or(self.text.len());
        let entry = self.text.get(start..end).unwrap_or_default();
        let offset = offset_in(entry, token.as_str(), error.field.as_deref());
        self.at(start + offset, error)
    }
}

fn prefixed(location: &str, error: Error) -> Error {
    Error {
        message: format!("{location}: {}", error.message),
        ..error
    }
}

/// Serde lists the names that it knows in backticks, after the one that it does not.
fn nearest_known_name(complaint: &str) -> Option<&str> {
    if !complaint.starts_with("unknown") {
        return None;
    }
    let mut quoted = complaint.split('`').skip(1).step_by(2);
    let typed = quoted.next()?;
    nearest(typed, quoted)
}

/// Where each entry of one section begins, or of all sections.
fn entry_starts(document: &DeTable, section: Option<&str>) -> Vec<usize> {
    let mut starts = Vec::new();
    for (key, entries) in document.iter() {
        if section.is_none_or(|name| key.get_ref() == name)
            && let Some(entries) = entries.get_ref().as_array()
        {
            starts.extend(entries.iter().map(|entry| entry.span().start));
        }
    }
    starts
}

/// Where in an entry the word stands that an error is about, else its key, else the beginning.
fn offset_in(entry: &str, token: Option<&str>, key: Option<&str>) -> usize {
    if let Some(token) = token
        && let Some(at) = entry.find(&format!("\"{token}\"")).or(entry.find(token))
    {
        return at;
    }
    if let Some(key) = key
        && let Some(line_break) = entry.find(&format!("\n{key} "))
    {
        return line_break + 1;
    }
    0
}

pub fn write(spec: &Spec) -> Result<String> {
    let mut document = toml::Table::try_from(spec).map_err(Error::internal)?;
    // An empty list at the top would stop anyone from adding the first entry of that kind below it.
    drop_empty_lists(&mut document);
    for role in tables_under(&mut document, "role") {
        for rule in tables_under(role, "rule") {
            drop_empty_lists(rule);
        }
    }
    toml::to_string(&document).map_err(Error::internal)
}

fn tables_under<'a>(table: &'a mut toml::Table, key: &str) -> Vec<&'a mut toml::Table> {
    match table.get_mut(key) {
        Some(toml::Value::Array(items)) => items
            .iter_mut()
            .filter_map(toml::Value::as_table_mut)
            .collect(),
        _ => Vec::new(),
    }
}

fn drop_empty_lists(table: &mut toml::Table) {
    table.retain(|_, value| !value.as_array().is_some_and(Vec::is_empty));
}
