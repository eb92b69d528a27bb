//! An organisation's time zone, in which a bare date begins and ends and times are told.

use std::{borrow::Cow, str::FromStr};

use jiff::{civil::Date, tz::TimeZone};
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{Error, Result, Text, Time};

#[derive(Clone, Debug)]
pub struct Zone(TimeZone);

impl Default for Zone {
    fn default() -> Self {
        Self(TimeZone::UTC)
    }
}

impl Zone {
    /// By its IANA name, in any case.
    pub fn named(name: &str) -> Result<Self> {
        let name = name.trim();
        if let Ok(zone) = TimeZone::get(name)
            && zone.iana_name().is_some()
        {
            return Ok(Self(zone));
        }
        let message = format!(
            "\u{201c}{name}\u{201d} is not a time zone. Write its IANA name, such as Europe/Oslo."
        );
        let known: Vec<String> = jiff::tz::db()
            .available()
            .map(|name| name.to_string())
            .collect();
        Err(Error::invalid("time_zone", message).suggest(name, known.iter().map(String::as_str)))
    }

    pub fn name(&self) -> &str {
        self.0.iana_name().unwrap_or("UTC")
    }

    /// The form in which an organisation keeps it.
    pub fn stored(&self) -> Option<Text> {
        match self.name() {
            "UTC" | "Etc/UTC" => None,
            name => Some(name.into()),
        }
    }

    /// The form for sentences: `2027-03-01 17:00 CET`.
    pub fn readable(&self, time: Time) -> String {
        let zoned = time.timestamp().to_zoned_datetime(self.0.clone());
        zoned.strftime("%Y-%m-%d %H:%M %Z").to_string()
    }

    /// `None` at the edge of the calendar.
    fn start_of(&self, date: Date) -> Option<Time> {
        let start = date.to_zoned_datetime(self.0.clone()).ok()?;
        Some(Time::from_millis(start.timestamp().as_millisecond()))
    }
}

/// What someone types for a time. A bare date means nothing until it is read in a zone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DateOrTime {
    Date(Date),
    Time(Time),
}

impl DateOrTime {
    /// A date counts from its first moment.
    pub fn start_in(self, zone: &Zone) -> Time {
        match self {
            Self::Date(date) => zone.start_of(date).unwrap_or_else(|| edge_of_time(date)),
            Self::Time(time) => time,
        }
    }

    /// A date counts until its last second.
    pub fn end_in(self, zone: &Zone) -> Time {
        match self {
            Self::Date(date) => match date.tomorrow().ok().and_then(|next| zone.start_of(next)) {
                Some(next) => next.plus_seconds(-1),
                None => edge_of_time(date),
            },
            Self::Time(time) => time,
        }
    }
}

/// For a date so near the edge of the calendar that a zone's offset leads past it.
fn edge_of_time(date: Date) -> Time {
    let edge = if date.year() > 0 {
        jiff::Timestamp::MAX
    } else {
        jiff::Timestamp::MIN
    };
    Time::from_millis(edge.as_second() * 1000)
}

impl FromStr for DateOrTime {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        // This also words the complaint about a date that does not exist.
        let time = text.parse::<Time>()?;
        match text.trim().parse() {
            Ok(date) if text.trim().len() == 10 => Ok(Self::Date(date)),
            _ => Ok(Self::Time(time)),
        }
    }
}

impl Serialize for DateOrTime {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Date(date) => serializer.collect_str(date),
            Self::Time(time) => time.serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for DateOrTime {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Text::deserialize(deserializer)?
            .parse()
            .map_err(de::Error::custom)
    }
}

impl JsonSchema for DateOrTime {
    fn schema_name() -> Cow<'static, str> {
        Time::schema_name()
    }

    fn inline_schema() -> bool {
        true
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        Time::json_schema(generator)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn span(date: &str, zone: &str) -> [String; 2] {
        let (date, zone) = (
            date.parse::<DateOrTime>().unwrap(),
            Zone::named(zone).unwrap(),
        );
        [
            date.start_in(&zone).to_string(),
            date.end_in(&zone).to_string(),
        ]
    }

    #[test]
    fn a_date_is_that_day_in_the_zone() {
        assert_eq!(
            span("2027-03-01", "UTC"),
            ["2027-03-01T00:00:00.000Z", "2027-03-01T23:59:59.000Z"]
        );
        assert_eq!(
            span("2027-03-01", "pacific/auckland"),
            ["2027-02-28T11:00:00.000Z", "2027-03-01T10:59:59.000Z"]
        );
    }

    #[test]
    fn a_day_on_which_the_clocks_change_is_shorter_or_longer() {
        assert_eq!(
            span("2027-03-28", "Europe/Oslo"),
            ["2027-03-27T23:00:00.000Z", "2027-03-28T21:59:59.000Z"]
        );
        // This day has no midnight.
        assert_eq!(
            span("2018-11-04", "America/Sao_Paulo")[0],
            "2018-11-04T03:00:00.000Z"
        );
    }

    #[test]
    fn a_time_is_the_same_in_every_zone() {
        assert_eq!(
            span("2027-03-01T17:00:00Z", "Asia/Tokyo"),
            ["2027-03-01T17:00:00.000Z"; 2]
        );
    }

    #[test]
    fn sentences_name_the_zone() {
        let time = "2027-07-01T10:00:00Z".parse().unwrap();
        assert_eq!(
            Zone::named("Europe/Oslo").unwrap().readable(time),
            "2027-07-01 12:00 CEST"
        );
        assert_eq!(Zone::default().readable(time), "2027-07-01 10:00 UTC");
    }

    #[test]
    fn a_misspelt_zone_gets_a_suggestion() {
        let error = Zone::named("Europe/Olso").unwrap_err();
        assert_eq!(error.details["suggestion"], "Europe/Oslo");
        assert!(Zone::named("../../etc/passwd").is_err());
    }
}
