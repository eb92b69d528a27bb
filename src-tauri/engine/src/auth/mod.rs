//! Every way of proving who one is.

pub(crate) mod codes;
pub(crate) mod inviting;
pub(crate) mod oidc;
mod password;
pub(crate) mod provenance;
pub(crate) mod sign_in;
pub(crate) mod throttle;
pub mod totp;

pub(crate) use password::{Hasher, Strength, strength};
pub use sign_in::JudgePassword;

/// What every key starts with, so that people and secret scanners can recognise one.
pub const KEY_PREFIX: &str = "rbk_";

/// The kinds of entry in the log beside history.
pub(crate) mod activity {
    pub const SIGN_IN: &str = "sign_in";
    pub const FAILED_SIGN_IN: &str = "failed_sign_in";
    pub const REFUSED: &str = "refused";
    pub const RESET_LINK: &str = "reset_link";
    pub const BACKUP: &str = "backup";
}

/// Groups of five characters that cannot be mistaken for one another, five random bits each.
pub(crate) fn readable_code(groups: usize) -> rolebook_directory::Result<String> {
    const ALPHABET: &[u8; 32] = b"0123456789ABCDEFGHJKMNPQRSTVWXYZ";
    let letters = rolebook_store::random::<40>()?
        .map(|byte| char::from(ALPHABET[usize::from(byte) % ALPHABET.len()]));
    Ok(letters
        .chunks(5)
        .take(groups)
        .map(String::from_iter)
        .collect::<Vec<_>>()
        .join("-"))
}

/// The hash of a code however it was typed, or pasted as part of its link.
pub(crate) fn code_hash(typed: &str) -> String {
    let code = typed
        .trim()
        .rsplit('/')
        .next()
        .unwrap_or_default()
        .to_ascii_uppercase()
        .replace('O', "0")
        .replace(['I', 'L'], "1");
    rolebook_store::digest(&[&code
        .chars()
        .filter(char::is_ascii_alphanumeric)
        .collect::<String>()])
}

pub(crate) fn random_token() -> rolebook_directory::Result<String> {
    Ok(rolebook_directory::text::hex(
        &rolebook_store::random::<24>()?,
    ))
}
