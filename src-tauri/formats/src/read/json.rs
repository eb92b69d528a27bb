//! JSON: SCIM resources, a Keycloak realm export, or any list of people.

use std::collections::{BTreeSet, HashMap};

use rolebook_directory::Result;
use serde_json::{Map, Value};

use super::{
    limits::unreadable,
    table::{Records, Table},
};
use crate::{aliases, values::distinct_names};

type Fields = Vec<(String, String)>;

pub fn is_json(text: &str) -> bool {
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    matches!(
        (marks.next(), marks.next()),
        (Some('{'), Some('"' | '}')) | (Some('['), Some('{' | ']' | '"'))
    )
}

fn text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Number(_) | Value::Bool(_) => value.to_string(),
        Value::Array(items) => items
            .iter()
            .map(text)
            .filter(|item| !item.is_empty())
            .collect::<Vec<_>>()
            .join("|"),
        Value::Object(parts) => ["name", "display", "slug", "value"]
            .iter()
            .find_map(|key| parts.get(*key))
            .map(text)
            .unwrap_or_default(),
        Value::Null => String::new(),
    }
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// SCIM's attribute names ignore case.
fn member<'a>(value: &'a Value, name: &str) -> &'a Value {
    value
        .as_object()
        .and_then(|object| {
            object
                .iter()
                .find(|(key, _)| key.eq_ignore_ascii_case(name))
        })
        .map_or(&Value::Null, |(_, value)| value)
}

pub fn read(source: &str) -> Result<Table> {
    // Several values in a row are JSON Lines.
    let values: Result<Vec<Value>, _> = serde_json::Deserializer::from_str(source)
        .into_iter()
        .collect();
    let mut values =
        values.map_err(|cause| unreadable(format!("The file is not valid JSON: {cause}.")))?;
    let root = if values.len() == 1 {
        values.remove(0)
    } else {
        Value::Array(values)
    };
    let realms: Vec<&Value> = items(&root)
        .iter()
        .chain([&root])
        .filter(|value| {
            value["realm"].is_string() && (value["users"].is_array() || value["roles"].is_object())
        })
        .collect();
    match realms[..] {
        [] => {}
        [realm] => return keycloak(realm),
        _ => {
            return Err(unreadable(
                "The file holds several Keycloak realms. Export one at a time.",
            ));
        }
    }
    let resources = list_in(&root).ok_or_else(|| {
        unreadable(
            "No list of people was found in this JSON. Put them in an array, or under \
             \u{201c}users\u{201d}.",
        )
    })?;
    if resources
        .iter()
        .any(|resource| text(&resource["schemas"]).contains("urn:ietf:params:scim"))
    {
        return scim(resources);
    }
    let mut records = Records::default();
    for (at, person) in resources.iter().enumerate() {
        let mut fields = Fields::new();
        match person {
            Value::Object(person) => flatten(person, "", &mut fields),
            other => fields.push(("email".to_owned(), text(other))),
        }
        records.push(at + 1, fields)?;
    }
    Ok(records.into_table("JSON", Vec::new()))
}

fn is_person(value: &Value) -> bool {
    let identifies = |object: &Map<String, Value>| {
        object
            .keys()
            .any(|key| aliases::recognise(key).is_some_and(|(target, _)| target.identifies()))
    };
    value.as_object().is_some_and(identifies)
        || value["profile"].as_object().is_some_and(identifies)
}

/// The array of people: the value itself, or the one that it wraps at any depth. One person alone
/// is a list of one.
fn list_in(value: &Value) -> Option<&[Value]> {
    match value {
        Value::Array(items) => Some(items),
        Value::Object(_) if is_person(value) && !value["users"].is_array() => {
            Some(std::slice::from_ref(value))
        }
        Value::Object(members) => {
            let named = [
                "users",
                "people",
                "Resources",
                "members",
                "items",
                "value",
                "data",
                "results",
            ]
            .into_iter()
            .map(|name| member(value, name));
            let known = named.filter(|inner| inner.is_array()).find_map(list_in);
            let of_people = || {
                members
                    .values()
                    .filter(|inner| inner.is_array())
                    .chain(members.values())
                    .filter_map(list_in)
                    .find(|list| list.iter().any(is_person))
            };
            known.or_else(of_people)
        }
        _ => None,
    }
}

fn flatten(object: &Map<String, Value>, prefix: &str, fields: &mut Fields) {
    for (key, value) in object {
        match value {
            Value::Object(inner)
                if matches!(key.as_str(), "profile" | "attributes" | "fields" | "name") =>
            {
                flatten(inner, prefix, fields)
            }
            Value::Object(inner) if text(value).is_empty() => {
                flatten(inner, &format!("{prefix}{key}."), fields)
            }
            _ => fields.push((format!("{prefix}{key}"), text(value))),
        }
    }
}

fn scim(resources: &[Value]) -> Result<Table> {
    let is_group = |resource: &&Value| text(&resource["schemas"]).contains("2.0:Group");
    let mut groups_of: HashMap<String, Vec<String>> = HashMap::new();
    for group in resources.iter().filter(is_group) {
        for person in items(member(group, "members")) {
            groups_of
                .entry(text(&person["value"]))
                .or_default()
                .push(text(member(group, "displayName")));
        }
    }
    let mut records = Records::default();
    for (at, user) in resources
        .iter()
        .enumerate()
        .filter(|(_, resource)| !is_group(resource))
    {
        let get = |name: &str| text(member(user, name));
        let primary = |name: &str| {
            let all = items(member(user, name));
            all.iter()
                .find(|item| text(&item["primary"]).eq_ignore_ascii_case("true"))
                .or(all.first())
                .map(|item| text(&item["value"]))
                .unwrap_or_default()
        };
        let name = |part: &str| text(member(member(user, "name"), part));
        let listed = items(member(user, "groups"))
            .iter()
            .map(|group| text(&group["display"]));
        let groups: BTreeSet<String> = listed
            .chain(groups_of.get(&get("id")).into_iter().flatten().cloned())
            .collect();
        let status = match get("active").to_ascii_lowercase().as_str() {
            "false" => "inactive".to_owned(),
            other => other.to_owned(),
        };
        let core = [
            ("email", primary("emails")),
            ("login", get("userName")),
            (
                "display name",
                Some(get("displayName"))
                    .filter(|shown| !shown.is_empty())
                    .unwrap_or_else(|| name("formatted")),
            ),
            ("first name", name("givenName")),
            ("last name", name("familyName")),
            ("phone", primary("phoneNumbers")),
            ("external id", get("externalId")),
            ("status", status),
            ("title", get("title")),
            ("groups", Vec::from_iter(groups).join("|")),
            (
                "roles",
                items(member(user, "roles"))
                    .iter()
                    .map(|role| text(&role["value"]))
                    .collect::<Vec<_>>()
                    .join("|"),
            ),
        ];
        let enterprise = member(
            user,
            "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User",
        );
        let extension = [
            "employeeNumber",
            "costCenter",
            "organization",
            "division",
            "department",
        ]
        .map(|name| (name, text(member(enterprise, name))));
        records.push(
            at + 1,
            core.into_iter()
                .chain(extension)
                .map(|(name, value)| (name.to_owned(), value)),
        )?;
    }
    let groups = resources
        .iter()
        .filter(is_group)
        .map(|group| text(member(group, "displayName")));
    Ok(records.into_table("SCIM JSON", groups.collect()))
}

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

fn keycloak(realm: &Value) -> Result<Table> {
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
