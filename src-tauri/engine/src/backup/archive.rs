//! The backup file: a line of JSON and then a SQLite database, in gzip; with a passphrase, all of
//! that in age. Holding a database means that a backup of any age opens through the ordinary
//! migrations.

use std::{
    fs::File,
    io,
    io::{BufRead, BufReader, Read, Write},
    path::Path,
};

use flate2::{Compression, read::GzDecoder, write::GzEncoder};
use rolebook_directory::{Code, Error, Result, Secret, Time};
use serde::{Deserialize, Serialize};

use super::disk::disk_error;

const FORMAT: u32 = 1;
const MAX_HEADER_BYTES: u64 = 4096;
const MAX_DATABASE_BYTES: u64 = 64 << 30;

#[derive(Serialize, Deserialize)]
pub struct Header {
    rolebook_backup: u32,
    pub made_at: Time,
    pub install_key: Option<String>,
}

impl Header {
    pub fn new(made_at: Time, install_key: Option<String>) -> Self {
        Self {
            rolebook_backup: FORMAT,
            made_at,
            install_key,
        }
    }
}

pub fn pack(
    header: &Header,
    database: &Path,
    passphrase: Option<&Secret>,
    mut target: impl Write,
) -> io::Result<()> {
    let Some(passphrase) = passphrase else {
        return compress(header, database, &mut target);
    };
    let mut encrypted =
        age::Encryptor::with_user_passphrase(passphrase.expose().into()).wrap_output(target)?;
    compress(header, database, &mut encrypted)?;
    encrypted.finish()?;
    Ok(())
}

fn compress(header: &Header, database: &Path, target: &mut dyn Write) -> io::Result<()> {
    let mut packed = GzEncoder::new(target, Compression::fast());
    writeln!(packed, "{}", serde_json::to_string(header)?)?;
    io::copy(&mut File::open(database)?, &mut packed)?;
    packed.finish()?;
    Ok(())
}

pub fn damaged(why: impl std::fmt::Display) -> Error {
    Error::new(
        Code::BadFile,
        format!("This backup is damaged, or is no Rolebook backup, so nothing was changed: {why}"),
    )
    .at("content")
}

fn open<R: Read>(packed: R) -> Result<(Header, impl Read)> {
    let mut unpacked = BufReader::new(GzDecoder::new(packed));
    let mut line = String::new();
    unpacked
        .by_ref()
        .take(MAX_HEADER_BYTES)
        .read_line(&mut line)
        .map_err(damaged)?;
    let Ok(header) = serde_json::from_str::<Header>(&line) else {
        return Err(damaged("it does not start like one"));
    };
    if header.rolebook_backup > FORMAT {
        return Err(Error::new(
            Code::NewerFile,
            "This backup was made by a newer Rolebook. Update Rolebook to restore it.",
        ));
    }
    Ok((header, unpacked))
}

pub fn read_header(packed: impl Read) -> Result<Header> {
    let (header, _) = open(packed)?;
    Ok(header)
}

/// Writes the backup's database to `target`. Reading to the end checks gzip's checksum and age's
/// tags.
pub fn unpack(bytes: &[u8], passphrase: Option<&Secret>, target: &Path) -> Result<Header> {
    let (header, database) = open(decrypted(bytes, passphrase)?)?;
    let mut file = File::create(target).map_err(disk_error)?;
    io::copy(&mut database.take(MAX_DATABASE_BYTES), &mut file).map_err(damaged)?;
    Ok(header)
}

/// A backup that is not encrypted is read as it is.
fn decrypted<'b>(bytes: &'b [u8], passphrase: Option<&Secret>) -> Result<Box<dyn Read + 'b>> {
    if !bytes.starts_with(b"age-encryption.org/") {
        return Ok(Box::new(bytes));
    }
    let Some(passphrase) = passphrase else {
        return Err(Error::invalid(
            "passphrase",
            "This backup is encrypted. Give its passphrase.",
        ));
    };
    let mut identity = age::scrypt::Identity::new(passphrase.expose().into());
    // The backup may come from a much faster machine than this one.
    identity.set_max_work_factor(22);
    let opened = age::Decryptor::new(bytes)
        .map_err(damaged)?
        .decrypt([&identity as &dyn age::Identity].into_iter());
    match opened {
        Ok(reader) => Ok(Box::new(reader)),
        Err(age::DecryptError::DecryptionFailed | age::DecryptError::NoMatchingKeys) => Err(
            Error::invalid("passphrase", "This is not the backup's passphrase."),
        ),
        Err(other) => Err(damaged(other)),
    }
}
