//! The key that seals secrets which must be read back. It is kept outside the database.

use std::{fs, io::Write, path::PathBuf};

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
        Ok(match (given, location.file()) {
            (Some(key), _) if key.expose().trim().len() < MIN_KEY_LENGTH => {
                return Err(Error::new(
                    Code::SecretKeyMissing,
                    format!("ROLEBOOK_SECRET_KEY must have at least {MIN_KEY_LENGTH} characters."),
                ));
            }
            (Some(key), _) => Self::Given(key.clone()),
            (None, Some(database)) => Self::File(database.with_added_extension("key")),
            (None, None) => Self::Absent,
        })
    }

    pub fn read(&self) -> Option<Secret> {
        match self {
            Self::Given(key) => Some(key.clone()),
            Self::File(path) => fs::read_to_string(path)
                .ok()
                .map(Secret::new)
                .filter(|key| key.expose().trim().len() >= MIN_KEY_LENGTH),
            Self::Absent => None,
        }
    }

    fn read_or_make(&self) -> Result<Secret> {
        if let (None, Self::File(path)) = (self.read(), self) {
            // Written whole under another name first, so that two processes end up with the same
            // key.
            let folder = path
                .parent()
                .filter(|folder| !folder.as_os_str().is_empty())
                .unwrap_or(".".as_ref());
            let mut fresh = tempfile::NamedTempFile::new_in(folder).map_err(Error::internal)?;
            writeln!(fresh, "{}", URL_SAFE_NO_PAD.encode(random::<32>()?))
                .and_then(|()| fresh.as_file().sync_all())
                .map_err(Error::internal)?;
            let _ = fresh.persist_noclobber(path);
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
        let owner = owner.to_string();
        let sealed = Self::cipher(&self.read_or_make()?)?.encrypt(
            &XNonce::from(nonce),
            Payload {
                msg: value.as_bytes(),
                aad: owner.as_bytes(),
            },
        );
        Ok(format!(
            "{SEALED}{}",
            URL_SAFE_NO_PAD.encode([nonce.as_slice(), &sealed.map_err(Error::internal)?].concat())
        ))
    }

    pub fn open(&self, owner: Id, sealed: &str) -> Result<Secret> {
        let opened = || {
            let bytes = URL_SAFE_NO_PAD.decode(sealed.strip_prefix(SEALED)?).ok()?;
            let (nonce, msg) = bytes.split_first_chunk::<NONCE_BYTES>()?;
            let plain = Self::cipher(&self.read()?)
                .ok()?
                .decrypt(
                    &XNonce::from(*nonce),
                    Payload {
                        msg,
                        aad: owner.to_string().as_bytes(),
                    },
                )
                .ok()?;
            String::from_utf8(plain).ok()
        };
        opened().map(Secret::new).ok_or_else(|| self.missing())
    }
}
