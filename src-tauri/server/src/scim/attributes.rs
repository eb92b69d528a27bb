//! Reading and tidying the attributes of SCIM documents.

use rolebook_directory::{Code, Error, Result};
use serde_json::Value;

/// A 400 with one of the RFC's `scimType` words.
pub fn fault(scim_type: &str, message: impl Into<String>) -> Error {
    Error::new(Code::BadRequest, message).with("scimType", scim_type)
}

/// Attribute names ignore case.
pub fn member<'a>(value: &'a Value, name: &str) -> &'a Value {
    value
        .as_object()
        .and_then(|object| {
            object
                .iter()
                .find(|(key, _)| key.eq_ignore_ascii_case(name))
        })
        .map_or(&Value::Null, |(_, value)| value)
}

pub fn items(value: &Value) -> &[Value] {
    match value {
        Value::Array(items) => items,
        Value::Null => &[],
        one => std::slice::from_ref(one),
    }
}

/// Entra sends booleans as "True" and "False".
pub fn boolean(value: &Value) -> Option<bool> {
    value
        .as_bool()
        .or_else(|| value.as_str()?.to_ascii_lowercase().parse().ok())
}

/// An attribute that holds a string, if it is there.
pub fn string(value: &Value, name: &str) -> Result<Option<String>> {
    match member(value, name) {
        Value::Null => Ok(None),
        Value::String(text) => Ok(Some(text.clone()).filter(|text| !text.trim().is_empty())),
        Value::Number(number) => Ok(Some(number.to_string())),
        _ => Err(fault(
            "invalidValue",
            format!("\u{201c}{name}\u{201d} must be a string."),
        )),
    }
}

/// SCIM leaves out what has no value.
pub fn without_empties(value: Value) -> Value {
    let is_empty = |value: &Value| {
        value.is_null()
            || value.as_array().is_some_and(Vec::is_empty)
            || value.as_object().is_some_and(|object| object.is_empty())
    };
    match value {
        Value::Object(members) => members
            .into_iter()
            .map(|(name, member)| (name, without_empties(member)))
            .filter(|(_, member)| !is_empty(member))
            .collect(),
        Value::Array(items) => items
            .into_iter()
            .map(without_empties)
            .filter(|item| !is_empty(item))
            .collect(),
        other => other,
    }
}
