//! Creating a person, and editing their fields.

use std::collections::BTreeMap;

use rolebook_directory::{
    Draft, Error, Id, Result, View,
    access::{BuiltinPermission, HiddenFields, Subject},
    records::{Membership, Person, Status},
    text,
};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::{
    common::edit_text,
    people::{
        life_cycle,
        person::view::{PersonView, version},
    },
};

const MAX_FIELDS: usize = 100;

/// What is left out stays as it is; an empty text clears a field.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, JsonSchema)]
pub struct PersonEdit {
    pub email: Option<String>,
    pub username: Option<String>,
    /// The display name.
    pub name: Option<String>,
    pub phone: Option<String>,
    /// The id that another system knows them by.
    pub external_id: Option<String>,
    /// Custom fields, such as region=north.
    #[serde(default)]
    pub fields: BTreeMap<String, Option<String>>,
}

impl PersonEdit {
    /// Validates each value and writes it into the two records.
    pub(crate) fn apply(&self, person: &mut Person, membership: &mut Membership) -> Result<()> {
        let login = |input: &str, check: fn(&str) -> Result<_>| {
            (!input.trim().is_empty()).then(|| check(input)).transpose()
        };
        if let Some(email) = &self.email {
            person.email = login(email, text::email)?;
        }
        if let Some(username) = &self.username {
            person.username = login(username, text::username)?;
        }
        if person.email.is_none() && person.username.is_none() {
            return Err(Error::invalid(
                "email",
                "A person needs an e-mail address or a username.",
            ));
        }
        edit_text(&mut person.name, "name", self.name.as_deref(), 200)?;
        edit_text(&mut person.phone, "phone", self.phone.as_deref(), 64)?;
        edit_text(
            &mut membership.external_id,
            "external_id",
            self.external_id.as_deref(),
            256,
        )?;
        for (key, value) in &self.fields {
            let value = text::optional(key, value.as_deref().unwrap_or_default(), 2000);
            membership.fields.set(
                text::field_key(key)?,
                value.map_err(|error| error.at(&format!("fields.{key}")))?,
            );
            // The edit may go on to clear every field that there was, and no more.
            if membership.fields.iter().len() > 2 * MAX_FIELDS {
                break;
            }
        }
        if membership.fields.iter().len() > MAX_FIELDS {
            return Err(Error::invalid(
                "fields",
                format!("A person can have {MAX_FIELDS} custom fields at most."),
            ));
        }
        Ok(())
    }

    /// Refused before any comparison: "nothing changed" would confirm a guess at a hidden value.
    pub(crate) fn require_unhidden(
        &self,
        view: &View,
        own: BuiltinPermission,
        person: &Subject,
    ) -> Result<()> {
        if view.is_admin() {
            return Ok(());
        }
        let hidden: HiddenFields = [own, BuiltinPermission::UserRead]
            .into_iter()
            .filter_map(|own| view.on_person(own, person))
            .flatten()
            .collect();
        let built_in = [
            ("email", &self.email),
            ("username", &self.username),
            ("name", &self.name),
            ("phone", &self.phone),
            ("external_id", &self.external_id),
        ];
        let custom: Vec<_> = self
            .fields
            .keys()
            .filter_map(|key| text::field_key(key).ok())
            .collect();
        let written = built_in
            .iter()
            .filter(|(_, value)| value.is_some())
            .map(|(field, _)| *field);
        view.refuse_hidden(
            &hidden,
            written.chain(custom.iter().map(|key| key.as_str())),
        )
    }
}

/// The two records of someone new to `org`, checked but not yet put.
pub(crate) fn newcomer(
    draft: &mut Draft,
    org_id: Id,
    edit: &PersonEdit,
    status: Status,
) -> Result<(Person, Membership)> {
    let (id, now) = (draft.new_id(), draft.now());
    let mut person = Person {
        id,
        status,
        created_at: now,
        ..Person::default()
    };
    let mut membership = Membership {
        person_id: id,
        org_id,
        joined_at: now,
        ..Membership::default()
    };
    edit.apply(&mut person, &mut membership)?;
    Ok((person, membership))
}

pub fn create(draft: &mut Draft, edit: &PersonEdit, status: Status) -> Result<Id> {
    let view = draft.view()?;
    view.require(BuiltinPermission::UserCreate)?;
    let (person, membership) = newcomer(draft, view.tenant.id(), edit, status)?;
    let id = person.id;
    refuse_before_conflicts(&view, edit, &person, &membership)?;
    draft.put(person)?;
    draft.put(membership)?;
    Ok(id)
}

/// A conflict would tell someone who may not see addresses that this one is taken.
pub(crate) fn refuse_before_conflicts(
    view: &View,
    edit: &PersonEdit,
    person: &Person,
    membership: &Membership,
) -> Result<()> {
    let mut newcomer = view.subject(person.id);
    (newcomer.person, newcomer.membership) = (Some(person), Some(membership));
    edit.require_unhidden(view, BuiltinPermission::UserCreate, &newcomer)
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct UpdatePerson {
    pub who: String,
    #[serde(flatten)]
    pub edit: PersonEdit,
    /// The version that was read; the edit is refused if there is a newer one.
    pub version: Option<u64>,
}

pub fn update(draft: &mut Draft, input: UpdatePerson) -> Result<PersonView> {
    let view = draft.view()?;
    let person = view.find_person(&input.who)?;
    view.require(BuiltinPermission::UserUpdate)?;
    life_cycle::require_present(&view, &person)?;
    let current = || {
        PersonView::of(
            &view,
            &person,
            &view.visibility_or_self(&person).unwrap_or_default(),
        )
    };
    Draft::expect_version(input.version, version(&person), current)?;
    edit_one(draft, person.id, &input.edit)?;
    PersonView::after(draft, person.id)
}

pub fn edit_one(draft: &mut Draft, id: Id, edit: &PersonEdit) -> Result<()> {
    let view = draft.view()?;
    edit.require_unhidden(&view, BuiltinPermission::UserUpdate, &view.subject(id))?;
    let mut membership = draft
        .subject(id)?
        .membership
        .cloned()
        .ok_or_else(|| Error::not_found("The person", id))?;
    let mut person = draft.person(id)?;
    edit.apply(&mut person, &mut membership)?;
    draft.put(person)?;
    draft.put(membership)
}
