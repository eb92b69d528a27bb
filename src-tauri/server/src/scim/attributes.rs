//! Reading and tidying the attributes of SCIM documents.

use rolebook_directory::{Code, Error, Result};
use serde_json::Value;

/// A 400 with one of the RFC's `scimType` words.
pub fn fault(scim_type: &str, message: impl Into<String>) -> Error {
    Error::new(Code::BadRequest, message).with("scimType", scim_type)
}

/// Attribute names ignore case.
pub fn member<'a>(value: &'a Value, name: &str) -> &'a Value {
    find_member(value, name).unwrap_or(&Value::Null)
}

/// Like [`member`], but tells a missing attribute from a null one.
pub fn find_member<'a>(value: &'a Value, name: &str) -> Option<&'a Value> {
    let mut members = value.as_object()?.iter();
    let (_, found) = members.find(|(key, _)| key.eq_ignore_ascii_case(name))?;
    Some(found)
}

/// The values of an attribute, whether it has none, one or a list.
pub fn items(value: &Value) -> &[Value] {
    match value {
        Value::Array(items) => items,
        Value::Null => &[],
        one => std::slice::from_ref(one),
    }
}

/// Entra sends booleans as "True" and "False".
pub fn boolean(value: &Value) -> Option<bool> {
    match value {
        Value::String(text) => text.to_ascii_lowercase().parse().ok(),
        other => other.as_bool(),
    }
}

/// An attribute that holds a string, if it is there.
pub fn string(value: &Value, name: &str) -> Result<Option<String>> {
    match member(value, name) {
        Value::Null => Ok(None),
        Value::String(text) if text.trim().is_empty() => Ok(None),
        Value::String(text) => Ok(Some(text.clone())),
        Value::Number(number) => Ok(Some(number.to_string())),
        _ => Err(fault(
            "invalidValue",
            format!("\u{201c}{name}\u{201d} must be a string."),
        )),
    }
}

/// SCIM leaves out what has no value.
pub fn without_empties(value: Value) -> Value {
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

fn is_empty(value: &Value) -> bool {
    match value {
        Value::Null => true,
        Value::Array(items) => items.is_empty(),
        Value::Object(members) => members.is_empty(),
        _ => false,
    }
}

pub fn required_string(value: &Value, name: &str) -> Result<String> {
    string(value, name)?.ok_or_else(|| {
        fault(
            "invalidValue",
            format!("\u{201c}{name}\u{201d} is required."),
        )
    })
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn empty_values_are_left_out_at_every_depth() {
        let document = json!({ "a": [null, {}], "b": { "c": null }, "d": false, "e": "" });
        assert_eq!(without_empties(document), json!({ "d": false, "e": "" }));
    }

    #[test]
    fn booleans_may_be_written_as_strings() {
        assert_eq!(boolean(&json!("False")), Some(false));
        assert_eq!(boolean(&json!(true)), Some(true));
        assert_eq!(boolean(&json!("yes")), None);
    }
}
