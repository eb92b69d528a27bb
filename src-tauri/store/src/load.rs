//! Reading the whole directory.
//!
//! A SQLite file is read with rusqlite, which lends each value where sqlx would copy it and send it
//! to another thread. That decides how soon the window opens.

use std::{path::Path, sync::mpsc};

use rolebook_directory::{
    Code, Directory, Error, Loader, Result,
    records::{ColumnType, Kind, Record},
};
use rusqlite::{OpenFlags, Row, types::ValueRef};
use serde::de::{self, DeserializeSeed, Deserializer, IntoDeserializer, SeqAccess, Visitor};

use crate::{Connection, Head, Store, errors::known_failure, rows::invalid_row, sql::LOCK_TIMEOUT};

const BATCH: usize = 1000;

impl Store {
    /// The directory and its head: as `transaction`, which has written no record, sees them, or
    /// later.
    pub async fn load(&self, transaction: &mut Connection) -> Result<(Directory, Head)> {
        let (loader, head) = match self
            .location
            .file()
            .filter(|_| self.read_only.is_none())
            .map(Path::to_owned)
        {
            Some(path) => tokio::task::spawn_blocking(move || load_file(&path))
                .await
                .map_err(Error::internal)??,
            None => (
                transaction
                    .fold_records(Loader::default(), Loader::add)
                    .await?,
                transaction.head().await?,
            ),
        };
        let mut directory = loader.directory;
        directory.revision = head.revision;
        let use_stamp = transaction.head().await?.use_stamp;
        transaction.read_uses(&mut directory, 0).await?;
        Ok((directory, Head { use_stamp, ..head }))
    }
}

fn failure(cause: rusqlite::Error) -> Error {
    let known = cause
        .sqlite_error()
        .and_then(|error| known_failure(&error.extended_code.to_string()));
    known.unwrap_or_else(|| Error::new(Code::Unavailable, format!("The database failed: {cause}")))
}

/// One thread reads while this one builds the indexes.
fn load_file(path: &Path) -> Result<(Loader, Head)> {
    let (sender, batches) = mpsc::sync_channel(4);
    std::thread::scope(|scope| {
        let reader = scope
            .spawn(move || read_file(path, |batch| sender.send(batch).map_err(Error::internal)));
        let mut loader = Loader::default();
        batches
            .into_iter()
            .flatten()
            .for_each(|record| loader.add(record));
        Ok((
            loader,
            reader
                .join()
                .map_err(|_| Error::internal("the reading thread failed"))??,
        ))
    })
}

fn read_file(path: &Path, deliver: impl Fn(Vec<Record>) -> Result<()>) -> Result<Head> {
    let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let mut file = rusqlite::Connection::open_with_flags(path, flags).map_err(failure)?;
    file.busy_timeout(LOCK_TIMEOUT).map_err(failure)?;
    let snapshot = file.transaction().map_err(failure)?;
    let head = |row: &Row| {
        Ok(Head {
            revision: row.get::<_, i64>(0)? as u64,
            hash: row.get(1)?,
            use_stamp: 0,
        })
    };
    let head = snapshot
        .query_row("SELECT revision, hash FROM head", [], head)
        .map_err(failure)?;
    let mut batch = Vec::with_capacity(BATCH);
    for kind in Kind::ALL {
        let columns = kind.columns();
        let names: Vec<&str> = columns.iter().map(|(name, _)| *name).collect();
        let mut statement = snapshot
            .prepare(&format!(
                "SELECT {} FROM {}",
                names.join(", "),
                kind.table()
            ))
            .map_err(failure)?;
        let mut rows = statement.query([]).map_err(failure)?;
        while let Some(row) = rows.next().map_err(failure)? {
            batch.push(
                kind.read(Cells {
                    row,
                    columns,
                    at: 0,
                })
                .map_err(|cause| invalid_row(*kind, cause))?,
            );
            if batch.len() == BATCH {
                deliver(std::mem::replace(&mut batch, Vec::with_capacity(BATCH)))?;
            }
        }
    }
    deliver(batch).map(|()| head)
}

/// A row's values, one after the other.
struct Cells<'r> {
    row: &'r Row<'r>,
    columns: &'static [(&'static str, ColumnType)],
    at: usize,
}

impl<'r> SeqAccess<'r> for Cells<'r> {
    type Error = serde_json::Error;

    fn next_element_seed<T: DeserializeSeed<'r>>(
        &mut self,
        seed: T,
    ) -> serde_json::Result<Option<T::Value>> {
        let Some((name, kind)) = self.columns.get(self.at) else {
            return Ok(None);
        };
        let value = self.row.get_ref(self.at).map_err(de::Error::custom)?;
        self.at += 1;
        let cell = match (value, kind) {
            (ValueRef::Text(json), ColumnType::Json) => {
                return seed
                    .deserialize(&mut serde_json::Deserializer::from_slice(json))
                    .map(Some);
            }
            (ValueRef::Null, _) => Cell::Null,
            (ValueRef::Integer(flag), ColumnType::Boolean) => Cell::Boolean(flag != 0),
            (ValueRef::Integer(number), _) => Cell::Integer(number),
            (ValueRef::Text(text), _) => {
                Cell::Text(str::from_utf8(text).map_err(de::Error::custom)?)
            }
            _ => {
                return Err(de::Error::custom(format!(
                    "{name} holds neither text nor a whole number"
                )));
            }
        };
        seed.deserialize(cell).map(Some)
    }
}

enum Cell<'r> {
    Null,
    Boolean(bool),
    Integer(i64),
    Text(&'r str),
}

impl<'r> Deserializer<'r> for Cell<'r> {
    type Error = serde_json::Error;

    fn deserialize_any<V: Visitor<'r>>(self, visitor: V) -> serde_json::Result<V::Value> {
        match self {
            Self::Null => visitor.visit_none(),
            Self::Boolean(flag) => visitor.visit_bool(flag),
            Self::Integer(number) => visitor.visit_i64(number),
            Self::Text(text) => visitor.visit_borrowed_str(text),
        }
    }

    fn deserialize_option<V: Visitor<'r>>(self, visitor: V) -> serde_json::Result<V::Value> {
        if matches!(self, Self::Null) {
            visitor.visit_none()
        } else {
            visitor.visit_some(self)
        }
    }

    fn deserialize_enum<V: Visitor<'r>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> serde_json::Result<V::Value> {
        match self {
            Self::Text(word) => visitor.visit_enum(word.into_deserializer()),
            other => other.deserialize_any(visitor),
        }
    }

    serde::forward_to_deserialize_any! {
        <V: Visitor<'r>>
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct newtype_struct seq
        tuple tuple_struct map struct identifier ignored_any
    }
}
