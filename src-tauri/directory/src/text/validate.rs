//! What counts as an address, a username, a slug or free text.

use unicode_normalization::char::is_combining_mark;

use super::compare::{fold, words};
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
    if let Some(bad) = local
        .chars()
        .find(|c| !fits_local_part(*c))
        .or(domain.chars().find(|c| !fits_name(*c)))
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
    if !value.chars().all(fits_name) || !value.starts_with(char::is_alphanumeric) {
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
    if fold(&value).is_empty() {
        return Err(Error::invalid(
            "name",
            "A group's name needs a character that can be seen.",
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

/// The key under which a custom field is kept.
pub fn field_key(value: &str) -> Result<Text> {
    let is_word = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_lowercase());
    let plain = value.split('_').all(is_word);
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
    match value.split_once(':') {
        Some((resource, action)) if resource.split('/').all(is_word) && is_word(action) => {
            Ok(value)
        }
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

/// Whether it may stand before the `@` of an address.
fn fits_local_part(c: char) -> bool {
    !c.is_whitespace() && !c.is_control() && !is_invisible(c) && !"<>()[],;:\\\"".contains(c)
}

/// Whether it may stand in a domain or a slug.
fn fits_name(c: char) -> bool {
    c.is_alphanumeric() || is_combining_mark(c) || matches!(c, '-' | '_' | '.')
}

/// Whether it may be one part of a permission's name.
fn is_word(part: &str) -> bool {
    !part.is_empty()
        && part
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c))
}

fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{ad}'
            | '\u{200b}'..='\u{200f}'
            | '\u{202a}'..='\u{202e}'
            | '\u{2060}'..='\u{2069}'
            | '\u{feff}'
    )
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

#[cfg(test)]
mod tests {
    use super::*;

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
    fn free_text_is_trimmed_and_measured_in_characters() {
        assert_eq!(optional("name", " äöü ", 3).unwrap().unwrap(), "äöü");
        assert_eq!(optional("name", "  ", 3), Ok(None));
        let error = optional("profile.public_name", "abcd", 3).unwrap_err();
        assert_eq!(
            error.message,
            "The public name is longer than 3 characters."
        );
    }

    #[test]
    fn a_custom_field_gets_a_plain_key_that_shadows_no_built_in_one() {
        assert_eq!(field_key("Employee ID").unwrap(), "employee_id");
        assert!(field_key("External ID").is_err());
    }

    #[test]
    fn a_permission_is_a_resource_and_an_action() {
        assert!(permission_name("blog/article:update").is_ok());
        for bad in ["blog", "blog:", "blog//article:update", "blog:a:b"] {
            assert!(permission_name(bad).is_err(), "{bad}");
        }
    }
}
