//! Merging what a source says of a person's fields with what they have.
//!
//! A source takes over a value that was typed by hand, but not one that another source gave. It
//! clears only its own, and then only if no other source says anything of that field.

use rolebook_directory::{
    Result, SourceId, Text,
    records::{Fields, Link, is_same_value},
    text,
};

use super::statement::WholeFields;
use crate::people::person::PersonEdit;

#[derive(Debug, Default)]
pub(super) struct Merge {
    /// Only what differs.
    pub edit: PersonEdit,
    /// All that the source says now.
    pub said: Fields,
    /// The fields that stay as another source gave them.
    pub held_by_others: Vec<(Text, SourceId)>,
}

/// Who has said what of one person so far.
pub(super) struct Known<'k, F> {
    /// Gives a field's present value.
    pub value_of: F,
    /// `None` for an admin's own word, which overrules every source.
    pub own: Option<&'k Link>,
    pub others: Vec<&'k Link>,
}

impl<F: Fn(&str) -> Option<Text>> Known<'_, F> {
    pub fn merge(&self, stated: &PersonEdit, whole: &WholeFields) -> Result<Merge> {
        let stated = stated_values(stated)?;
        let mut merge = Merge::default();
        let mut said = Vec::with_capacity(stated.len());
        for (field, value) in &stated {
            if value.is_empty() {
                self.withdraw(field, &mut merge);
            } else {
                self.give(field, value, &mut merge);
                said.push((field.clone(), Text::new(value)));
            }
        }
        for (field, earlier) in self.own.iter().flat_map(|own| own.fields.iter()) {
            if stated.iter().any(|(name, _)| name == field) {
                continue;
            }
            if whole.has(field) {
                self.withdraw(field, &mut merge);
            } else {
                said.push((field.into(), earlier.into()));
            }
        }
        merge.said = said.into_iter().collect();
        Ok(merge)
    }

    fn give(&self, field: &str, value: &str, merge: &mut Merge) {
        if let Some(present) = (self.value_of)(field) {
            if is_same_value(field, &present, value) {
                return;
            }
            if self.own.is_some_and(|own| !own.gave(field, &present))
                && let Some(other) = self.others.iter().find(|other| other.gave(field, &present))
            {
                return merge.held_by_others.push((field.into(), other.source_id));
            }
        }
        set(&mut merge.edit, field, value);
    }

    fn withdraw(&self, field: &str, merge: &mut Merge) {
        let Some(present) = (self.value_of)(field) else {
            return;
        };
        let Some(own) = self.own else {
            return set(&mut merge.edit, field, "");
        };
        if own.gave(field, &present) && !self.others.iter().any(|other| other.gave(field, &present))
        {
            let next = self.others.iter().find_map(|other| other.fields.get(field));
            set(&mut merge.edit, field, next.unwrap_or_default());
        }
    }
}

/// Each under the name that it is kept by, and each name once.
fn stated_values(edit: &PersonEdit) -> Result<Vec<(Text, &str)>> {
    let mut values: Vec<(Text, &str)> = Vec::with_capacity(4 + edit.fields.len());
    for (field, value) in [
        ("email", &edit.email),
        ("username", &edit.username),
        ("name", &edit.name),
        ("phone", &edit.phone),
    ] {
        values.extend(value.as_deref().map(|value| (field.into(), value.trim())));
    }
    for (key, value) in &edit.fields {
        let key = text::field_key(key)?;
        values.retain(|(earlier, _)| *earlier != key);
        values.push((key, value.as_deref().unwrap_or_default().trim()));
    }
    Ok(values)
}

fn set(edit: &mut PersonEdit, field: &str, value: &str) {
    let value = Some(value.to_owned());
    match field {
        "email" => edit.email = value,
        "username" => edit.username = value,
        "name" => edit.name = value,
        "phone" => edit.phone = value,
        custom => drop(edit.fields.insert(custom.to_owned(), value)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn saying(team: &str) -> Link {
        let said = (!team.is_empty()).then(|| (Text::new("team"), Text::new(team)));
        Link {
            fields: said.into_iter().collect(),
            ..Link::default()
        }
    }

    /// The team that is written, if any, when a source that said `earlier` now says `stated`.
    fn written(present: &str, earlier: &str, other: &str, stated: Option<&str>) -> Option<String> {
        let (own, other) = (saying(earlier), saying(other));
        let known = Known {
            value_of: |_: &str| Some(Text::new(present)),
            own: Some(&own),
            others: vec![&other],
        };
        let mut edit = PersonEdit::default();
        if let Some(stated) = stated {
            set(&mut edit, "team", stated);
        }
        known
            .merge(&edit, &WholeFields::All)
            .unwrap()
            .edit
            .fields
            .remove("team")
            .flatten()
    }

    #[test]
    fn a_source_changes_its_own_value_and_one_typed_by_hand() {
        assert_eq!(written("a", "a", "", Some("b")).unwrap(), "b");
        assert_eq!(written("typed", "a", "", Some("a")).unwrap(), "a");
        assert_eq!(written("a", "a", "", Some(" a ")), None);
    }

    #[test]
    fn a_source_leaves_what_another_gave() {
        assert_eq!(written("theirs", "a", "theirs", Some("b")), None);
        assert_eq!(written("theirs", "a", "theirs", None), None);
    }

    #[test]
    fn a_source_clears_only_what_it_alone_gave() {
        assert_eq!(written("a", "a", "", None).unwrap(), "");
        assert_eq!(written("typed", "a", "", Some("")), None);
        assert_eq!(written("a", "a", "a", None), None);
        assert_eq!(written("a", "a", "theirs", None).unwrap(), "theirs");
    }
}
