//! A Keycloak realm export.

use std::collections::{BTreeSet, HashMap};

use rolebook_directory::Result;
use serde_json::Value;

use super::value::{items, text};
use crate::{
    read::{
        limits::unreadable,
        table::{Fields, Records, Table},
    },
    values::distinct_names,
};

/// The realm that a file is, or that it lists.
pub fn realm_in(root: &Value) -> Result<Option<&Value>> {
    let candidates = items(root).iter().chain([root]);
    let realms: Vec<&Value> = candidates.filter(|value| is_realm(value)).collect();
    if realms.len() > 1 {
        return Err(unreadable(
            "The file holds several Keycloak realms. Export one at a time.",
        ));
    }
    Ok(realms.first().copied())
}

fn is_realm(value: &Value) -> bool {
    value["realm"].is_string() && (value["users"].is_array() || value["roles"].is_object())
}

pub fn read(realm: &Value) -> Result<Table> {
    let groups = Groups::of(realm);
    let mut records = Records::default();
    for (at, user) in items(&realm["users"]).iter().enumerate() {
        if user["serviceAccountClientId"].is_null() {
            records.push(at + 1, fields_of(user, &groups))?;
        }
    }
    Ok(records.into_table("Keycloak realm export", groups.names))
}

#[derive(Clone, Default)]
struct Group {
    /// From the leaf up.
    path: Vec<String>,
    /// Those that it has or inherits.
    roles: Vec<String>,
}

/// A realm's tree of groups, flattened.
struct Groups {
    all: Vec<Group>,
    /// What each of `all` is called here.
    names: Vec<String>,
    /// From a path as Keycloak writes it, `/outer/inner`, to an index of `all`.
    by_path: HashMap<String, usize>,
}

impl Groups {
    fn of(realm: &Value) -> Self {
        let mut all: Vec<Group> = Vec::new();
        let mut by_path = HashMap::new();
        // Each with a copy of its parent, to which it adds its own name and roles.
        let mut waiting: Vec<(&Value, Group)> = Vec::new();
        for top in items(&realm["groups"]) {
            waiting.push((top, Group::default()));
        }
        while let Some((value, mut group)) = waiting.pop() {
            group.path.insert(0, text(&value["name"]));
            group.roles.extend(roles_of(value));
            for inner in items(&value["subGroups"]) {
                waiting.push((inner, group.clone()));
            }
            let mut written = String::new();
            for name in group.path.iter().rev() {
                written.push('/');
                written.push_str(name);
            }
            by_path.insert(written, all.len());
            all.push(group);
        }
        let names = distinct_names(all.iter().map(|group| &group.path));
        Self {
            all,
            names,
            by_path,
        }
    }

    fn index_of(&self, path: &str) -> Option<usize> {
        let found = self.by_path.get(path);
        found
            .or_else(|| self.by_path.get(&format!("/{path}")))
            .copied()
    }
}

/// A holder's realm roles and client roles, without those that Keycloak gives everyone.
fn roles_of(holder: &Value) -> Vec<String> {
    let mut roles: Vec<String> = items(&holder["realmRoles"]).iter().map(text).collect();
    for (client, of_client) in holder["clientRoles"].as_object().into_iter().flatten() {
        if client != "account" {
            roles.extend(items(of_client).iter().map(text));
        }
    }
    roles.retain(|role| !is_default_role(role));
    roles
}

fn is_default_role(role: &str) -> bool {
    role.starts_with("default-roles-") || matches!(role, "offline_access" | "uma_authorization")
}

fn fields_of(user: &Value, groups: &Groups) -> Fields {
    let mut member_of = Vec::new();
    let mut roles: BTreeSet<String> = roles_of(user).into_iter().collect();
    for path in items(&user["groups"]).iter().map(text) {
        if let Some(at) = groups.index_of(&path) {
            member_of.push(groups.names[at].clone());
            roles.extend(groups.all[at].roles.iter().cloned());
        } else {
            member_of.push(path.trim_start_matches('/').to_owned());
        }
    }
    let mut fields = Fields::new();
    for name in ["email", "username", "firstName", "lastName", "enabled"] {
        fields.push((name.to_owned(), text(&user[name])));
    }
    fields.push(("external id".to_owned(), text(&user["id"])));
    fields.push(("groups".to_owned(), member_of.join("|")));
    fields.push(("roles".to_owned(), Vec::from_iter(roles).join("|")));
    for (name, value) in user["attributes"].as_object().into_iter().flatten() {
        fields.push((name.clone(), text(value)));
    }
    fields
}
