//! The change of one record, and the fields in which its two sides differ.

use serde_json::{Map, Value};

use crate::{
    records::{Person, Record, Variant},
    text::fold,
};

#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    Created(Record),
    Updated(Record, Record),
    Removed(Record),
}

/// One field's two values. Each custom field counts as a field of its own.
pub struct FieldChange {
    pub name: String,
    pub custom: bool,
    pub before: Value,
    pub after: Value,
}

impl Change {
    pub fn new(before: Option<Record>, after: Option<Record>) -> Option<Self> {
        match (before, after) {
            (None, Some(after)) => Some(Self::Created(after)),
            (Some(before), Some(after)) => Some(Self::Updated(before, after)),
            (Some(before), None) => Some(Self::Removed(before)),
            (None, None) => None,
        }
    }

    pub fn before(&self) -> Option<&Record> {
        match self {
            Self::Created(_) => None,
            Self::Updated(before, _) | Self::Removed(before) => Some(before),
        }
    }

    pub fn after(&self) -> Option<&Record> {
        match self {
            Self::Created(after) | Self::Updated(_, after) => Some(after),
            Self::Removed(_) => None,
        }
    }

    /// The record as it became or, if it was removed, as it last was.
    pub fn record(&self) -> &Record {
        match self {
            Self::Created(record) | Self::Updated(_, record) | Self::Removed(record) => record,
        }
    }

    pub fn inverse(&self) -> Self {
        match self.clone() {
            Self::Created(record) => Self::Removed(record),
            Self::Updated(before, after) => Self::Updated(after, before),
            Self::Removed(record) => Self::Created(record),
        }
    }

    /// Before and after, if the record is a `T`.
    pub fn pair<T: Variant>(&self) -> (Option<&T>, Option<&T>) {
        (self.before().and_then(T::of), self.after().and_then(T::of))
    }

    pub fn sides<'a, T: Variant + 'a>(&'a self) -> impl Iterator<Item = &'a T> {
        let (before, after) = self.pair();
        before.into_iter().chain(after)
    }

    /// Whether this updates a `T` and alters that part of it.
    pub fn differs<'a, T: Variant + 'a, V: PartialEq>(&'a self, part: impl Fn(&'a T) -> V) -> bool {
        matches!(self.pair(), (Some(before), Some(after)) if part(before) != part(after))
    }

    /// The address that a person no longer has. Another spelling of the same one is no change.
    pub fn address_given_up(&self) -> Option<&str> {
        let (before, after) = self.pair::<Person>();
        let old = before?.email.as_deref()?;
        let new = after.and_then(|person| person.email.as_deref());
        (new.map(fold) != Some(fold(old))).then_some(old)
    }

    /// Whether a person's address is now another one, or their first.
    pub fn changes_address(&self) -> bool {
        self.differs(|person: &Person| person.email.as_deref().map(fold))
    }

    /// The fields that differ, the version aside.
    pub fn fields(&self) -> Vec<FieldChange> {
        let [mut before, mut after] =
            [self.before(), self.after()].map(|side| side.map(as_object).unwrap_or_default());
        let custom = [&mut before, &mut after].map(|side| match side.shift_remove("fields") {
            Some(Value::Object(fields)) => fields,
            _ => Map::new(),
        });
        let mut changes = differing(&before, &after, false);
        changes.retain(|change| change.name != "version");
        changes.extend(differing(&custom[0], &custom[1], true));
        changes
    }
}

pub(crate) fn as_object(record: &Record) -> Map<String, Value> {
    match serde_json::to_value(record) {
        Ok(Value::Object(fields)) => fields,
        _ => Map::new(),
    }
}

fn differing(
    before: &Map<String, Value>,
    after: &Map<String, Value>,
    custom: bool,
) -> Vec<FieldChange> {
    let names = after
        .keys()
        .chain(before.keys().filter(|name| !after.contains_key(*name)));
    let change = |name: &String| {
        let [before, after] =
            [before, after].map(|side| side.get(name).cloned().unwrap_or_default());
        (before != after).then(|| FieldChange {
            name: name.clone(),
            custom,
            before,
            after,
        })
    };
    names.filter_map(change).collect()
}
