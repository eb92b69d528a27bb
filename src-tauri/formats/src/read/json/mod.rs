//! JSON: SCIM resources, a Keycloak realm export, or any list of people.

mod keycloak;
mod scim;
mod value;

use rolebook_directory::Result;
use serde_json::{Map, Value};

use self::value::{items, member, text};
use super::{
    limits::unreadable,
    table::{Fields, Records, Table},
};
use crate::aliases;

pub fn is_json(text: &str) -> bool {
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    matches!(
        (marks.next(), marks.next()),
        (Some('{'), Some('"' | '}')) | (Some('['), Some('{' | ']' | '"'))
    )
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
        [realm] => return keycloak::read(realm),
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
        return scim::read(resources);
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
