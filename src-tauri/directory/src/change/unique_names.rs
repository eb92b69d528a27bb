//! A draft refuses a name, address or username that another record has.

use super::draft::Draft;
use crate::{
    Code, Error, Id, Result,
    records::{Kind, Person, Record},
};

impl Draft<'_> {
    /// Refuses a name that another record has.
    pub fn check_unique(&self, record: &Record) -> Result<()> {
        if let Record::Person(person) = record {
            return self.check_logins(person);
        }
        let (Some(name), Some(other)) = (record.unique_name(), self.after.id_with_name_of(record))
        else {
            return Ok(());
        };
        let meta = record.meta();
        if other == meta.key.1 {
            return Ok(());
        }
        let message = format!(
            "{} with the {} \u{201c}{}\u{201d} exists already.",
            name.what,
            name.field.replace('_', " "),
            name.value
        );
        let subject = if record.kind() == Kind::Grant {
            meta.subject
        } else {
            other
        };
        Err(self.naming(Error::conflict(message).at(name.field), subject))
    }

    fn check_logins(&self, person: &Person) -> Result<()> {
        for (field, login) in [("email", &person.email), ("username", &person.username)] {
            if let Some(login) = login
                && let Some(other) = self.after.with_login(login)
                && other.id != person.id
            {
                let error = self.login_taken(login, other.id).at(field);
                return Err(self.naming(error, other.id));
            }
        }
        Ok(())
    }

    /// Says no more about who has the login than the actor may know.
    fn login_taken(&self, login: &str, holder: Id) -> Error {
        // An actor without a view of the organisation gets the plain refusal.
        if let Ok(view) = self.view() {
            let other = view.subject(holder);
            let visible = view.visibility(&other).is_some();
            if visible && other.deleted_at().is_some() {
                let name = view.reference(holder).name;
                let message = format!(
                    "\u{201c}{login}\u{201d} belongs to {name}, who was deleted. Restore them \
                     instead."
                );
                return Error::new(Code::Deleted, message).with("restore", holder);
            }
            if !visible && view.is_admin() && view.cx.directory.person(holder).is_some() {
                return Error::conflict(format!(
                    "\u{201c}{login}\u{201d} has an account outside this organisation. Invite \
                     them to join."
                ));
            }
        }
        Error::conflict(format!(
            "\u{201c}{login}\u{201d} belongs to someone already."
        ))
    }

    /// An undo goes on to look up which later entry took the name.
    fn naming(&self, error: Error, holder: Id) -> Error {
        if self.undoing.is_some() {
            error.with("subjects", [holder])
        } else {
            error
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        change::testing::system_draft,
        fixture::*,
        records::{Group, Membership},
    };

    #[test]
    fn a_groups_name_is_taken_in_any_case() {
        let mut acme = Acme::new();
        acme.group("crew", &[]);
        let twin = Group {
            id: acme.new_id(),
            org_id: acme.org,
            name: "CREW".into(),
            ..Group::default()
        };
        let error = system_draft(&acme).put(twin).unwrap_err();
        let expected = "A group with the name \u{201c}CREW\u{201d} exists already.";
        assert_eq!(error.message, expected);
        assert_eq!(error.field.as_deref(), Some("name"));
    }

    #[test]
    fn a_username_cannot_be_someone_elses_address() {
        let acme = Acme::new();
        let clashing = Person {
            username: Some("olga@example.test".into()),
            ..acme.account(acme.root)
        };
        let error = system_draft(&acme).put(clashing).unwrap_err();
        assert_eq!(error.code, Code::Conflict);
        assert_eq!(error.field.as_deref(), Some("username"));
    }

    #[test]
    fn the_login_of_a_deleted_person_points_to_restoring_them() {
        let mut acme = Acme::new();
        let dee = acme.person("dee");
        let deleted = Membership {
            deleted_at: Some(NOW),
            ..acme.membership(dee)
        };
        acme.put(deleted);
        let newcomer = Person {
            id: acme.new_id(),
            username: Some("dee".into()),
            ..Person::default()
        };
        let outcome = acme.putting(acme.owner, newcomer);
        assert_refused(outcome, Code::Deleted, "Restore them instead");
    }
}
