//! Who gave something. What several gave lasts until each has withdrawn it.

use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};

use crate::SourceId;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Giver {
    /// An admin: in a form, with a command, or with a file that has no source's name.
    #[default]
    Hand,
    /// A rule group's conditions.
    Rule,
    #[serde(untagged)]
    Source(SourceId),
}

impl Giver {
    pub fn source(self) -> Option<SourceId> {
        match self {
            Self::Source(id) => Some(id),
            Self::Hand | Self::Rule => None,
        }
    }
}

impl From<Option<SourceId>> for Giver {
    fn from(source: Option<SourceId>) -> Self {
        source.map_or(Self::Hand, Self::Source)
    }
}

/// Sorted, and never empty.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Givers(SmallVec<[Giver; 1]>);

columns!(Json: Givers);

/// What format 1 stored says nothing of its giver.
impl Default for Givers {
    fn default() -> Self {
        Self::only(Giver::Hand)
    }
}

impl Givers {
    pub fn only(giver: Giver) -> Self {
        Self(smallvec![giver])
    }

    pub fn iter(&self) -> impl Iterator<Item = Giver> {
        self.0.iter().copied()
    }

    pub fn sources(&self) -> impl Iterator<Item = SourceId> {
        self.iter().filter_map(Giver::source)
    }

    pub fn contains(&self, giver: Giver) -> bool {
        self.0.contains(&giver)
    }

    pub fn with(mut self, giver: Giver) -> Self {
        if let Err(at) = self.0.binary_search(&giver) {
            self.0.insert(at, giver);
        }
        self
    }

    /// `None` if nobody is left.
    pub fn without(mut self, giver: Giver) -> Option<Self> {
        self.0.retain(|other| *other != giver);
        (!self.0.is_empty()).then_some(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn something_lasts_until_every_giver_has_withdrawn_it() {
        let source = Giver::Source(SourceId::default());
        let both = Givers::only(source).with(Giver::Hand).with(source);
        assert_eq!(Vec::from_iter(both.iter()), [Giver::Hand, source]);
        assert_eq!(both.without(source), Some(Givers::default()));
        assert_eq!(Givers::default().without(Giver::Hand), None);
    }

    #[test]
    fn givers_are_stored_as_words_and_ids() {
        let json = r#"["hand","rule","00000000-0000-0000-0000-000000000000"]"#;
        let givers: Givers = serde_json::from_str(json).unwrap();
        assert_eq!(Vec::from_iter(givers.sources()), [SourceId::default()]);
        assert_eq!(serde_json::to_string(&givers).unwrap(), json);
    }
}
