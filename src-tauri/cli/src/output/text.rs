//! A JSON value as a line of text that is safe to print.

use serde_json::{Map, Value};

/// Text from the directory must not move the cursor, reorder the line or start one of its own.
pub fn inert(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        let reorders = matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if c.is_control() || reorders {
            safe.extend(c.escape_default());
        } else {
            safe.push(c);
        }
    }
    safe
}

/// Whether a button is enabled, which is of use only to the window.
pub fn is_action(value: &Value) -> bool {
    let Value::Object(members) = value else {
        return false;
    };
    members.len() == 2 && members.contains_key("allowed") && members.contains_key("reason")
}

/// Objects are recognised by their members.
pub fn words(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::Bool(true) => "yes".to_owned(),
        Value::Bool(false) => "no".to_owned(),
        Value::Number(number) => number.to_string(),
        Value::String(text) => inert(text),
        Value::Array(items) => items.iter().map(words).collect::<Vec<_>>().join(", "),
        Value::Object(members) => {
            if members.contains_key("origin") || members.keys().eq(["role", "project", "until"]) {
                held_role(value)
            } else if members.contains_key("count") && members.contains_key("names") {
                some_names(value)
            } else if members.contains_key("sentence") {
                words(&value["sentence"])
            } else if members.contains_key("name") && members.len() <= 5 {
                words(&value["name"])
            } else {
                every_member(members)
            }
        }
    }
}

fn held_role(value: &Value) -> String {
    let mut text = words(&value["role"]);
    for (word, key) in [("on", "project"), ("through", "group"), ("until", "until")] {
        if !value[key].is_null() {
            text += &format!(" {word} {}", words(&value[key]));
        }
    }
    if !value["state"].is_null() && value["state"] != "active" {
        text += &format!(" ({})", words(&value["state"]));
    }
    text
}

fn some_names(value: &Value) -> String {
    let names = words(&value["names"]);
    let count = value["count"].as_u64().unwrap_or(0);
    match count.saturating_sub(items(&value["names"]).len() as u64) {
        0 => names,
        rest => format!("{names} and {rest} more"),
    }
}

fn every_member(members: &Map<String, Value>) -> String {
    let mut parts = Vec::new();
    for (key, member) in members {
        let text = words(member);
        if !is_action(member) && !text.is_empty() {
            parts.push(format!("{}: {text}", inert(key)));
        }
    }
    parts.join("; ")
}

pub fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn control_characters_are_escaped() {
        assert_eq!(inert("a\nb\u{202e}"), r"a\nb\u{202e}");
    }

    #[test]
    fn objects_read_by_their_shape() {
        let held = json!({ "role": "Editor", "project": "Atlas", "until": null });
        assert_eq!(words(&held), "Editor on Atlas");
        let some = json!({ "count": 3, "names": ["Ida"] });
        assert_eq!(words(&some), "Ida and 2 more");
    }
}
