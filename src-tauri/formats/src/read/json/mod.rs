//! JSON: SCIM resources, a Keycloak realm export, or any list of people.

mod keycloak;
mod scim;
mod value;

use rolebook_directory::Result;
use serde_json::{Map, Value};

use self::value::{member, text};
use super::{
    limits::unreadable,
    table::{Fields, Records, Table},
};
use crate::aliases;

/// What APIs call the array in their reply.
const LIST_NAMES: [&str; 8] = [
    "users",
    "people",
    "Resources",
    "members",
    "items",
    "value",
    "data",
    "results",
];

pub fn is_json(text: &str) -> bool {
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    matches!(
        (marks.next(), marks.next()),
        (Some('{'), Some('"' | '}')) | (Some('['), Some('{' | ']' | '"'))
    )
}

pub fn read(source: &str) -> Result<Table> {
    let root = parse(source)?;
    if let Some(realm) = keycloak::realm_in(&root)? {
        return keycloak::read(realm);
    }
    let Some(resources) = list_in(&root) else {
        return Err(unreadable(
            "No list of people was found in this JSON. Put them in an array, or under \
             \u{201c}users\u{201d}.",
        ));
    };
    if resources.iter().any(scim::is_resource) {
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

/// Several values in a row are JSON Lines, and are read as an array.
fn parse(source: &str) -> Result<Value> {
    let values: Result<Vec<Value>, _> = serde_json::Deserializer::from_str(source)
        .into_iter()
        .collect();
    let mut values =
        values.map_err(|cause| unreadable(format!("The file is not valid JSON: {cause}.")))?;
    if values.len() == 1 {
        return Ok(values.remove(0));
    }
    Ok(Value::Array(values))
}

fn is_person(value: &Value) -> bool {
    has_identifier(value) || has_identifier(&value["profile"])
}

fn has_identifier(value: &Value) -> bool {
    let Some(object) = value.as_object() else {
        return false;
    };
    object
        .keys()
        .any(|key| aliases::recognise(key).is_some_and(|(target, _)| target.identifies()))
}

/// The array of people: the value itself, or the one that it wraps at any depth. One person alone
/// is a list of one.
fn list_in(value: &Value) -> Option<&[Value]> {
    let members = match value {
        Value::Array(items) => return Some(items.as_slice()),
        Value::Object(members) => members,
        _ => return None,
    };
    if is_person(value) && !value["users"].is_array() {
        return Some(std::slice::from_ref(value));
    }
    for name in LIST_NAMES {
        if let Value::Array(items) = member(value, name) {
            return Some(items.as_slice());
        }
    }
    // The arrays at this level come before what lies deeper.
    let arrays = members.values().filter(|inner| inner.is_array());
    arrays
        .chain(members.values())
        .filter_map(list_in)
        .find(|list| list.iter().any(is_person))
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
