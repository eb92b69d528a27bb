//! Access as code, in TOML.

use rolebook_directory::{Error, Result, text::nearest};
use rolebook_operations::reconcile::apply::Spec;
use toml::de::DeTable;

/// A file's text, with the name that errors call it by.
pub struct SpecFile<'a> {
    name: &'a str,
    text: std::borrow::Cow<'a, str>,
}

impl<'a> SpecFile<'a> {
    pub fn new(name: &'a str, bytes: &'a [u8]) -> Result<Self> {
        let (text, _) = crate::read::decode(bytes, None).map_err(|error| Error {
            message: format!("{name}: {}", error.message),
            ..error
        })?;
        Ok(Self { name, text })
    }

    pub fn parse(&self) -> Result<Spec> {
        toml::from_str(&self.text).map_err(|cause| {
            let complaint = cause.message().trim_end();
            // Serde lists the names that it knows in backticks, after the one that it does not.
            let mut quoted = complaint.split('`').skip(1).step_by(2);
            let near = quoted
                .next()
                .filter(|_| complaint.starts_with("unknown"))
                .and_then(|typed| nearest(typed, quoted));
            let advice = near
                .map(|near| format!(" Did you mean \u{201c}{near}\u{201d}?"))
                .unwrap_or_default();
            self.at(
                cause.span().map_or(0, |span| span.start),
                Error::invalid("content", format!("{complaint}.{advice}")),
            )
        })
    }

    fn at(&self, offset: usize, error: Error) -> Error {
        let line = self
            .text
            .bytes()
            .take(offset)
            .filter(|byte| *byte == b'\n')
            .count()
            + 1;
        Error {
            message: format!("{}:{line}: {}", self.name, error.message),
            ..error
        }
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
        let starts = |name: Option<&str>| -> Vec<usize> {
            let sections = document
                .get_ref()
                .iter()
                .filter(|(key, _)| name.is_none_or(|name| key.get_ref() == name));
            sections
                .filter_map(|(_, entries)| entries.get_ref().as_array())
                .flat_map(|entries| entries.iter().map(|entry| entry.span().start))
                .collect()
        };
        let start = section
            .as_str()
            .zip(index.as_u64())
            .and_then(|(section, index)| starts(Some(section)).get(index as usize).copied());
        let Some(start) = start else {
            return Error {
                message: format!("{}: {}", self.name, error.message),
                ..error
            };
        };
        let end = starts(None)
            .into_iter()
            .filter(|other| *other > start)
            .min()
            .unwrap_or(self.text.len());
        let entry = self.text.get(start..end).unwrap_or_default();
        let by_token = token.as_str().and_then(|token| {
            entry
                .find(&format!("\"{token}\""))
                .or_else(|| entry.find(token))
        });
        let by_key = || {
            entry
                .find(&format!("\n{} ", error.field.as_deref()?))
                .map(|at| at + 1)
        };
        self.at(start + by_token.or_else(by_key).unwrap_or(0), error)
    }
}

pub fn write(spec: &Spec) -> Result<String> {
    let mut document = toml::Table::try_from(spec).map_err(Error::internal)?;
    // An empty list at the top would stop anyone from adding the first entry of that kind below it.
    document.retain(|_, entries| entries.as_array().is_none_or(|entries| !entries.is_empty()));
    let roles = document
        .get_mut("role")
        .and_then(toml::Value::as_array_mut)
        .into_iter()
        .flatten();
    for rule in roles
        .filter_map(|role| role.get_mut("rule")?.as_array_mut())
        .flatten()
        .filter_map(toml::Value::as_table_mut)
    {
        rule.retain(|_, list| list.as_array().is_none_or(|list| !list.is_empty()));
    }
    toml::to_string(&document).map_err(Error::internal)
}
