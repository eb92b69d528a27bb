//! A person as lists and replies show them.

use std::collections::{BTreeMap, BTreeSet};

use rolebook_directory::{
    Draft, Id, ProjectId, Ref, Result, Time, View,
    access::{BuiltinPermission, BuiltinRole, HiddenFields, Holding, Subject},
    label_without,
    records::Status,
    roster::listed,
    text::BUILT_IN_FIELDS,
};
use schemars::JsonSchema;
use serde::Serialize;

use crate::{Nothing, access::holdings::RoleRef};

const MAX_PROJECTS_SHOWN: usize = 8;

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
    /// Every group that they are in, at any depth.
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
    /// Their start date, while it lies ahead. Until then they are pending.
    pub starts_at: Option<Time>,
    /// When a scheduled offboarding takes effect.
    pub leaves_at: Option<Time>,
    pub deleted_at: Option<Time>,
    pub erased: bool,
    pub hidden_fields: Vec<String>,
    /// Send this with an edit, to be told if someone else got there first.
    pub version: u64,
}

/// An edit covers the account and the membership, so the newer of the two counts.
pub(super) fn version(person: &Subject) -> u64 {
    let account = person.person.map_or(0, |account| account.version);
    let membership = person.membership.map_or(0, |membership| membership.version);
    account.max(membership)
}

impl PersonView {
    pub fn of(view: &View, person: &Subject, hidden: &[&str]) -> Self {
        let holdings: Vec<_> = listed(view, person).collect();
        let projects = distinct_projects(&holdings);
        let role = match holdings.iter().min_by_key(|holding| holding.role.rank()) {
            Some(strongest) => strongest.role,
            None => view.tenant.catalogue().built_in(BuiltinRole::Member),
        };
        let first_projects = projects.iter().take(MAX_PROJECTS_SHOWN);
        let account = person.person;
        let membership = person.membership;
        Self {
            id: person.id,
            label: label_without(person, hidden),
            email: visible_field(person, "email", hidden),
            username: visible_field(person, "username", hidden),
            name: visible_field(person, "name", hidden),
            phone: visible_field(person, "phone", hidden),
            external_id: visible_field(person, "external_id", hidden),
            status: person.status(view.now),
            superadmin: person.is_superadmin(),
            fields: visible_custom_fields(person, hidden),
            groups: visible_group_names(view, person),
            role: RoleRef::of(role),
            all_projects: holdings.iter().any(|holding| holding.project.is_none()),
            projects: first_projects.map(|id| view.reference(*id)).collect(),
            project_count: projects.len(),
            is_you: view.is_me(person.id),
            has_password: account.is_some_and(|account| account.password_set_at.is_some()),
            two_factor: account.is_some_and(|account| account.two_factor_since.is_some()),
            joined_at: membership.map_or(view.now, |membership| membership.joined_at),
            last_sign_in_at: view.last_sign_in(person, hidden),
            starts_at: person.starts_at(view.now),
            leaves_at: membership.and_then(|membership| membership.ends_at),
            deleted_at: person.deleted_at(),
            erased: account.is_some_and(|account| account.erased),
            hidden_fields: hidden.iter().copied().map(String::from).collect(),
            version: version(person),
        }
    }

    /// Of someone whom the viewer has found, and so may read.
    pub(super) fn found(view: &View, person: &Subject) -> Self {
        let hidden = view.visibility_or_self(person).unwrap_or_default();
        Self::of(view, person, &hidden)
    }

    /// The person as the draft leaves them. Of someone whom the actor may not read, every field is
    /// withheld.
    pub fn after(draft: &mut Draft, id: Id) -> Result<Self> {
        let view = draft.view_after()?;
        let person = view.subject(id);
        let hidden = match view.visibility_or_self(&person) {
            Some(hidden) => hidden,
            None => every_field(&person),
        };
        Ok(Self::of(&view, &person, &hidden))
    }
}

fn distinct_projects(holdings: &[Holding]) -> Vec<ProjectId> {
    let mut projects: Vec<ProjectId> = holdings
        .iter()
        .filter_map(|holding| holding.project)
        .collect();
    projects.sort_unstable();
    projects.dedup();
    projects
}

fn visible_field(person: &Subject, field: &str, hidden: &[&str]) -> Option<String> {
    if hidden.contains(&field) {
        return None;
    }
    person.attribute(field).map(String::from)
}

fn visible_custom_fields(person: &Subject, hidden: &[&str]) -> BTreeMap<String, String> {
    let mut fields = BTreeMap::new();
    if let Some(membership) = person.membership {
        for (key, value) in membership.fields.iter() {
            if !hidden.contains(&key) {
                fields.insert(key.to_owned(), value.to_owned());
            }
        }
    }
    fields
}

fn visible_group_names(view: &View, person: &Subject) -> Vec<String> {
    let mut names = Vec::new();
    for id in &view.tenant.groups_of(person.id) {
        if let Some(group) = view.tenant.groups.get(*id)
            && (view.is_me(person.id) || view.sees_group(group))
        {
            names.push(group.name.to_string());
        }
    }
    names.sort();
    names
}

/// All of a person's fields that can be hidden.
fn every_field<'a>(person: &Subject<'a>) -> HiddenFields<'a> {
    let mut fields = vec![
        "email",
        "username",
        "name",
        "phone",
        "external_id",
        "last_sign_in",
    ];
    if let Some(membership) = person.membership {
        fields.extend(membership.fields.iter().map(|(key, _)| key));
    }
    fields
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct FieldNames {
    pub built_in: Vec<String>,
    /// The custom fields in use among the people whom the caller sees.
    pub custom: Vec<String>,
}

pub fn field_names(view: &View, _: Nothing) -> Result<FieldNames> {
    view.require(BuiltinPermission::UserRead)?;
    let mut custom: BTreeSet<&str> = BTreeSet::new();
    for person in view.directory.members(view.tenant) {
        let Some(membership) = person.membership else {
            continue;
        };
        // Visibility costs more to judge, and most people add no new name.
        let fields = &membership.fields;
        if fields.iter().all(|(key, _)| custom.contains(key)) {
            continue;
        }
        let Some(hidden) = view.visibility(&person) else {
            continue;
        };
        for (key, _) in fields.iter() {
            if !hidden.contains(&key) {
                custom.insert(key);
            }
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
