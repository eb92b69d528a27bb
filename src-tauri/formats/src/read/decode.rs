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
pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    /// Says so if the encoding had to be guessed.
    pub notice: Option<String>,
}

/// A byte-order mark wins over the encoding that is `named`, and that over what the bytes suggest.
pub fn decode<'a>(bytes: &'a [u8], named: Option<&str>) -> Result<Decoded<'a>> {
    if let Some(text) = marked_utf32(bytes)? {
        return Ok(Decoded {
            text: text.into(),
            notice: None,
        });
    }
    let named = named.map(encoding_named).transpose()?;
    let (marked, body) = match Encoding::for_bom(bytes) {
        Some((encoding, length)) => (Some(encoding), &bytes[length..]),
        None => (None, bytes),
    };
    if let Some(encoding) = marked.or(named).or_else(|| evident_encoding(body)) {
        let text = decode_as(encoding, body)?;
        return Ok(Decoded { text, notice: None });
    }

    let encoding = guess(body);
    let text = decode_as(encoding, body)?;
    let name = encoding.name();
    if let Some(word) = implausible_word(&text) {
        return Err(fault(format!(
            "The file is not UTF-8, and read as {name} it holds \u{201c}{word}\u{201d}. {REMEDY}"
        )));
    }
    let example = text
        .split(|c: char| !c.is_alphabetic())
        .find(|word| !word.is_ascii())
        .unwrap_or_default();
    let notice = Some(format!(
        "The file is not UTF-8, and was read as {name}. If \u{201c}{example}\u{201d} looks wrong, \
         name its encoding."
    ));
    Ok(Decoded { text, notice })
}

fn encoding_named(name: &str) -> Result<&'static Encoding> {
    Encoding::for_label_no_replacement(name.as_bytes()).ok_or_else(|| {
        fault(format!(
            "\u{201c}{name}\u{201d} is not a known encoding. Try utf-8, utf-16le, windows-1252 or \
             macintosh."
        ))
    })
}

fn decode_as<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Result<Cow<'a, str>> {
    let (text, had_errors) = encoding.decode_without_bom_handling(bytes);
    if had_errors {
        let line = line_at(&text, text.find('\u{fffd}').unwrap_or(0));
        let name = encoding.name();
        return Err(fault(format!("Line {line} is not valid {name}. {REMEDY}")));
    }
    if let Some(at) = text.trim_end_matches('\0').find('\0') {
        let line = line_at(&text, at);
        return Err(unreadable(format!(
            "This is not a text file: line {line} holds a NUL byte."
        )));
    }
    Ok(text)
}

/// The number of the line that holds this byte.
pub fn line_at(text: &str, offset: usize) -> usize {
    let before = text.bytes().take(offset);
    before.filter(|byte| *byte == b'\n').count() + 1
}

/// `None` unless the bytes begin with a UTF-32 byte-order mark.
fn marked_utf32(bytes: &[u8]) -> Result<Option<String>> {
    let unit: fn([u8; 4]) -> u32 = match bytes {
        [0xff, 0xfe, 0, 0, ..] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff, ..] => u32::from_be_bytes,
        _ => return Ok(None),
    };
    let text: Option<String> = bytes[4..]
        .chunks(4)
        .map(|chunk| char::from_u32(unit(chunk.try_into().ok()?)))
        .collect();
    if text.is_none() {
        return Err(fault(format!("The file is not valid UTF-32. {REMEDY}")));
    }
    Ok(text)
}

/// UTF-16 or UTF-8, where the bytes leave no doubt.
fn evident_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    // Mostly Latin text in UTF-16 has a zero in every other byte.
    let sample = &bytes[..bytes.len().min(1024)];
    let mut zeros = [0_usize; 2];
    for (at, byte) in sample.iter().enumerate() {
        zeros[at % 2] += usize::from(*byte == 0);
    }
    let [even, odd] = zeros;
    if odd * 4 > sample.len() && even * 20 < sample.len() {
        Some(UTF_16LE)
    } else if even * 4 > sample.len() && odd * 20 < sample.len() {
        Some(UTF_16BE)
    } else if std::str::from_utf8(bytes).is_ok() {
        Some(UTF_8)
    } else {
        None
    }
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    // A code page seldom forms valid UTF-8 by chance, so a file with much of it is a damaged or
    // mixed one.
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    if valid >= invalid {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}

/// A word that betrays a wrong code page: a symbol between letters, or an accented capital after a
/// small letter.
fn implausible_word(text: &str) -> Option<&str> {
    text.split(|c: char| c.is_whitespace() || (c.is_ascii() && !c.is_ascii_alphabetic()))
        .find(|word| !word.is_ascii() && is_implausible(word))
}

fn is_implausible(word: &str) -> bool {
    let letters: Vec<char> = word.chars().chain([' ']).collect();
    for three in letters.windows(3) {
        let (before, this, after) = (three[0], three[1], three[2]);
        if this.is_ascii() || !before.is_alphabetic() {
            continue;
        }
        if this.is_control()
            || (is_symbol(this) && after.is_alphabetic())
            || (this.is_uppercase() && before.is_lowercase())
        {
            return true;
        }
    }
    false
}

/// Not a letter or digit, nor punctuation or an accent that can stand inside a word.
fn is_symbol(c: char) -> bool {
    !c.is_alphanumeric()
        && !"’‘´–—·\u{ad}".contains(c)
        && !('\u{300}'..='\u{36f}').contains(&c)
        && c < '\u{3000}'
}
