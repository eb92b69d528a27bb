//! A rule group's conditions as the command line writes them.

use rolebook_directory::{Code, Error, Result};
use serde_json::{Value, json};

pub const NOTATION: &str = ". Also KEY!=VALUE, KEY~=PART, and KEY=ONE|OTHER for any of several";

/// An empty text is how the rule is cleared.
pub fn parse(texts: &[&str]) -> Result<Value> {
    texts
        .iter()
        .filter(|text| !text.is_empty())
        .map(|text| condition(text))
        .collect()
}

fn condition(text: &str) -> Result<Value> {
    let Some((left, value)) = text.split_once('=') else {
        let message = format!("--where takes KEY=VALUE, not \u{201c}{text}\u{201d}.");
        return Err(Error::new(Code::BadRequest, message));
    };
    let value = value.trim();
    let (field, op, value) = if let Some(field) = left.strip_suffix('!') {
        (field, "not_equals", json!(value))
    } else if let Some(field) = left.strip_suffix('~') {
        (field, "contains", json!(value))
    } else if value.contains('|') {
        (left, "in", value.split('|').map(str::trim).collect())
    } else {
        (left, "equals", json!(value))
    };
    Ok(json!({ "field": field.trim(), "op": op, "value": value }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_notation_gives_its_operator() {
        let parsed = parse(&["team=a=b", "", "site != Oslo", "title~=Lead", "unit=A|B"]).unwrap();
        let expected = json!([
            { "field": "team", "op": "equals", "value": "a=b" },
            { "field": "site", "op": "not_equals", "value": "Oslo" },
            { "field": "title", "op": "contains", "value": "Lead" },
            { "field": "unit", "op": "in", "value": ["A", "B"] },
        ]);
        assert_eq!(parsed, expected);
        assert!(parse(&["Sales"]).is_err());
    }
}
