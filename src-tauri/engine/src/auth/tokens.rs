//! Random codes and tokens, and the hash under which a code is stored.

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
