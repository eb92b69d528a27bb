//! How names compare, and what counts as an address, a username or a slug.

use std::fmt::Write;

use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

use crate::{Error, Result, Text};

/// Fields of a person that a custom field may not shadow.
pub const BUILT_IN_FIELDS: [&str; 10] = [
    "id",
    "email",
    "username",
    "handle",
    "name",
    "phone",
    "status",
    "external_id",
    "groups",
    "last_sign_in",
];

/// The form in which addresses, usernames and slugs compare: case, surrounding space and
/// composition are ignored.
pub fn fold(text: &str) -> Text {
    let text = text.trim();
    if text.is_ascii() {
        let mut folded = Text::new(text);
        folded.make_ascii_lowercase();
        return folded;
    }
    caseless::default_case_fold_str(&text.nfd().collect::<String>())
        .nfc()
        .collect()
}

/// The form in which searches match and names sort: accents are ignored too.
pub fn search_key(text: &str) -> String {
    let mut key = String::with_capacity(text.len());
    push_search_key(text, &mut key);
    key
}

pub(crate) fn push_search_key(text: &str, key: &mut String) {
    if text.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
        let start = key.len();
        key.push_str(text);
        return key[start..].make_ascii_lowercase();
    }
    for character in text.chars() {
        if character.is_ascii() {
            key.push(if character.is_ascii_control() {
                ' '
            } else {
                character.to_ascii_lowercase()
            });
            continue;
        }
        for letter in character
            .nfkd()
            .filter(|part| !is_combining_mark(*part))
            .flat_map(char::to_lowercase)
        {
            // These carry no separate accent that decomposition could strip.
            match letter {
                'ß' => key.push_str("ss"),
                'æ' => key.push_str("ae"),
                'œ' => key.push_str("oe"),
                'þ' => key.push_str("th"),
                'ø' => key.push('o'),
                'ł' => key.push('l'),
                'đ' | 'ð' => key.push('d'),
                'ı' => key.push('i'),
                'ς' => key.push('σ'),
                other => key.push(other),
            }
        }
    }
}

/// Whether every word of `search` occurs in one of `texts`.
pub fn matches(search: Option<&str>, texts: &[&str]) -> bool {
    let Some(search) = search else { return true };
    let haystack = search_key(&texts.join(" "));
    search_key(search)
        .split_whitespace()
        .all(|word| haystack.contains(word))
}

/// Free text, trimmed; `None` if nothing is left. Line breaks and tabs are text, other control
/// characters are not.
pub fn optional(field: &str, value: &str, max: usize) -> Result<Option<Text>> {
    let value = value.trim();
    let name = || field.rsplit('.').next().unwrap_or(field).replace('_', " ");
    if value.len() > max && value.chars().count() > max {
        return Err(Error::invalid(
            field,
            format!("The {} is longer than {max} characters.", name()),
        ));
    }
    if let Some(control) = value
        .chars()
        .find(|c| c.is_control() && !matches!(c, '\n' | '\r' | '\t'))
    {
        let code = control as u32;
        return Err(Error::invalid(
            field,
            format!("The {} holds the control character U+{code:04X}.", name()),
        ));
    }
    Ok((!value.is_empty()).then(|| value.into()))
}

pub fn required(field: &str, value: &str, max: usize) -> Result<Text> {
    optional(field, value, max)?.ok_or_else(|| {
        Error::invalid(
            field,
            format!("The {} cannot be empty.", field.replace('_', " ")),
        )
    })
}

pub fn email(value: &str) -> Result<Text> {
    let value = value.trim();
    let fault = |why: &str| {
        let shown: String = value.chars().take(80).collect();
        Error::invalid(
            "email",
            format!("\u{201c}{shown}\u{201d} is not a valid e-mail address: {why}."),
        )
    };
    let (local, domain) = value.split_once('@').ok_or_else(|| fault("it has no @"))?;
    let in_local = |c: char| {
        !c.is_whitespace() && !c.is_control() && !is_invisible(c) && !"<>()[],;:\\\"".contains(c)
    };
    let in_domain =
        |c: char| c.is_alphanumeric() || is_combining_mark(c) || matches!(c, '-' | '_' | '.');
    if let Some(bad) = local
        .chars()
        .find(|c| !in_local(*c))
        .or(domain.chars().find(|c| !in_domain(*c)))
    {
        return Err(fault(&format!("it holds {}", character_name(bad))));
    }
    if local.split('.').chain(domain.split('.')).any(str::is_empty) {
        return Err(fault("a part of it is empty"));
    }
    if value.len() > 254 {
        return Err(fault("it is longer than 254 characters"));
    }
    Ok(value.into())
}

pub fn username(value: &str) -> Result<Text> {
    let value = required("username", value, 254)?;
    if let Some(bad) = value
        .chars()
        .find(|c| c.is_control() || is_invisible(*c) || ":/|<>\",;".contains(*c))
    {
        return Err(Error::invalid(
            "username",
            format!("A username cannot hold {}.", character_name(bad)),
        ));
    }
    unlike_a_path("username", value)
}

pub fn slug(field: &str, value: &str) -> Result<Text> {
    let value = required(field, value, 64)?;
    let allowed =
        |c: char| c.is_alphanumeric() || is_combining_mark(c) || matches!(c, '-' | '_' | '.');
    if !value.chars().all(allowed) || !value.starts_with(char::is_alphanumeric) {
        let rule = "starts with a letter or digit and holds only those, \u{201c}-\u{201d}, \
                    \u{201c}_\u{201d} and \u{201c}.\u{201d}";
        return Err(Error::invalid(
            field,
            format!("\u{201c}{value}\u{201d} cannot be used: a {field} {rule}."),
        ));
    }
    unlike_a_path(field, value)
}

