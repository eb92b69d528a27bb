//! One way to run SQL on either database.

use rolebook_directory::{Code, Error, Id, Result, Time};
use serde::de::DeserializeOwned;
use sqlx::{
    AssertSqlSafe, Column, Postgres, Row, Sqlite, Transaction, TypeInfo, ValueRef,
    pool::PoolConnection,
};

pub(crate) enum Param {
    Text(Option<String>),
    Integer(Option<i64>),
}

macro_rules! text_params {
    ($($type:ty),+) => {$(
        impl From<$type> for Param {
            fn from(value: $type) -> Self {
                Self::Text(Some(value.to_string()))
            }
        }

        impl From<Option<$type>> for Param {
            fn from(value: Option<$type>) -> Self {
                Self::Text(value.map(|value| value.to_string()))
            }
        }
    )+};
}
text_params!(&str, Id, Time);

impl From<String> for Param {
    fn from(value: String) -> Self {
        Self::Text(Some(value))
    }
}

impl From<u64> for Param {
    fn from(value: u64) -> Self {
        Self::Integer(Some(i64::try_from(value).unwrap_or(i64::MAX)))
    }
}

macro_rules! params {
    ($($value:expr),* $(,)?) => { vec![$($crate::sql::Param::from($value)),*] };
}
pub(crate) use params;

/// A pooled connection or an open transaction. Dropping a transaction rolls it back.
pub struct Connection(pub(crate) Link);

