//! Creating a person, and editing their fields.

use std::collections::BTreeMap;

use rolebook_directory::{
    Draft, Error, Id, OrgId, Result, Text, View,
    access::{BuiltinPermission, Subject},
    records::{Membership, Person, Status},
    text,
};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::{
    optional_text::edit_text,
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
    /// An edit that sets the address alone.
    pub(crate) fn with_email(email: &str) -> Self {
        Self {
            email: Some(email.to_owned()),
            ..Self::default()
        }
    }

    /// Validates each value and writes it into the two records.
    pub(crate) fn apply(&self, person: &mut Person, membership: &mut Membership) -> Result<()> {
        if let Some(email) = &self.email {
            person.email = checked_login(email, text::email)?;
        }
        if let Some(username) = &self.username {
            person.username = checked_login(username, text::username)?;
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
        self.apply_custom_fields(membership)
    }

    fn apply_custom_fields(&self, membership: &mut Membership) -> Result<()> {
        for (key, value) in &self.fields {
            let stored_key = text::field_key(key)?;
            let value = text::optional(key, value.as_deref().unwrap_or_default(), 2000)
                .map_err(|error| error.at(&format!("fields.{key}")))?;
            membership.fields.set(stored_key, value);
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
        permission: BuiltinPermission,
        person: &Subject,
    ) -> Result<()> {
        if view.is_admin() {
            return Ok(());
        }
        // A permission that they lack hides nothing here: the guards refuse that later.
        let mut hidden = view.on_person(permission, person).unwrap_or_default();
        if let Some(unreadable) = view.on_person(BuiltinPermission::UserRead, person) {
            hidden.extend(unreadable);
        }
        let written = self.written_fields();
        view.refuse_hidden(&hidden, written.iter().map(Text::as_str))
    }

    fn written_fields(&self) -> Vec<Text> {
        let built_in = [
            ("email", &self.email),
            ("username", &self.username),
            ("name", &self.name),
            ("phone", &self.phone),
            ("external_id", &self.external_id),
        ];
        let mut written = Vec::new();
        for (field, value) in built_in {
            if value.is_some() {
                written.push(Text::from(field));
            }
        }
        for key in self.fields.keys() {
            // A bad key is refused when the edit is applied.
            if let Ok(key) = text::field_key(key) {
                written.push(key);
            }
        }
        written
    }
}

/// A blank address or username clears it.
fn checked_login(input: &str, check: fn(&str) -> Result<Text>) -> Result<Option<Text>> {
    if input.trim().is_empty() {
        return Ok(None);
    }
    check(input).map(Some)
}

pub(super) fn require_may_update(view: &View, person: &Subject) -> Result<()> {
    let permission = BuiltinPermission::UserUpdate;
    if view.on_person(permission, person).is_none() {
        return Err(permission.lacking());
    }
    Ok(())
}

/// The two records of someone new to `org`, checked but not yet put.
pub(crate) fn newcomer(
    draft: &mut Draft,
    org_id: OrgId,
    edit: &PersonEdit,
    status: Status,
) -> Result<(Person, Membership)> {
    let id = draft.new_id();
    let now = draft.now();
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
    newcomer.person = Some(person);
    newcomer.membership = Some(membership);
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
    Draft::expect_version(input.version, version(&person), || {
        PersonView::found(&view, &person)
    })?;
    edit_one(draft, person.id, &input.edit)?;
    PersonView::after(draft, person.id)
}

pub fn edit_one(draft: &mut Draft, id: Id, edit: &PersonEdit) -> Result<()> {
    let view = draft.view()?;
    edit.require_unhidden(&view, BuiltinPermission::UserUpdate, &view.subject(id))?;
    let mut membership = life_cycle::find_membership(draft, id)?;
    let mut person = draft.person(id)?;
    edit.apply(&mut person, &mut membership)?;
    draft.put(person)?;
    draft.put(membership)
}
