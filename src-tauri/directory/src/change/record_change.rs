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
        if new.map(fold) == Some(fold(old)) {
            return None;
        }
        Some(old)
    }

    /// Whether a person's address is now another one, or their first.
    pub fn changes_address(&self) -> bool {
        self.differs(|person: &Person| person.email.as_deref().map(fold))
    }

    /// The fields that differ, the version aside.
    pub fn fields(&self) -> Vec<FieldChange> {
        let mut before = self.before().map(as_object).unwrap_or_default();
        let mut after = self.after().map(as_object).unwrap_or_default();
        let custom_before = take_custom_fields(&mut before);
        let custom_after = take_custom_fields(&mut after);
        let mut changes = differing(&before, &after, false);
        changes.retain(|change| change.name != "version");
        changes.extend(differing(&custom_before, &custom_after, true));
        changes
    }
}

/// Every record serialises to an object, so the empty one is never reached.
pub(crate) fn as_object(record: &Record) -> Map<String, Value> {
    match serde_json::to_value(record) {
        Ok(Value::Object(fields)) => fields,
        _ => Map::new(),
    }
}

fn take_custom_fields(record: &mut Map<String, Value>) -> Map<String, Value> {
    match record.shift_remove("fields") {
        Some(Value::Object(fields)) => fields,
        _ => Map::new(),
    }
}

/// A field that one side lacks is null there.
fn differing(
    before: &Map<String, Value>,
    after: &Map<String, Value>,
    custom: bool,
) -> Vec<FieldChange> {
    let only_before = before.keys().filter(|name| !after.contains_key(*name));
    let mut changes = Vec::new();
    for name in after.keys().chain(only_before) {
        let old = before.get(name).unwrap_or(&Value::Null);
        let new = after.get(name).unwrap_or(&Value::Null);
        if old != new {
            changes.push(FieldChange {
                name: name.clone(),
                custom,
                before: old.clone(),
                after: new.clone(),
            });
        }
    }
    changes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{change::testing::updated, fixture::Acme};

    #[test]
    fn an_edit_lists_the_fields_that_differ_but_not_the_version() {
        let acme = Acme::new();
        let change = updated(&acme.account(acme.owner), |person| {
            person.name = Some("Olga".into());
            person.version = 9;
        });
        let fields = change.fields();
        assert_eq!(fields.len(), 1);
        assert_eq!(fields[0].name, "name");
        assert_eq!(fields[0].before, Value::Null);
        assert_eq!(fields[0].after, Value::from("Olga"));
    }

    #[test]
    fn a_custom_field_is_listed_on_its_own_even_if_it_is_called_version() {
        let acme = Acme::new();
        let change = updated(&acme.membership(acme.owner), |membership| {
            membership.fields.set("version".into(), Some("2".into()));
        });
        let fields = change.fields();
        assert_eq!(fields.len(), 1);
        assert_eq!(fields[0].name, "version");
        assert!(fields[0].custom);
    }

    #[test]
    fn the_inverse_swaps_before_and_after() {
        let acme = Acme::new();
        let owner = acme.account(acme.owner);
        let edit = updated(&owner, |person| person.phone = Some("555".into()));
        let inverse = edit.inverse();
        assert_eq!(inverse.before(), edit.after());
        assert_eq!(inverse.after(), edit.before());
        let created = Change::Created(owner.clone().into());
        assert_eq!(created.inverse(), Change::Removed(owner.into()));
    }

    #[test]
    fn another_spelling_of_an_address_does_not_give_it_up() {
        let acme = Acme::new();
        let owner = acme.account(acme.owner);
        let respelt = updated(&owner, |p| p.email = Some("OLGA@example.test".into()));
        let moved = updated(&owner, |p| p.email = Some("new@example.test".into()));
        assert_eq!(respelt.address_given_up(), None);
        assert_eq!(moved.address_given_up(), Some("olga@example.test"));
    }
}
