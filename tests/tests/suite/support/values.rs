//! Small helpers that build inputs and read replies.

use base64::{Engine as _, engine::general_purpose::STANDARD};
use rolebook_directory::{Directory, records::Record};
use serde_json::{Value, json};

pub fn encoded(content: impl AsRef<[u8]>) -> String {
    STANDARD.encode(content)
}

pub fn decoded(file: &Value) -> Vec<u8> {
    STANDARD.decode(text(&file["content"])).unwrap()
}

#[track_caller]
pub fn text(value: &Value) -> &str {
    value
        .as_str()
        .unwrap_or_else(|| panic!("{value} is not text"))
}

/// One text of each item of a list, by JSON pointer.
pub fn column<'a>(items: &'a Value, pointer: &str) -> Vec<&'a str> {
    let items = items.get("items").unwrap_or(items).as_array().unwrap();
    items
        .iter()
        .map(|item| {
            item.pointer(pointer)
                .and_then(Value::as_str)
                .unwrap_or_default()
        })
        .collect()
}

pub fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort();
    items
}

/// Every record in a fixed order, for comparing two states.
pub fn records(directory: &Directory) -> Vec<Record> {
    let mut records: Vec<_> = directory.records().collect();
    records.sort_by_key(Record::key);
    records
}

pub fn grant(holder: &str, access: &str) -> Value {
    match access.split_once('@') {
        Some((role, project)) => json!({ "holder": holder, "role": role, "project": project }),
        None => json!({ "holder": holder, "role": access }),
    }
}

pub fn who(who: &str) -> Value {
    json!({ "who": who })
}

/// The input that undoes a change, from its reply.
pub fn undo(change: &Value) -> Value {
    json!({ "revision": change["revision"] })
}
