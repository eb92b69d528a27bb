//! Lists and numbers as they stand in a sentence.

use std::fmt::Write;

/// `a`, `a and b`, `a, b and c`; past `max` items, `a, b and 4 more`.
pub fn list<S: AsRef<str>>(items: &[S], max: usize) -> String {
    let mut parts: Vec<String> = items
        .iter()
        .take(max)
        .map(|item| item.as_ref().to_owned())
        .collect();
    if items.len() > max {
        parts.push(format!("{} more", items.len() - max));
    }
    match parts.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => parts.concat(),
    }
}

/// `1 person`, `1,200 people`.
pub fn count(number: usize, one: &str, many: &str) -> String {
    let mut digits = number.to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    format!("{digits} {}", if number == 1 { one } else { many })
}

pub fn hex(bytes: &[u8]) -> String {
    let mut text = String::new();
    for byte in bytes {
        // Writing to a string cannot fail.
        let _ = write!(text, "{byte:02x}");
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped() {
        assert_eq!(count(1, "person", "people"), "1 person");
        assert_eq!(count(999, "person", "people"), "999 people");
        assert_eq!(count(1_234_567, "person", "people"), "1,234,567 people");
    }

    #[test]
    fn a_long_list_ends_in_a_count() {
        assert_eq!(list(&["a", "b", "c"], 3), "a, b and c");
        assert_eq!(list(&["a", "b", "c", "d"], 2), "a, b and 2 more");
    }
}
