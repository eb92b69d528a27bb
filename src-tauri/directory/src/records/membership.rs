//! A person's membership of an organisation, with their custom fields.

use std::{fmt, sync::Arc};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{
    Status,
    record_type::{Placement, RecordType, Reference, UniqueName},
};
use crate::{Id, OrgId, Text, Time};

record! {
    /// A person's place in one organisation.
    Membership {
        person_id: Id,
        org_id: OrgId,
        status: Status,
        external_id: Option<Text>,
        fields: Fields,
        joined_at: Time,
        /// A scheduled offboarding: from then on the person is inactive here.
        ends_at: Option<Time>,
        successor_id: Option<Id>,
        deleted_at: Option<Time>,
        version: u64,
        /// Until then the person is pending here. It is cleared once it has come.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        starts_at: Option<Time>,
    }
}

impl RecordType for Membership {
    type Id = Id;

    const KEY_COLUMNS: &[&str] = &["person_id", "org_id"];

    fn placement(&self) -> Placement {
        Placement::in_organisation(self.org_id, self.person_id).joining(self.org_id)
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        let value = self.external_id.as_ref()?;
        Some(UniqueName {
            what: "A person",
            field: "external_id",
            value,
        })
    }

    fn references(&self) -> Vec<Reference> {
        vec![Reference::Person(self.person_id)]
    }
}

/// Custom fields, sorted by key. People with the same department and region can share one list.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Fields(Arc<[(Text, Text)]>);

columns!(Json: Fields);

impl Fields {
    pub fn get(&self, key: &str) -> Option<&str> {
        self.iter()
            .find(|(name, _)| *name == key)
            .map(|(_, value)| value)
    }

    pub fn set(&mut self, key: Text, value: Option<Text>) {
        let others = self.0.iter().filter(|(name, _)| *name != key).cloned();
        *self = Self::sorted(
            others
                .chain(value.map(|value| (key.clone(), value)))
                .collect(),
        );
    }

    fn sorted(mut pairs: Vec<(Text, Text)>) -> Self {
        pairs.sort();
        Self(pairs.into())
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &str)> {
        self.0
            .iter()
            .map(|(key, value)| (key.as_str(), value.as_str()))
    }
}

impl FromIterator<(Text, Text)> for Fields {
    /// No key may come twice.
    fn from_iter<I: IntoIterator<Item = (Text, Text)>>(pairs: I) -> Self {
        Self::sorted(pairs.into_iter().collect())
    }
}

impl Serialize for Fields {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}

impl<'de> Deserialize<'de> for Fields {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Pairs;
        impl<'de> de::Visitor<'de> for Pairs {
            type Value = Fields;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object of strings")
            }

            fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<Fields, A::Error> {
                let pairs = std::iter::from_fn(|| map.next_entry().transpose());
                pairs.collect::<Result<_, _>>().map(Fields::sorted)
            }
        }
        deserializer.deserialize_map(Pairs)
    }
}
