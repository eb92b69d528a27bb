//! How names compare, sort and match a search.

use compact_str::format_compact;
use icu_properties::{CodePointSetData, props::DefaultIgnorableCodePoint};
use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

use crate::Text;

/// How alike, from 0 to 1, a name must be to a mistyped one to be suggested.
const MIN_SIMILARITY: f64 = 0.6;
/// It shows as a gap, though Unicode calls it neither a space nor ignorable.
const BLANK_BRAILLE: char = '\u{2800}';

/// The form in which names compare: without regard to case, composition, spacing and characters
/// that cannot be seen. What follows an `@` is a domain, and compares by IDNA.
pub fn fold(text: &str) -> Text {
    let text = text.trim();
    if is_plain(text) {
        let mut folded = Text::new(text);
        folded.make_ascii_lowercase();
        return folded;
    }
    let visible = as_seen(text);
    match visible.rsplit_once('@') {
        Some((local, domain)) => {
            format_compact!("{}@{}", fold_case(local), fold_domain(domain))
        }
        None => fold_case(&visible),
    }
}

/// Whether lower case is all that folding would do to it.
fn is_plain(text: &str) -> bool {
    let mut previous = 0;
    for byte in text.bytes() {
        // Two hyphens may be those of an encoded domain's `xn--`.
        if !matches!(byte, b' '..=b'~') || (byte == previous && matches!(byte, b' ' | b'-')) {
            return false;
        }
        previous = byte;
    }
    true
}

/// Without what cannot be seen, and with one plain space for each gap.
fn as_seen(text: &str) -> String {
    let ignorable = CodePointSetData::new::<DefaultIgnorableCodePoint>();
    let mut visible = String::with_capacity(text.len());
    for character in text.chars() {
        if character == BLANK_BRAILLE {
            visible.push(' ');
        } else if !ignorable.contains(character) {
            visible.push(character);
        }
    }
    Vec::from_iter(visible.split_whitespace()).join(" ")
}

/// A domain in its Unicode form. Unlike folding by case, this keeps `maße` apart from `masse`.
pub fn fold_domain(domain: &str) -> Text {
    match idna::domain_to_unicode(domain.trim()) {
        (unicode, Ok(())) => unicode.into(),
        (_, Err(_)) => fold_case(domain),
    }
}

/// Ignores only case, surrounding space and composition. It tells apart the look-alikes that
/// format 1 allowed.
pub fn fold_case(text: &str) -> Text {
    let decomposed: String = text.trim().nfd().collect();
    caseless::default_case_fold_str(&decomposed).nfc().collect()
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

/// Lower-case words joined by `separator`: `Employee ID` becomes `employee_id`.
pub fn words(value: &str, separator: &str) -> String {
    let lower: String = value.nfc().flat_map(char::to_lowercase).collect();
    lower
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(separator)
}

/// The known name closest to a mistyped one.
pub fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = fold(typed);
    // Comparing costs the product of the two lengths, and names of very different lengths cannot be
    // close.
    let length = typed.chars().count();
    let mut best = None;
    let mut best_score = MIN_SIMILARITY;
    for name in known {
        let other = name.chars().count();
        if length > 2 * other || other > 2 * length {
            continue;
        }
        let score = strsim::normalized_damerau_levenshtein(&typed, &fold(name));
        if score >= best_score {
            best = Some(name);
            best_score = score;
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn domains_compare_by_idna() {
        assert_ne!(fold("eva@maße.test"), fold("eva@masse.test"));
        assert_eq!(fold("max@MÜLLER.test"), fold("Max@xn--mller-kva.test"));
        assert_eq!(fold("eva@maße.test"), fold("eva@XN--MAE-6KA.test"));
        assert_eq!(fold("a@ｅxample。test"), fold("a@example.test"));
        assert_eq!(fold("Weiß@example.test"), fold("weiss@example.test"));
        assert_eq!(fold("a--b@Under_Score"), "a--b@under_score");
    }

    #[test]
    fn names_compare_without_what_cannot_be_seen() {
        for name in [
            "Field\u{a0}Ops",
            "Field \u{200b}Ops",
            "Fi\u{ad}eld  Ops\u{fe0f}",
            "\u{feff} Field\u{2800}Ops\u{3164}",
        ] {
            assert_eq!(fold(name), "field ops", "{name:?}");
        }
        assert_ne!(fold("FieldOps"), fold("Field Ops"));
    }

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
    fn only_a_close_name_is_suggested() {
        assert_eq!(nearest("Berlni", ["paris", "berlin"]), Some("berlin"));
        assert_eq!(nearest("tokyo", ["paris", "berlin"]), None);
    }
}
