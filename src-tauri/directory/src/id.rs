//! Ids. Those of organisations, projects, sign-ins and sources have types of their own, because
//! taking one for another, or for a holder's, would put access in the wrong place.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::Time;

/// A version 7 UUID: ids sort in the order in which their records were made.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    JsonSchema,
)]
#[serde(transparent)]
#[schemars(inline)]
pub struct Id(#[schemars(with = "String")] Uuid);

impl Id {
    /// Consecutive values of `sequence` give consecutive ids, which keeps a large import's index
    /// writes in order.
    pub fn new(at: Time, sequence: u128) -> Self {
        let millis = (at.millis() as u128) & 0xffff_ffff_ffff;
        let high = (sequence >> 62) & 0xfff;
        let low = sequence & ((1 << 62) - 1);
        Self(Uuid::from_u128(
            millis << 80 | 0x7 << 76 | high << 64 | 0b10 << 62 | low,
        ))
    }

    pub fn parse(text: &str) -> Option<Self> {
        let text = if text.len() > 36 { text.trim() } else { text };
        // Only the form with hyphens, so that 32 hexadecimal digits can be a name.
        if text.len() != 36 {
            return None;
        }
        Uuid::try_parse(text).ok().map(Self)
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// An id of one kind of thing, which is stored and sent as any other.
pub trait TypedId: Copy + Into<Id> {
    /// Takes an id for one of this kind. Whether there is such a thing, only a look-up tells.
    fn from_id(id: Id) -> Self;
}

impl TypedId for Id {
    fn from_id(id: Id) -> Self {
        id
    }
}

macro_rules! typed_id {
    ($name:ident) => {
        #[derive(
            Clone,
            Copy,
            Debug,
            Default,
            PartialEq,
            Eq,
            PartialOrd,
            Ord,
            Hash,
            Serialize,
            Deserialize,
            JsonSchema,
        )]
        #[serde(transparent)]
        pub struct $name(Id);

        impl TypedId for $name {
            fn from_id(id: Id) -> Self {
                Self(id)
            }
        }

        impl From<$name> for Id {
            fn from(id: $name) -> Self {
                id.0
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

typed_id!(OrgId);
typed_id!(ProjectId);
typed_id!(SignInId);
typed_id!(SourceId);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_sort_by_time_and_then_by_sequence() {
        let ids = [(1, 8), (1, 9), (2, 0)].map(|(at, n)| Id::new(Time::from_millis(at), n));
        assert!(ids.is_sorted());
    }

    #[test]
    fn only_the_form_with_hyphens_is_an_id() {
        let id = Id::new(Time::from_millis(1), 2);
        assert_eq!(
            Id::parse(" 00000000-0001-7000-8000-000000000002 "),
            Some(id)
        );
        assert_eq!(Id::parse("00000000000170008000000000000002"), None);
    }
}
