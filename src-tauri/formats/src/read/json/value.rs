//! Reading JSON values leniently: what is missing or of another type counts as empty.

use serde_json::Value;

/// A value as a cell: a list is joined with `|`, and an object goes by its name.
pub fn text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Number(_) | Value::Bool(_) => value.to_string(),
        Value::Array(items) => {
            let mut texts: Vec<String> = items.iter().map(text).collect();
            texts.retain(|item| !item.is_empty());
            texts.join("|")
        }
        Value::Object(parts) => ["name", "display", "slug", "value"]
            .iter()
            .find_map(|key| parts.get(*key))
            .map(text)
            .unwrap_or_default(),
        Value::Null => String::new(),
    }
}

pub fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// SCIM's attribute names ignore case.
pub fn member<'a>(value: &'a Value, name: &str) -> &'a Value {
    for (key, member) in value.as_object().into_iter().flatten() {
        if key.eq_ignore_ascii_case(name) {
            return member;
        }
    }
    &Value::Null
}
