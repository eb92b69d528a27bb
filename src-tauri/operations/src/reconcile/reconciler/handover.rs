//! Names and ids that pass from one account to another, and accounts that come back.

use rolebook_directory::{
    Draft, Id, Result, Text,
    records::{GrantSource, Person, Source, is_same_value},
};

use super::statement::StatedPerson;
use crate::{
    access::{grants, groups},
    people::life_cycle,
};

/// Takes from `holder` the address, username and id that the source states of someone else. They
/// keep their account, and with it their credentials and access.
pub(super) fn give_up(
    draft: &mut Draft,
    holder: Id,
    source: Option<&Source>,
    stated: &StatedPerson,
) -> Result<()> {
    let mut person = draft.person(holder)?;
    for (_, login) in stated.logins() {
        for slot in [&mut person.email, &mut person.username] {
            slot.take_if(|theirs| is_same_value("email", theirs, login));
        }
    }
    if person.logins().next().is_none() {
        person.username = Some(placeholder_for(holder));
    }
    draft.put(person)?;

    let Some(external_id) = stated.external_id() else {
        return Ok(());
    };
    let mut is_another_sources = false;
    for link in draft.tenant()?.links.of(holder).to_vec() {
        if link.external_id.as_deref() != Some(external_id) {
            continue;
        }
        if source.is_some_and(|source| source.id == link.source_id) {
            draft.edit(link.as_ref(), |link| link.external_id = None)?;
        } else {
            is_another_sources = source.is_some();
        }
    }
    let mut membership = life_cycle::find_membership(draft, holder)?;
    membership
        .external_id
        .take_if(|theirs| theirs == external_id && !is_another_sources);
    draft.put(membership)
}

/// Every account needs an address or a username.
fn placeholder_for(person: Id) -> Text {
    let id = person.to_string();
    format!("former-{}", &id[id.len() - 12..]).into()
}

/// A deleted person returns under their old id, without their old credentials and access.
pub(super) fn bring_back(draft: &mut Draft, id: Id) -> Result<()> {
    life_cycle::restore_one(draft, id)?;
    let before = draft.cx.directory;
    // An account that was not deleted with its membership is in use in another organisation.
    if before
        .person(id)
        .is_some_and(|person| person.deleted_at.is_some())
    {
        draft.put(Person {
            password_set_at: None,
            two_factor_since: None,
            ..draft.person(id)?
        })?;
        for identity in before.identities_of(id) {
            draft.remove(identity);
        }
    }
    grants::take(draft, id, |grant| grant.source != GrantSource::Automatic)?;
    let tenant = draft.tenant()?.clone();
    for group in tenant
        .holder(id)
        .groups
        .iter()
        .filter_map(|group| tenant.groups.get(*group))
    {
        groups::set_member(draft, group, id, false)?;
    }
    Ok(())
}
