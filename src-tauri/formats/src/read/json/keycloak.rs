//! A Keycloak realm export.

use std::collections::{BTreeSet, HashMap};

use rolebook_directory::Result;
use serde_json::Value;

use super::value::{items, text};
use crate::{
    read::table::{Fields, Records, Table},
    values::distinct_names,
};

/// A holder's realm roles and client roles, without those that Keycloak gives everyone.
fn keycloak_roles(holder: &Value) -> impl Iterator<Item = String> {
    let of_clients = holder["clientRoles"]
        .as_object()
        .into_iter()
        .flatten()
        .filter(|(client, _)| *client != "account")
        .flat_map(|(_, roles)| items(roles));
    let everyones = |role: &String| {
        role.starts_with("default-roles-")
            || matches!(role.as_str(), "offline_access" | "uma_authorization")
    };
    items(&holder["realmRoles"])
        .iter()
        .chain(of_clients)
        .map(text)
        .filter(move |role| !everyones(role))
}

pub fn read(realm: &Value) -> Result<Table> {
    // Each group with its path from the leaf up, and the roles that it has or inherits.
    let mut groups: Vec<(Vec<String>, Vec<String>)> = Vec::new();
    let mut waiting: Vec<(&Value, Vec<String>, Vec<String>)> = items(&realm["groups"])
        .iter()
        .map(|group| (group, Vec::new(), Vec::new()))
        .collect();
    while let Some((group, mut path, mut roles)) = waiting.pop() {
        path.insert(0, text(&group["name"]));
        roles.extend(keycloak_roles(group));
        waiting.extend(
            items(&group["subGroups"])
                .iter()
                .map(|inner| (inner, path.clone(), roles.clone())),
        );
        groups.push((path, roles));
    }
    let names = distinct_names(groups.iter().map(|(path, _)| path));
    let written = |path: &[String]| {
        path.iter()
            .rev()
            .map(|name| format!("/{name}"))
            .collect::<String>()
    };
    let by_path: HashMap<String, usize> = groups
        .iter()
        .enumerate()
        .map(|(at, (path, _))| (written(path), at))
        .collect();

    let mut records = Records::default();
    for (at, user) in items(&realm["users"])
        .iter()
        .enumerate()
        .filter(|(_, user)| user["serviceAccountClientId"].is_null())
    {
        let (mut member_of, mut roles) =
            (Vec::new(), keycloak_roles(user).collect::<BTreeSet<_>>());
        for path in items(&user["groups"]).iter().map(text) {
            let known = by_path
                .get(&path)
                .or_else(|| by_path.get(&format!("/{path}")));
            member_of.push(known.map_or_else(
                || path.trim_start_matches('/').to_owned(),
                |at| names[*at].clone(),
            ));
            roles.extend(
                known
                    .into_iter()
                    .flat_map(|at| groups[*at].1.iter().cloned()),
            );
        }
        let mut fields: Fields = ["email", "username", "firstName", "lastName", "enabled"]
            .map(|name| (name.to_owned(), text(&user[name])))
            .into();
        fields.extend(
            [
                ("external id", text(&user["id"])),
                ("groups", member_of.join("|")),
                ("roles", Vec::from_iter(roles).join("|")),
            ]
            .map(|(name, value)| (name.to_owned(), value)),
        );
        fields.extend(
            user["attributes"]
                .as_object()
                .into_iter()
                .flatten()
                .map(|(name, value)| (name.clone(), text(value))),
        );
        records.push(at + 1, fields)?;
    }
    Ok(records.into_table("Keycloak realm export", names))
}
