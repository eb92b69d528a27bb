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
            let Some(login) = login else { continue };
            let Some(other) = self
                .after
                .with_login(login)
                .filter(|other| other.id != person.id)
            else {
                continue;
            };
            let view = self.view().ok();
            let seen = view
                .as_ref()
                .map(|view| (view, view.subject(other.id)))
                .filter(|(view, other)| view.visibility(other).is_some());
            let error = match seen {
                Some((view, other)) if other.deleted_at().is_some() => {
                    let name = view.reference(other.id).name;
                    let message = format!(
                        "\u{201c}{login}\u{201d} belongs to {name}, who was deleted. Restore them \
                         instead."
                    );
                    Error::new(Code::Deleted, message).with("restore", other.id)
                }
                None if view.as_ref().is_some_and(|view| {
                    view.is_admin() && view.cx.directory.person(other.id).is_some()
                }) =>
                {
                    Error::conflict(format!(
                        "\u{201c}{login}\u{201d} has an account outside this organisation. Invite \
                         them to join."
                    ))
                }
                _ => Error::conflict(format!(
                    "\u{201c}{login}\u{201d} belongs to someone already."
                )),
            };
            return Err(self.naming(error.at(field), other.id));
        }
        Ok(())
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
