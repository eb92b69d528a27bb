//! The key that seals secrets which must be read back. It is kept outside the database.

use std::{
    fs,
    io::Write,
    path::{Path, PathBuf},
};

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use chacha20poly1305::{
    XChaCha20Poly1305, XNonce,
    aead::{Aead, KeyInit, Payload},
};
use rolebook_directory::{Code, Error, Id, Result, Secret};
use rolebook_store::{Location, random};
use sha2::{Digest, Sha256};

pub const SEALED: &str = "sealed:";
const NONCE_BYTES: usize = 24;
const MIN_KEY_LENGTH: usize = 32;

pub enum InstallKey {
    Given(Secret),
    /// Made when the first secret is sealed.
    File(PathBuf),
    /// A PostgreSQL database has nothing to keep a file beside.
    Absent,
}

impl InstallKey {
    pub fn new(location: &Location, given: Option<&Secret>) -> Result<Self> {
        if let Some(key) = given {
            if !is_long_enough(key) {
                let message =
                    format!("ROLEBOOK_SECRET_KEY must have at least {MIN_KEY_LENGTH} characters.");
                return Err(Error::new(Code::SecretKeyMissing, message));
            }
            return Ok(Self::Given(key.clone()));
        }
        Ok(match location.file() {
            Some(database) => Self::File(database.with_added_extension("key")),
            None => Self::Absent,
        })
    }

    /// A file that cannot be read, or holds too little, counts as no key.
    pub fn read(&self) -> Option<Secret> {
        match self {
            Self::Given(key) => Some(key.clone()),
            Self::File(path) => {
                let text = fs::read_to_string(path).ok();
                text.map(Secret::new).filter(is_long_enough)
            }
            Self::Absent => None,
        }
    }

    fn read_or_make(&self) -> Result<Secret> {
        if let Self::File(path) = self
            && self.read().is_none()
        {
            create_key_file(path)?;
        }
        self.read().ok_or_else(|| self.missing())
    }

    /// Fails now, and for everyone alike, if sealing would fail later.
    pub fn require(&self) -> Result<()> {
        self.read_or_make().map(drop)
    }

    fn missing(&self) -> Error {
        let remedy = match self {
            Self::File(path) => format!(
                "Put {} back beside the database, or set ROLEBOOK_SECRET_KEY",
                path.file_name().unwrap_or_default().display()
            ),
            Self::Given(_) => "Set ROLEBOOK_SECRET_KEY to the key that this install had".to_owned(),
            Self::Absent => {
                format!(
                    "Set ROLEBOOK_SECRET_KEY to the same {MIN_KEY_LENGTH} or more random \
                     characters on every server"
                )
            }
        };
        let message = format!(
            "The install key, which protects stored secrets, is missing or is another one. \
             {remedy}. \u{201c}rolebook recover\u{201d} gets an owner in without it."
        );
        Error::new(Code::SecretKeyMissing, message)
    }

    fn cipher(key: &Secret) -> Result<XChaCha20Poly1305> {
        XChaCha20Poly1305::new_from_slice(&Sha256::digest(key.expose().trim()))
            .map_err(Error::internal)
    }

    /// The owner is bound in, so a sealed value cannot be moved to another row.
    pub fn seal(&self, owner: Id, value: &str) -> Result<String> {
        let nonce = random::<NONCE_BYTES>()?;
        let cipher = Self::cipher(&self.read_or_make()?)?;
        let owner = owner.to_string();
        let payload = Payload {
            msg: value.as_bytes(),
            aad: owner.as_bytes(),
        };
        let encrypted = cipher
            .encrypt(&XNonce::from(nonce), payload)
            .map_err(Error::internal)?;
        let encoded = URL_SAFE_NO_PAD.encode([nonce.as_slice(), encrypted.as_slice()].concat());
        Ok(format!("{SEALED}{encoded}"))
    }

    pub fn open(&self, owner: Id, sealed: &str) -> Result<Secret> {
        match self.decrypt(owner, sealed) {
            Some(value) => Ok(Secret::new(value)),
            None => Err(self.missing()),
        }
    }

    /// A wrong key cannot be told from a damaged value, so every failure is the same.
    fn decrypt(&self, owner: Id, sealed: &str) -> Option<String> {
        let bytes = URL_SAFE_NO_PAD.decode(sealed.strip_prefix(SEALED)?).ok()?;
        let (nonce, msg) = bytes.split_first_chunk::<NONCE_BYTES>()?;
        let cipher = Self::cipher(&self.read()?).ok()?;
        let owner = owner.to_string();
        let payload = Payload {
            msg,
            aad: owner.as_bytes(),
        };
        let plain = cipher.decrypt(&XNonce::from(*nonce), payload).ok()?;
        String::from_utf8(plain).ok()
    }
}

fn is_long_enough(key: &Secret) -> bool {
    key.expose().trim().len() >= MIN_KEY_LENGTH
}

/// It is written whole under another name first, so that two processes end up with the same key.
fn create_key_file(path: &Path) -> Result<()> {
    let folder = match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    };
    let mut fresh = tempfile::NamedTempFile::new_in(folder).map_err(Error::internal)?;
    let key = URL_SAFE_NO_PAD.encode(random::<32>()?);
    writeln!(fresh, "{key}").map_err(Error::internal)?;
    fresh.as_file().sync_all().map_err(Error::internal)?;
    // This fails if another process was first. Any other failure shows when the key is read.
    let _ = fresh.persist_noclobber(path);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sealed_value_opens_only_with_its_key() {
        let key = InstallKey::Given(Secret::new("a".repeat(MIN_KEY_LENGTH)));
        let other = InstallKey::Given(Secret::new("b".repeat(MIN_KEY_LENGTH)));
        let owner = Id::default();
        let sealed = key.seal(owner, "value").unwrap();
        assert_eq!(key.open(owner, &sealed).unwrap().expose(), "value");
        assert!(other.open(owner, &sealed).is_err());
    }
}
