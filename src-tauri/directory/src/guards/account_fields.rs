//! The fields of an account and of a membership, as the guards tell them apart.

use std::collections::BTreeSet;

use crate::{
    Change, Id, Time,
    records::{Membership, Person},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum AccountField<'a> {
    Email,
    Username,
    Name,
    Phone,
    ExternalId,
    Custom(&'a str),
    Password,
    TwoFactor,
    Status,
    Superadmin,
    Deleted,
    Erased,
    Start,
    End,
    Successor,
}

impl<'a> AccountField<'a> {
    /// Those that a change of a `Person` or a `Membership` sets, clears or alters.
    pub fn changed_by(change: &'a Change) -> Vec<Self> {
        let (before, after) = change.pair::<Person>();
        let mut changed = differing(before.map(person_fields), after.map(person_fields));
        let (before, after) = change.pair::<Membership>();
        changed.extend(differing(
            before.map(membership_fields),
            after.map(membership_fields),
        ));

        changed.extend(differing_custom(before, after));
        changed
    }

    /// As filters and lists of hidden fields call it.
    pub fn name(self) -> &'a str {
        match self {
            Self::Email => "email",
            Self::Username => "username",
            Self::Name => "name",
            Self::Phone => "phone",
            Self::ExternalId => "external_id",
            Self::Custom(key) => key,
            Self::Password => "password_set_at",
            Self::TwoFactor => "two_factor_since",
            Self::Status => "status",
            Self::Superadmin => "superadmin",
            Self::Deleted => "deleted_at",
            Self::Erased => "erased",
            Self::Start => "starts_at",
            Self::End => "ends_at",
            Self::Successor => "successor_id",
        }
    }

    pub fn class(self) -> FieldClass {
        match self {
            Self::Name | Self::Phone | Self::ExternalId | Self::Custom(_) => FieldClass::Data,
            Self::Email | Self::Username | Self::Password | Self::TwoFactor => {
                FieldClass::Credential
            }
            Self::Status
            | Self::Superadmin
            | Self::Deleted
            | Self::Erased
            | Self::Start
            | Self::End
            | Self::Successor => FieldClass::LifeCycle,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FieldClass {
    Data,
    /// Whoever sets it can sign in as the person, or keep them from doing so.
    Credential,
    /// Not the person's data, but the state of their account.
    LifeCycle,
}

/// A field's value, in a form that any two can be compared in.
#[derive(Clone, Copy, PartialEq)]
enum Value<'a> {
    Text(&'a str),
    Time(Time),
    Id(Id),
    Flag(bool),
}

type Values<'a, const N: usize> = [(AccountField<'a>, Option<Value<'a>>); N];

// These two name every field, so one that is added to a record must be given a place here.

fn person_fields(person: &Person) -> Values<'_, 10> {
    let Person {
        id: _,
        created_at: _,
        version: _,
        email,
        username,
        name,
        phone,
        status,
        superadmin,
        password_set_at,
        two_factor_since,
        deleted_at,
        erased,
    } = person;
    [
        (AccountField::Email, email.as_deref().map(Value::Text)),
        (AccountField::Username, username.as_deref().map(Value::Text)),
        (AccountField::Name, name.as_deref().map(Value::Text)),
        (AccountField::Phone, phone.as_deref().map(Value::Text)),
        (AccountField::Status, Some(Value::Text(status.word()))),
        (AccountField::Superadmin, Some(Value::Flag(*superadmin))),
        (AccountField::Password, password_set_at.map(Value::Time)),
        (AccountField::TwoFactor, two_factor_since.map(Value::Time)),
        (AccountField::Deleted, deleted_at.map(Value::Time)),
        (AccountField::Erased, Some(Value::Flag(*erased))),
    ]
}

fn membership_fields(membership: &Membership) -> Values<'_, 6> {
    let Membership {
        person_id: _,
        org_id: _,
        joined_at: _,
        version: _,
        fields: _,
        status,
        external_id,
        starts_at,
        ends_at,
        successor_id,
        deleted_at,
    } = membership;
    [
        (AccountField::Status, Some(Value::Text(status.word()))),
        (
            AccountField::ExternalId,
            external_id.as_deref().map(Value::Text),
        ),
        (AccountField::Start, starts_at.map(Value::Time)),
        (AccountField::End, ends_at.map(Value::Time)),
        (AccountField::Successor, successor_id.map(Value::Id)),
        (AccountField::Deleted, deleted_at.map(Value::Time)),
    ]
}

fn differing<'a, const N: usize>(
    before: Option<Values<'a, N>>,
    after: Option<Values<'a, N>>,
) -> Vec<AccountField<'a>> {
    let mut fields = Vec::new();
    for (at, (field, _)) in before.or(after).into_iter().flatten().enumerate() {
        let old = before.and_then(|values| values[at].1);
        let new = after.and_then(|values| values[at].1);
        if old != new {
            fields.push(field);
        }
    }
    fields
}

fn differing_custom<'a>(
    before: Option<&'a Membership>,
    after: Option<&'a Membership>,
) -> Vec<AccountField<'a>> {
    let mut fields = Vec::new();
    let mut seen = BTreeSet::new();
    for side in after.into_iter().chain(before) {
        for (key, _) in side.fields.iter() {
            if custom_value(before, key) != custom_value(after, key) && seen.insert(key) {
                fields.push(AccountField::Custom(key));
            }
        }
    }
    fields
}

fn custom_value<'a>(membership: Option<&'a Membership>, key: &str) -> Option<&'a str> {
    membership?.fields.get(key)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_fields(fields: &[(&str, &str)]) -> Membership {
        let mut membership = Membership::default();
        for (key, value) in fields {
            membership.fields.set((*key).into(), Some((*value).into()));
        }
        membership
    }

    #[test]
    fn an_edit_names_only_what_it_alters() {
        let before = Person {
            name: Some("Bo".into()),
            ..Person::default()
        };
        let after = Person {
            phone: Some("555".into()),
            version: 9,
            ..before.clone()
        };
        let change = Change::Updated(before.into(), after.into());
        assert_eq!(AccountField::changed_by(&change), [AccountField::Phone]);
    }

    #[test]
    fn a_custom_field_counts_when_it_is_set_altered_or_cleared() {
        let before = with_fields(&[("same", "1"), ("altered", "1"), ("cleared", "1")]);
        let after = with_fields(&[("same", "1"), ("altered", "2"), ("set", "1")]);
        let change = Change::Updated(before.into(), after.into());
        assert_eq!(
            AccountField::changed_by(&change),
            ["altered", "set", "cleared"].map(AccountField::Custom)
        );
    }

    #[test]
    fn a_custom_field_is_data_whatever_it_is_called() {
        let change = Change::Created(with_fields(&[("superadmin", "yes")]).into());
        let custom = AccountField::changed_by(&change).pop().unwrap();
        assert_eq!(
            (custom.name(), custom.class()),
            ("superadmin", FieldClass::Data)
        );
    }
}
