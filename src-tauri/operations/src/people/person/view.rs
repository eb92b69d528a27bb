//! A person as lists and replies show them.

use std::collections::BTreeMap;

use rolebook_directory::{
    Draft, Id, Ref, Result, Time, View,
    access::{BuiltinPermission, MEMBER, Subject},
    label_without,
    records::Status,
    roster::{listed, rank},
    text::BUILT_IN_FIELDS,
};
use schemars::JsonSchema;
use serde::Serialize;

use crate::{Nothing, access::holdings::RoleRef};

const MAX_PROJECT_PILLS: usize = 8;

/// A person within one organisation. A hidden field is null, and named in `hidden_fields`.
#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Person")]
pub struct PersonView {
    pub id: Id,
    /// What to call them: the name, else the address, else the username.
    pub label: String,
    pub email: Option<String>,
    pub username: Option<String>,
    pub name: Option<String>,
    pub phone: Option<String>,
    pub external_id: Option<String>,
    pub status: Status,
    pub superadmin: bool,
    pub fields: BTreeMap<String, String>,
    pub groups: Vec<String>,
    /// Their strongest role.
    pub role: RoleRef,
    /// They hold a role on the whole organisation.
    pub all_projects: bool,
    /// The first few of `project_count`.
    pub projects: Vec<Ref>,
    pub project_count: usize,
    pub is_you: bool,
    pub has_password: bool,
    pub two_factor: bool,
    pub joined_at: Time,
    pub last_sign_in_at: Option<Time>,
    /// When a scheduled offboarding takes effect.
    pub leaves_at: Option<Time>,
    pub deleted_at: Option<Time>,
    pub erased: bool,
    pub hidden_fields: Vec<String>,
    /// Send this with an edit, to be told if someone else got there first.
    pub version: u64,
}

pub(super) fn version(person: &Subject) -> u64 {
    person
        .person
        .map_or(0, |p| p.version)
        .max(person.membership.map_or(0, |m| m.version))
}

impl PersonView {
    pub fn of(view: &View, person: &Subject, hidden: &[&str]) -> Self {
        let field = |name| {
            person
                .attribute(name)
                .filter(|_| !hidden.contains(&name))
                .map(String::from)
        };
        let custom = person
            .membership
            .iter()
            .flat_map(|membership| membership.fields.iter());
        let groups = person
            .index()
            .groups
            .iter()
            .filter_map(|id| view.tenant.groups.get(*id));
        let mut groups: Vec<_> = groups
            .filter(|g| view.is_me(person.id) || view.sees_group(g))
            .map(|g| g.name.to_string())
            .collect();
        groups.sort();
        let holdings: Vec<_> = listed(view, person).collect();
        let mut projects: Vec<Id> = holdings
            .iter()
            .filter_map(|holding| holding.project)
            .collect();
        projects.sort_unstable();
        projects.dedup();
        let strongest = holdings
            .iter()
            .min_by_key(|holding| rank(holding))
            .map(|holding| holding.role);
        Self {
            id: person.id,
            label: label_without(person, hidden),
            email: field("email"),
            username: field("username"),
            name: field("name"),
            phone: field("phone"),
            external_id: field("external_id"),
            status: person.status(view.now),
            superadmin: person.is_superadmin(),
            fields: custom
                .filter(|(key, _)| !hidden.contains(key))
                .map(|(key, value)| (key.into(), value.into()))
                .collect(),
            groups,
            role: RoleRef::of(strongest.unwrap_or(view.tenant.catalogue().built_in(MEMBER))),
            all_projects: holdings.iter().any(|holding| holding.project.is_none()),
            projects: projects
                .iter()
                .take(MAX_PROJECT_PILLS)
                .map(|id| view.reference(*id))
                .collect(),
            project_count: projects.len(),
            is_you: view.is_me(person.id),
            has_password: person.person.is_some_and(|p| p.password_set_at.is_some()),
            two_factor: person.person.is_some_and(|p| p.two_factor_since.is_some()),
            joined_at: person
                .membership
                .map_or(view.now, |membership| membership.joined_at),
            last_sign_in_at: view.last_sign_in(person, hidden),
            leaves_at: person.membership.and_then(|membership| membership.ends_at),
            deleted_at: person.deleted_at(),
            erased: person.person.is_some_and(|p| p.erased),
            hidden_fields: hidden.iter().map(|field| (*field).to_owned()).collect(),
            version: version(person),
        }
    }

    /// The person as the draft leaves them. Of someone whom the actor may not read, every field is
    /// withheld.
    pub fn after(draft: &mut Draft, id: Id) -> Result<Self> {
        let view = draft.view_after()?;
        let person = view.subject(id);
        let custom = person
            .membership
            .iter()
            .flat_map(|membership| membership.fields.iter())
            .map(|(key, _)| key);
        let everything = || {
            [
                "email",
                "username",
                "name",
                "phone",
                "external_id",
                "last_sign_in",
            ]
            .into_iter()
            .chain(custom)
            .collect()
        };
        Ok(Self::of(
            &view,
            &person,
            &view.visibility_or_self(&person).unwrap_or_else(everything),
        ))
    }
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct FieldNames {
    pub built_in: Vec<String>,
    /// The custom fields in use among the people whom the caller sees.
    pub custom: Vec<String>,
}

pub fn field_names(view: &View, _: Nothing) -> Result<FieldNames> {
    view.require(BuiltinPermission::UserRead)?;
    let mut custom = std::collections::BTreeSet::new();
    for person in view.directory.members(view.tenant) {
        if let Some(membership) = person.membership
            && membership
                .fields
                .iter()
                .any(|(key, _)| !custom.contains(key))
            && let Some(hidden) = view.visibility(&person)
        {
            custom.extend(
                membership
                    .fields
                    .iter()
                    .map(|(key, _)| key)
                    .filter(|key| !hidden.contains(key)),
            );
        }
    }
    let built_in = BUILT_IN_FIELDS
        .into_iter()
        .filter(|field| !matches!(*field, "handle" | "groups"));
    Ok(FieldNames {
        built_in: built_in.map(str::to_owned).collect(),
        custom: custom.into_iter().map(str::to_owned).collect(),
    })
}