/// The name of a group: one line, without the `|` that joins names in a file.
pub fn group_name(value: &str) -> Result<Text> {
    let value = required("name", value, 200)?;
    if let Some(bad) = value.chars().find(|c| c.is_control() || *c == '|') {
        return Err(Error::invalid(
            "name",
            format!("A group's name cannot hold {}.", character_name(bad)),
        ));
    }
    unlike_a_path("name", value)
}

fn unlike_a_path(field: &str, value: Text) -> Result<Text> {
    if value.chars().all(|c| c == '.') {
        return Err(Error::invalid(
            field,
            format!("\u{201c}{value}\u{201d} cannot be used: in a URL it reads as a path."),
        ));
    }
    Ok(value)
}

/// Lower-case words joined by `separator`: `Employee ID` becomes `employee_id`.
pub fn words(value: &str, separator: &str) -> String {
    let lower: String = value.nfc().flat_map(char::to_lowercase).collect();
    lower
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(separator)
}

/// The key under which a custom field is kept.
pub fn field_key(value: &str) -> Result<Text> {
    let plain = !value.is_empty() && value.bytes().all(|byte| byte.is_ascii_lowercase());
    let key = if plain {
        Text::new(value)
    } else {
        words(value, "_").into()
    };
    let fault = |why: &str| {
        Error::invalid(
            "fields",
            format!("\u{201c}{value}\u{201d} cannot name a custom field: {why}."),
        )
    };
    match key.as_str() {
        "" => Err(fault("it has no letter or digit")),
        key if key.chars().count() > 64 => Err(fault("it is longer than 64 characters")),
        key if BUILT_IN_FIELDS.contains(&key) || key == "access" => {
            Err(fault("every person has that field already"))
        }
        _ => Ok(key),
    }
}

pub fn permission_name(value: &str) -> Result<Text> {
    let value = required("name", value, 128)?;
    let word = |part: &str| {
        !part.is_empty()
            && part
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c))
    };
    match value.split_once(':') {
        Some((resource, action)) if resource.split('/').all(word) && word(action) => Ok(value),
        _ => Err(Error::invalid(
            "name",
            format!(
                "\u{201c}{value}\u{201d} is not a permission: write resource:action, such as \
                 blog/article:update."
            ),
        )),
    }
}

/// An http or https URL, checked for form only.
pub fn web_address(field: &str, value: &str) -> Result<Text> {
    let value = required(field, value, 2000)?;
    let rest = value
        .strip_prefix("https://")
        .or(value.strip_prefix("http://"))
        .unwrap_or_default();
    let host = rest.split(['/', '?', '#']).next().unwrap_or_default();
    if host.is_empty()
        || host.contains('@')
        || value.contains(|c: char| c.is_whitespace() || "<>\"\\".contains(c))
    {
        return Err(Error::invalid(
            field,
            "Write a full web address without a password, such as https://example.org.",
        ));
    }
    Ok(value)
}

fn is_invisible(character: char) -> bool {
    matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

fn character_name(character: char) -> String {
    match character {
        ' ' => "a space".to_owned(),
        c if c.is_control() || c.is_whitespace() || is_invisible(c) => {
            format!("the character U+{:04X}", c as u32)
        }
        c => format!("\u{201c}{c}\u{201d}"),
    }
}

/// The known name closest to a mistyped one.
pub fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = fold(typed);
    // Comparing costs the product of the two lengths, and names of very different lengths cannot be
    // close.
    let length = typed.chars().count();
    let comparable = |name: &&str| {
        let other = name.chars().count();
        length <= 2 * other && other <= 2 * length
    };
    let candidates = known.into_iter().filter(comparable);
    let scored = candidates.map(|name| {
        (
            strsim::normalized_damerau_levenshtein(&typed, &fold(name)),
            name,
        )
    });
    scored
        .filter(|(score, _)| *score >= 0.6)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, name)| name)
}

/// `a`, `a and b`, `a, b and c`; past `most` items, `a, b and 4 more`.
pub fn list<S: AsRef<str>>(items: &[S], most: usize) -> String {
    let mut parts: Vec<String> = items
        .iter()
        .take(most)
        .map(|item| item.as_ref().to_owned())
        .collect();
    if items.len() > most {
        parts.push(format!("{} more", items.len() - most));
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
    bytes.iter().fold(String::new(), |mut text, byte| {
        let _ = write!(text, "{byte:02x}");
        text
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folding_ignores_case_space_and_composition() {
        assert_eq!(
            fold(" JU\u{308}RGEN@Example.test "),
            fold("jürgen@example.test")
        );
        assert_ne!(fold("jurgen@example.test"), fold("jürgen@example.test"));
    }

    #[test]
    fn searching_ignores_accents() {
        assert_eq!(
            search_key("Łukasz Søren Thảo Weiß"),
            "lukasz soren thao weiss"
        );
    }

    #[test]
    fn addresses_may_have_a_dotless_domain_but_no_markup() {
        assert_eq!(email(" root@nas ").unwrap(), "root@nas");
        for bad in [
            "ana",
            "a@",
            "@b",
            "a b@c",
            "a@b@c",
            "a@<<<domain>>>",
            "a..b@c",
            "a@b\nc",
            "a\u{200b}@b",
        ] {
            assert!(email(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn numbers_are_grouped() {
        assert_eq!(count(1, "person", "people"), "1 person");
        assert_eq!(count(999, "person", "people"), "999 people");
        assert_eq!(count(1_234_567, "person", "people"), "1,234,567 people");
    }
}