pub(crate) enum Link {
    Sqlite(PoolConnection<Sqlite>),
    SqliteTransaction(Transaction<'static, Sqlite>),
    Postgres(PoolConnection<Postgres>),
    PostgresTransaction(Transaction<'static, Postgres>),
}

/// Runs the same code with whichever driver's connection this is.
macro_rules! on_either {
    ($connection:expr, |$link:ident| $body:expr) => {
        match &mut $connection.0 {
            Link::Sqlite(inner) => on_either!(@with inner, $link, $body),
            Link::SqliteTransaction(inner) => on_either!(@with inner, $link, $body),
            Link::Postgres(inner) => on_either!(@with inner, $link, $body),
            Link::PostgresTransaction(inner) => on_either!(@with inner, $link, $body),
        }
    };
    (@with $inner:ident, $link:ident, $body:expr) => {{
        let $link = &mut **$inner;
        $body
    }};
}

/// Every statement is written in this crate; values only ever travel as parameters.
macro_rules! bound {
    ($sql:expr, $params:expr) => {
        $params.into_iter().fold(
            sqlx::query(AssertSqlSafe($sql)),
            |query, param| match param {
                Param::Text(text) => query.bind(text),
                Param::Integer(integer) => query.bind(integer),
            },
        )
    };
}

/// The failures that an admin can mend, by SQLite's primary result code or PostgreSQL's SQLSTATE.
pub(crate) fn known_failure(code: &str) -> Option<Error> {
    let message = match (
        code.parse::<u32>()
            .ok()
            .filter(|_| code.len() < 5)
            .map(|code| code & 0xff),
        code,
    ) {
        (Some(11 | 26), _) => {
            return Some(Error::new(
                Code::BadFile,
                "The database is damaged. Restore it from a backup.",
            ));
        }
        (Some(5 | 6), _) | (_, "55P03") => {
            "The database is locked by another program, so nothing was changed. Try again."
        }
        (Some(8), _) | (_, "25006") => "The database is read-only, so nothing was changed.",
        (Some(13), _) | (_, "53100") => {
            "The disk is full, so nothing was changed. Make room and try again."
        }
        (Some(10), _) => {
            "The disk is full or failing, so nothing was changed. Make room and try again."
        }
        (Some(14), _) => {
            "The database cannot be opened. Its folder must be writable, and the disk not full."
        }
        _ => return None,
    };
    Some(Error::new(Code::Unavailable, message))
}

pub(crate) fn failure(cause: sqlx::Error) -> Error {
    let known = cause
        .as_database_error()
        .and_then(|error| known_failure(&error.code()?));
    known.unwrap_or_else(|| match &cause {
        sqlx::Error::Database(error) if error.is_unique_violation() => Error::conflict(
            "Two records would have the same name at once. Make the changes one at a time.",
        ),
        sqlx::Error::PoolTimedOut => Error::new(Code::Unavailable, "The database does not answer."),
        _ => Error::new(Code::Unavailable, format!("The database failed: {cause}")),
    })
}

impl Connection {
    pub(crate) fn is_sqlite(&self) -> bool {
        matches!(self.0, Link::Sqlite(_) | Link::SqliteTransaction(_))
    }

    /// A query for the items of the JSON array in `$1`, which has no limit on their number as
    /// parameters would.
    pub(crate) fn id_list(&self) -> &'static str {
        if self.is_sqlite() {
            "SELECT value FROM json_each($1)"
        } else {
            "SELECT json_array_elements_text($1::json)"
        }
    }

    /// Gives the number of rows changed.
    pub(crate) async fn execute(&mut self, sql: &str, params: Vec<Param>) -> Result<u64> {
        on_either!(self, |link| bound!(sql, params)
            .execute(link)
            .await
            .map(|done| done.rows_affected()))
        .map_err(failure)
    }

    /// Several statements, without parameters.
    pub(crate) async fn script(&mut self, sql: &str) -> Result<()> {
        on_either!(self, |link| sqlx::Executor::execute(
            link,
            sqlx::raw_sql(AssertSqlSafe(sql))
        )
        .await
        .map(drop))
        .map_err(failure)
    }

    /// Reads each row into a struct, by column name, or into a tuple.
    pub(crate) async fn query<T: DeserializeOwned>(
        &mut self,
        sql: &str,
        params: Vec<Param>,
    ) -> Result<Vec<T>> {
        let rows: Vec<Vec<(String, serde_json::Value)>> = on_either!(self, |link| {
            let rows = bound!(sql, params).fetch_all(link).await.map_err(failure)?;
            let cells = rows.iter().map(|row| {
                let cell = |column: &_| {
                    let at = Column::ordinal(column);
                    let raw = row.try_get_raw(at)?;
                    let value = match raw.type_info().name() {
                        _ if raw.is_null() => serde_json::Value::Null,
                        "INTEGER" | "INT8" => row.try_get::<i64, _>(at)?.into(),
                        _ => row.try_get::<String, _>(at)?.into(),
                    };
                    Ok((Column::name(column).to_owned(), value))
                };
                row.columns().iter().map(cell).collect::<sqlx::Result<_>>()
            });
            cells.collect::<sqlx::Result<_>>().map_err(failure)?
        });
        let is_tuple = std::any::type_name::<T>().starts_with('(');
        let decode = |cells: Vec<(String, serde_json::Value)>| match is_tuple {
            true => serde_json::from_value(cells.into_iter().map(|(_, value)| value).collect()),
            false => serde_json::from_value(serde_json::Value::Object(cells.into_iter().collect())),
        };
        let damaged = |cause| {
            Error::new(
                Code::BadFile,
                format!("The database holds a row that Rolebook cannot read: {cause}."),
            )
        };
        rows.into_iter()
            .map(decode)
            .collect::<Result<_, _>>()
            .map_err(damaged)
    }

    /// The first column of the first row.
    pub(crate) async fn value<T: DeserializeOwned>(
        &mut self,
        sql: &str,
        params: Vec<Param>,
    ) -> Result<Option<T>> {
        Ok(self
            .query::<(Option<T>,)>(sql, params)
            .await?
            .into_iter()
            .next()
            .and_then(|(value,)| value))
    }

    pub async fn finish(self) -> Result<()> {
        match self.0 {
            Link::SqliteTransaction(transaction) => transaction.commit().await.map_err(failure),
            Link::PostgresTransaction(transaction) => transaction.commit().await.map_err(failure),
            Link::Sqlite(_) | Link::Postgres(_) => Ok(()),
        }
    }
}

/// A `WHERE` clause that grows one condition at a time.
#[derive(Default)]
pub(crate) struct Conditions {
    clauses: Vec<String>,
    pub params: Vec<Param>,
}

impl Conditions {
    /// Adds `clause` if there is a value; each `?` in it stands for that value.
    pub fn add(&mut self, clause: &str, value: Option<impl Into<Param>>) -> &mut Self {
        if let Some(value) = value {
            self.params.push(value.into());
            self.clauses.push(format!(
                "({})",
                clause.replace('?', &format!("${}", self.params.len()))
            ));
        }
        self
    }

    /// Each `?` in `clause` stands for all the ids, with commas between.
    pub fn add_list(&mut self, clause: &str, ids: &[Id]) {
        let numbers: Vec<_> = (1..=ids.len())
            .map(|at| format!("${}", self.params.len() + at))
            .collect();
        self.params.extend(ids.iter().copied().map(Param::from));
        self.clauses.push(clause.replace(
            '?',
            &if ids.is_empty() {
                "NULL".to_owned()
            } else {
                numbers.join(", ")
            },
        ));
    }

    pub fn sql(&self) -> String {
        if self.clauses.is_empty() {
            "1 = 1".to_owned()
        } else {
            self.clauses.join(" AND ")
        }
    }
}
