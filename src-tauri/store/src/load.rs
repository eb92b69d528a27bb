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
        let (loader, head) = match self.location.file() {
            Some(path) if self.read_only.is_none() => {
                let path = path.to_owned();
                let loading = tokio::task::spawn_blocking(move || load_file(&path));
                loading.await.map_err(Error::internal)??
            }
            _ => {
                let loader = transaction
                    .fold_records(Loader::default(), Loader::add)
                    .await?;
                (loader, transaction.head().await?)
            }
        };
        let mut directory = loader.directory;
        directory.revision = head.revision;
        let use_stamp = transaction.head().await?.use_stamp;
        transaction.read_uses(&mut directory, 0).await?;
        Ok((directory, Head { use_stamp, ..head }))
    }
}

fn failure(cause: rusqlite::Error) -> Error {
    if let Some(error) = cause.sqlite_error()
        && let Some(known) = known_failure(&error.extended_code.to_string())
    {
        return known;
    }
    Error::new(Code::Unavailable, format!("The database failed: {cause}"))
}

/// One thread reads while this one builds the indexes.
fn load_file(path: &Path) -> Result<(Loader, Head)> {
    let (sender, batches) = mpsc::sync_channel::<Vec<Record>>(4);
    std::thread::scope(|scope| {
        let reader = scope.spawn(move || read_file(path, sender));
        let mut loader = Loader::default();
        for record in batches.into_iter().flatten() {
            loader.add(record);
        }
        let Ok(head) = reader.join() else {
            return Err(Error::internal("the reading thread failed"));
        };
        Ok((loader, head?))
    })
}

/// Sends every record, in batches, and gives the head that they belong to.
fn read_file(path: &Path, sender: mpsc::SyncSender<Vec<Record>>) -> Result<Head> {
    let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let mut file = rusqlite::Connection::open_with_flags(path, flags).map_err(failure)?;
    file.busy_timeout(LOCK_TIMEOUT).map_err(failure)?;
    let snapshot = file.transaction().map_err(failure)?;
    let sql = "SELECT revision, hash FROM head";
    let head = snapshot.query_row(sql, [], read_head).map_err(failure)?;

    let mut batch = Vec::with_capacity(BATCH);
    for kind in Kind::ALL {
        let columns = kind.columns();
        let mut statement = snapshot.prepare(&select_all(*kind)).map_err(failure)?;
        let mut rows = statement.query([]).map_err(failure)?;
        while let Some(row) = rows.next().map_err(failure)? {
            let record = kind.read(Cells {
                row,
                columns,
                at: 0,
            });
            batch.push(record.map_err(|cause| invalid_row(*kind, cause))?);
            if batch.len() == BATCH {
                let full = std::mem::replace(&mut batch, Vec::with_capacity(BATCH));
                sender.send(full).map_err(Error::internal)?;
            }
        }
    }
    sender.send(batch).map_err(Error::internal)?;
    Ok(head)
}

fn read_head(row: &Row<'_>) -> rusqlite::Result<Head> {
    Ok(Head {
        revision: row.get::<_, i64>(0)? as u64,
        hash: row.get(1)?,
        use_stamp: 0,
    })
}

fn select_all(kind: Kind) -> String {
    let names: Vec<&str> = kind.columns().iter().map(|(name, _)| *name).collect();
    format!("SELECT {} FROM {}", names.join(", "), kind.table())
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
                let message = format!("{name} holds neither text nor a whole number");
                return Err(de::Error::custom(message));
            }
        };
        seed.deserialize(cell).map(Some)
    }
}

/// One value, borrowed from SQLite.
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
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct
        newtype_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}
