//! What the directory records of a person's password and second factor.

use rolebook_directory::{
    Draft, Error, Id, Result, View, access::Subject, may_set_credentials, records::Person,
};

use crate::{
    Who,
    people::{
        life_cycle,
        person::{edit::require_may_update, view::PersonView},
    },
};

/// Records that a password was set. The engine stores its hash in the same transaction.
pub fn stamp_password(draft: &mut Draft, id: Id) -> Result<()> {
    let mut person = draft.person(id)?;
    person.password_set_at = Some(draft.now().later_than(person.password_set_at));
    draft.put(person)
}

/// Finds someone whose credentials the actor may set from the admin side.
pub fn find_for_credentials<'a>(view: &View<'a>, who: &str) -> Result<Subject<'a>> {
    let person = view.find_person(who)?;
    require_may_update(view, &person)?;
    if view.is_me(person.id) {
        return Err(Error::refused(
            "Change your own credentials under My account.",
        ));
    }
    life_cycle::require_present(view, &person)?;
    may_set_credentials(view, &person)?;
    Ok(person)
}

pub fn reset_two_factor(draft: &mut Draft, input: Who) -> Result<PersonView> {
    let id = find_for_credentials(&draft.view()?, &input.who)?.id;
    draft.put(Person {
        two_factor_since: None,
        ..draft.person(id)?
    })?;
    PersonView::after(draft, id)
}
