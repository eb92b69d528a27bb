//! Random codes and tokens, and the hash under which a code is stored.

use rolebook_directory::{Result, text::hex};
use rolebook_store::{digest, random};

/// Groups of five characters that cannot be mistaken for one another, five random bits each.
pub(crate) fn readable_code(groups: usize) -> Result<String> {
    const ALPHABET: &[u8; 32] = b"0123456789ABCDEFGHJKMNPQRSTVWXYZ";
    let letters =
        random::<40>()?.map(|byte| char::from(ALPHABET[usize::from(byte) % ALPHABET.len()]));
    let groups: Vec<String> = letters
        .chunks(5)
        .take(groups)
        .map(String::from_iter)
        .collect();
    Ok(groups.join("-"))
}

/// The hash of a code however it was typed, or pasted as part of its link.
pub(crate) fn code_hash(typed: &str) -> String {
    let after_last_slash = typed.trim().rsplit('/').next().unwrap_or_default();
    let mut code = after_last_slash
        .to_ascii_uppercase()
        .replace('O', "0")
        .replace(['I', 'L'], "1");
    code.retain(|c| c.is_ascii_alphanumeric());
    digest(&[&code])
}

pub(crate) fn random_token() -> Result<String> {
    Ok(hex(&random::<24>()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_code_is_the_same_however_it_is_typed() {
        let hash = code_hash("01ABC-1XYZ0");
        assert_eq!(code_hash(" oiabc lxyzO "), hash);
        assert_eq!(code_hash("https://example.org/#/code/01ABC-1XYZ0"), hash);
        assert_ne!(code_hash("01ABC-1XYZ2"), hash);
    }
}
