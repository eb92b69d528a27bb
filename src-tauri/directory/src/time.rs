//! Instants, and how they are read and written.

use std::{borrow::Cow, fmt, num::NonZeroU64, str::FromStr};

use jiff::Timestamp;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::Text;

/// An instant, to the millisecond. Its text is RFC 3339 in UTC at a fixed width, so it sorts as
/// text in SQL.
///
/// It counts from the lowest `i64`, so that zero is left over and an optional time takes no more
/// room.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(NonZeroU64);

const MILLIS_PER_DAY: i64 = 86_400_000;

impl Time {
    pub const FOREVER: Self = Self::from_millis(i64::MAX);

    pub const fn from_millis(millis: i64) -> Self {
        match NonZeroU64::new(millis.abs_diff(i64::MIN)) {
            Some(count) => Self(count),
            None => Self(NonZeroU64::MIN),
        }
    }

    pub const fn millis(self) -> i64 {
        i64::MIN.wrapping_add_unsigned(self.0.get())
    }

    pub const fn plus_seconds(self, seconds: i64) -> Self {
        Self::from_millis(self.millis().saturating_add(seconds.saturating_mul(1000)))
    }

    pub const fn plus_days(self, days: i64) -> Self {
        Self::from_millis(
            self.millis()
                .saturating_add(days.saturating_mul(MILLIS_PER_DAY)),
        )
    }

    /// This time or, if that is no later, the moment after `earlier`: a stamp that stands for a
    /// secret must change with it.
    pub fn later_than(self, earlier: Option<Self>) -> Self {
        match earlier {
            Some(earlier) => self.max(Self::from_millis(earlier.millis() + 1)),
            None => self,
        }
    }

    pub const fn start_of_day(self) -> Self {
        Self::from_millis(self.millis() - self.millis().rem_euclid(MILLIS_PER_DAY))
    }

    /// For sentences about the whole install. An organisation's use [`crate::Zone::readable`].
    pub fn readable_in_utc(self) -> String {
        self.timestamp().strftime("%Y-%m-%d %H:%M UTC").to_string()
    }

    pub(crate) fn timestamp(self) -> Timestamp {
        Timestamp::from_millisecond(self.millis()).unwrap_or(Timestamp::MAX)
    }
}

impl Default for Time {
    fn default() -> Self {
        Self::from_millis(0)
    }
}

impl fmt::Debug for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.3}", self.timestamp())
    }
}

impl FromStr for Time {
    type Err = String;

    /// Takes RFC 3339, or a bare date, which means the last second of that day in UTC.
    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let parsed = match text.len() {
            10 => format!("{text}T23:59:59Z").parse::<Timestamp>(),
            _ => text.parse::<Timestamp>(),
        };
        parsed
            .map(|at| Self::from_millis(at.as_millisecond()))
            .map_err(|_| {
                format!(
                    "\u{201c}{text}\u{201d} is not a time; write a date (2027-03-01) or \
                     2027-03-01T17:00:00Z"
                )
            })
    }
}

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Text::deserialize(deserializer)?
            .parse()
            .map_err(de::Error::custom)
    }
}

impl JsonSchema for Time {
    fn schema_name() -> Cow<'static, str> {
        "Time".into()
    }

    fn inline_schema() -> bool {
        true
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "type": "string", "format": "date-time" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_keep_their_value_and_order_across_1970() {
        let millis = [i64::MIN + 1, -1, 0, 1, 1_800_000_000_000, i64::MAX];
        assert_eq!(millis.map(|at| Time::from_millis(at).millis()), millis);
        assert!(millis.map(Time::from_millis).is_sorted());
        assert_eq!(Time::default().to_string(), "1970-01-01T00:00:00.000Z");
    }

    #[test]
    fn a_bare_date_means_the_last_second_of_that_day() {
        let time: Time = "2027-03-01".parse().unwrap();
        assert_eq!(time.to_string(), "2027-03-01T23:59:59.000Z");
        assert_eq!(
            time.start_of_day().readable_in_utc(),
            "2027-03-01 00:00 UTC"
        );
    }

    #[test]
    fn a_stamp_moves_on_even_if_the_clock_does_not() {
        let now = Time::from_millis(5);
        assert_eq!(now.later_than(Some(now)).millis(), 6);
        assert_eq!(now.later_than(None), now);
    }
}
