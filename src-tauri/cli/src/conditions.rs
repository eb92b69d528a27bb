//! A rule group's conditions as the command line writes them.

use rolebook_directory::{Code, Error, Result};
use serde_json::{Value, json};

pub const NOTATION: &str = ". Also KEY!=VALUE, KEY~=PART, and KEY=ONE|OTHER for any of several";

/// An empty text is how the rule is cleared.
pub fn parse(texts: &[&str]) -> Result<Value> {
    let mut all = Vec::new();
    for text in texts.iter().filter(|text| !text.is_empty()) {
        all.extend(conditions(text)?);
    }
    Ok(all.into())
}

fn conditions(text: &str) -> Result<Vec<Value>> {
    let unknown = || {
        let message =
            format!("--where takes KEY=VALUE{NOTATION}. It cannot read \u{201c}{text}\u{201d}.");
        Error::new(Code::BadRequest, message)
    };
    let (left, right) = text.split_once('=').ok_or_else(unknown)?;
    let field = left.strip_suffix(['!', '~']).unwrap_or(left).trim();
    if field.contains(['<', '>', '!', '~']) || right.starts_with(['=', '<', '>', '~']) {
        return Err(unknown());
    }
    let condition = |op: &str, value: Value| json!({ "field": field, "op": op, "value": value });
    let values: Vec<&str> = right.split('|').map(str::trim).collect();
    Ok(match (left.chars().last(), values.as_slice()) {
        (Some('!'), _) => Vec::from_iter(
            values
                .iter()
                .map(|value| condition("not_equals", json!(value))),
        ),
        (Some('~'), [part]) => vec![condition("contains", json!(part))],
        (Some('~'), _) => return Err(unknown()),
        (_, [value]) => vec![condition("equals", json!(value))],
        _ => vec![condition("in", json!(values))],
    })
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
    }

    #[test]
    fn none_of_several_is_a_condition_for_each() {
        assert_eq!(
            parse(&["unit!=A|B"]).unwrap(),
            parse(&["unit!=A", "unit!=B"]).unwrap()
        );
    }

    #[test]
    fn another_notation_is_refused_and_not_misread() {
        for text in [
            "Sales",
            "level>=3",
            "level=>3",
            "unit==A",
            "unit=~A",
            "unit~=A|B",
            "unit!~=A",
        ] {
            assert!(parse(&[text]).is_err(), "{text}");
        }
    }
}
