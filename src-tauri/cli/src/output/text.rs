//! A JSON value as a line of text that is safe to print.

use serde_json::Value;

/// Text from the directory must not move the cursor, reorder the line or start one of its own.
pub fn inert(text: &str) -> String {
    let reorders = |c: char| matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars()
        .map(|c| {
            if c.is_control() || reorders(c) {
                c.escape_default().to_string()
            } else {
                c.to_string()
            }
        })
        .collect()
}

pub fn is_action(value: &Value) -> bool {
    value.as_object().is_some_and(|members| {
        members.len() == 2 && members.contains_key("allowed") && members.contains_key("reason")
    })
}

pub fn words(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::Bool(flag) => if *flag { "yes" } else { "no" }.to_owned(),
        Value::Number(number) => number.to_string(),
        Value::String(text) => inert(text),
        Value::Array(items) => items.iter().map(words).collect::<Vec<_>>().join(", "),
        Value::Object(members)
            if members.contains_key("origin")
                || members.keys().eq(["role", "project", "until"]) =>
        {
            let qualifiers = [("on", "project"), ("through", "group"), ("until", "until")]
                .into_iter()
                .filter(|(_, key)| !value[key].is_null());
            let held = qualifiers.fold(words(&value["role"]), |text, (word, key)| {
                format!("{text} {word} {}", words(&value[key]))
            });
            if value["state"].is_null() || value["state"] == "active" {
                held
            } else {
                format!("{held} ({})", words(&value["state"]))
            }
        }
        Value::Object(members)
            if members.contains_key("count") && members.contains_key("names") =>
        {
            let rest = value["count"]
                .as_u64()
                .unwrap_or(0)
                .saturating_sub(items(&value["names"]).len() as u64);
            words(&value["names"])
                + &if rest > 0 {
                    format!(" and {rest} more")
                } else {
                    String::new()
                }
        }
        Value::Object(members) if members.contains_key("sentence") => words(&value["sentence"]),
        Value::Object(members) if members.contains_key("name") && members.len() <= 5 => {
            words(&value["name"])
        }
        Value::Object(members) => {
            let said = members
                .iter()
                .filter(|(_, member)| !is_action(member))
                .map(|(key, member)| (inert(key), words(member)))
                .filter(|(_, text)| !text.is_empty());
            said.map(|(key, text)| format!("{key}: {text}"))
                .collect::<Vec<_>>()
                .join("; ")
        }
    }
}

pub fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}
