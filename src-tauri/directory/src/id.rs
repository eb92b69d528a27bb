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
        (text.len() == 36)
            .then(|| Uuid::try_parse(text).ok().map(Self))
            .flatten()
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
