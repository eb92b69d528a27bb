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
    target: impl Write,
) -> io::Result<()> {
    let compress = |target: &mut dyn Write| {
        let mut packed = GzEncoder::new(target, Compression::fast());
        writeln!(packed, "{}", serde_json::to_string(header)?)?;
        io::copy(&mut File::open(database)?, &mut packed)?;
        packed.finish().map(drop)
    };
    let Some(passphrase) = passphrase else {
        return compress(&mut { target });
    };
    let mut encrypted =
        age::Encryptor::with_user_passphrase(passphrase.expose().into()).wrap_output(target)?;
    compress(&mut encrypted)?;
    encrypted.finish().map(drop)
}

pub fn damaged(why: impl std::fmt::Display) -> Error {
    Error::new(
        Code::BadFile,
        format!("This backup is damaged, or is no Rolebook backup, so nothing was changed: {why}"),
    )
    .at("content")
}

fn open<R: Read>(packed: R) -> Result<(Header, impl Read)> {
    let (mut unpacked, mut line) = (BufReader::new(GzDecoder::new(packed)), String::new());
    unpacked
        .by_ref()
        .take(4096)
        .read_line(&mut line)
        .map_err(damaged)?;
    match serde_json::from_str::<Header>(&line)
        .map_err(|_| damaged("it does not start like one"))?
    {
        header if header.rolebook_backup > FORMAT => Err(Error::new(
            Code::NewerFile,
            "This backup was made by a newer Rolebook. Update Rolebook to restore it.",
        )),
        header => Ok((header, unpacked)),
    }
}

pub fn read_header(packed: impl Read) -> Result<Header> {
    open(packed).map(|(header, _)| header)
}

/// Writes the backup's database to `target`. Reading to the end checks gzip's checksum and age's
/// tags.
pub fn unpack(bytes: &[u8], passphrase: Option<&Secret>, target: &Path) -> Result<Header> {
    let packed: Box<dyn Read> = match (bytes.starts_with(b"age-encryption.org/"), passphrase) {
        (false, _) => Box::new(bytes),
        (true, None) => {
            return Err(Error::invalid(
                "passphrase",
                "This backup is encrypted. Give its passphrase.",
            ));
        }
        (true, Some(passphrase)) => {
            let mut identity = age::scrypt::Identity::new(passphrase.expose().into());
            // The backup may come from a much faster machine than this one.
            identity.set_max_work_factor(22);
            let opened = age::Decryptor::new(bytes)
                .map_err(damaged)?
                .decrypt([&identity as &dyn age::Identity].into_iter());
            Box::new(opened.map_err(|cause| match cause {
                age::DecryptError::DecryptionFailed | age::DecryptError::NoMatchingKeys => {
                    Error::invalid("passphrase", "This is not the backup's passphrase.")
                }
                other => damaged(other),
            })?)
        }
    };
    let (header, database) = open(packed)?;
    io::copy(
        &mut database.take(MAX_DATABASE_BYTES),
        &mut File::create(target).map_err(disk_error)?,
    )
    .map_err(damaged)?;
    Ok(header)
}
