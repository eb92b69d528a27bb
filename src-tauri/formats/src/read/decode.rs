//! From bytes to text.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use rolebook_directory::{Error, Result};

use super::limits::unreadable;

const REMEDY: &str =
    "Save the file as UTF-8, or name its encoding (--encoding on the command line).";

fn fault(message: String) -> Error {
    Error::invalid("encoding", message)
}

/// Gives the text, and a notice if the encoding had to be guessed.
pub fn decode<'a>(bytes: &'a [u8], named: Option<&str>) -> Result<(Cow<'a, str>, Option<String>)> {
    if let Some(text) = utf32(bytes) {
        return Ok((
            text.ok_or_else(|| fault(format!("The file is not valid UTF-32. {REMEDY}")))?
                .into(),
            None,
        ));
    }
    let unknown = |name: &str| {
        fault(format!(
            "\u{201c}{name}\u{201d} is not a known encoding. Try utf-8, utf-16le, windows-1252 or \
             macintosh."
        ))
    };
    let named = named
        .map(|name| {
            Encoding::for_label_no_replacement(name.as_bytes()).ok_or_else(|| unknown(name))
        })
        .transpose()?;
    let (marked, body) = Encoding::for_bom(bytes).map_or((None, bytes), |(encoding, length)| {
        (Some(encoding), &bytes[length..])
    });
    let certain = marked
        .or(named)
        .or_else(|| unmarked_utf16(body))
        .or(std::str::from_utf8(body).is_ok().then_some(UTF_8));
    let encoding = certain.map_or_else(|| guess(body), Ok)?;
    let (text, had_errors) = encoding.decode_without_bom_handling(body);
    let line_of = |at: usize| text[..at].matches('\n').count() + 1;
    if had_errors {
        return Err(fault(format!(
            "Line {} is not valid {}. {REMEDY}",
            line_of(text.find('\u{fffd}').unwrap_or(0)),
            encoding.name()
        )));
    }
    if let Some(at) = text.trim_end_matches('\0').find('\0') {
        return Err(unreadable(format!(
            "This is not a text file: line {} holds a NUL byte.",
            line_of(at)
        )));
    }
    if certain.is_some() {
        return Ok((text, None));
    }
    if let Some(word) = implausible_word(&text) {
        return Err(fault(format!(
            "The file is not UTF-8, and read as {} it holds \u{201c}{word}\u{201d}. {REMEDY}",
            encoding.name()
        )));
    }
    let example = text
        .split(|c: char| !c.is_alphabetic())
        .find(|word| !word.is_ascii())
        .unwrap_or_default();
    let notice = format!(
        "The file is not UTF-8, and was read as {}. If \u{201c}{example}\u{201d} looks wrong, \
         name its encoding.",
        encoding.name()
    );
    Ok((text, Some(notice)))
}

fn utf32(bytes: &[u8]) -> Option<Option<String>> {
    let unit: fn([u8; 4]) -> u32 = match bytes {
        [0xff, 0xfe, 0, 0, ..] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff, ..] => u32::from_be_bytes,
        _ => return None,
    };
    Some(
        bytes[4..]
            .chunks(4)
            .map(|chunk| char::from_u32(unit(chunk.try_into().ok()?)))
            .collect(),
    )
}

/// Mostly Latin text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(1024)];
    let zeros = |offset: usize| {
        sample
            .iter()
            .skip(offset)
            .step_by(2)
            .filter(|byte| **byte == 0)
            .count()
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|(offset, _)| {
            zeros(*offset) * 4 > sample.len() && zeros(1 - offset) * 20 < sample.len()
        })
        .map(|(_, encoding)| encoding)
}

fn guess(bytes: &[u8]) -> Result<&'static Encoding> {
    // A code page seldom forms valid UTF-8 by chance, so a file with much of it is a damaged or
    // mixed one.
    let (valid, invalid) = bytes.utf8_chunks().fold((0, 0), |(valid, invalid), chunk| {
        (
            valid + chunk.valid().chars().filter(|c| !c.is_ascii()).count(),
            invalid + chunk.invalid().len(),
        )
    });
    if valid >= invalid {
        return Ok(UTF_8);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    Ok(detector.guess(None, Utf8Detection::Deny))
}

/// A word that betrays a wrong code page: a symbol between letters, or an accented capital after a
/// small letter.
fn implausible_word(text: &str) -> Option<&str> {
    let suspect = |word: &&str| {
        let letters: Vec<char> = word.chars().chain([' ']).collect();
        letters.windows(3).any(|three| {
            let (before, this, after) = (three[0], three[1], three[2]);
            let symbol = !this.is_alphanumeric()
                && !"’‘´–—·\u{ad}".contains(this)
                && !('\u{300}'..='\u{36f}').contains(&this)
                && this < '\u{3000}';
            !this.is_ascii()
                && before.is_alphabetic()
                && (this.is_control()
                    || (symbol && after.is_alphabetic())
                    || (this.is_uppercase() && before.is_lowercase()))
        })
    };
    text.split(|c: char| c.is_whitespace() || (c.is_ascii() && !c.is_ascii_alphabetic()))
        .filter(|word| !word.is_ascii())
        .find(suspect)
}
