//! One way to run SQL on either database.

use std::time::Duration;

use rolebook_directory::{Id, OrgId, Result, SignInId, Time};
use sqlx::{
    AssertSqlSafe, FromRow, Postgres, Sqlite, Transaction, pool::PoolConnection, postgres::PgRow,
    sqlite::SqliteRow,
};

use crate::{
    column::{Column, Stored},
    errors::{failure, unreadable_row},
};

/// How long a change waits for another program's lock. An import of 100,000 people is over sooner.
pub(crate) const LOCK_TIMEOUT: Duration = Duration::from_secs(30);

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
text_params!(&str, Id, OrgId, SignInId, Time);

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

    /// Reads each row into a struct, by column name.
    pub(crate) async fn query<T>(&mut self, sql: &str, params: Vec<Param>) -> Result<Vec<T>>
    where
        T: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow>,
    {
        on_either!(self, |link| {
            let rows = bound!(sql, params).fetch_all(link).await.map_err(failure)?;
            rows.iter()
                .map(T::from_row)
                .collect::<Result<_, _>>()
                .map_err(unreadable_row)
        })
    }

    /// The first column of each row.
    pub(crate) async fn values<T: Column>(
        &mut self,
        sql: &str,
        params: Vec<Param>,
    ) -> Result<Vec<T>> {
        let rows: Vec<(Stored<T>,)> = self.query(sql, params).await?;
        Ok(rows.into_iter().map(|(value,)| value.0).collect())
    }

    /// The first two columns of each row.
    pub(crate) async fn pairs<A: Column, B: Column>(
        &mut self,
        sql: &str,
        params: Vec<Param>,
    ) -> Result<Vec<(A, B)>> {
        let rows: Vec<(Stored<A>, Stored<B>)> = self.query(sql, params).await?;
        Ok(rows.into_iter().map(|(a, b)| (a.0, b.0)).collect())
    }

    /// The first column of the first row; `None` if there is no row, or the value is null.
    pub(crate) async fn value<T: Column>(
        &mut self,
        sql: &str,
        params: Vec<Param>,
    ) -> Result<Option<T>> {
        let values: Vec<Option<T>> = self.values(sql, params).await?;
        Ok(values.into_iter().next().flatten())
    }

    /// `DELETE FROM {target} IN (ids)`.
    pub(crate) async fn delete_where(&mut self, target: &str, ids: &[Id]) -> Result<()> {
        let list = self.id_list();
        if !ids.is_empty() {
            self.execute(
                &format!("DELETE FROM {target} IN ({list})"),
                params![serde_json::to_string(ids)?],
            )
            .await?;
        }
        Ok(())
    }

    pub async fn finish(self) -> Result<()> {
        match self.0 {
            Link::SqliteTransaction(transaction) => transaction.commit().await.map_err(failure),
            Link::PostgresTransaction(transaction) => transaction.commit().await.map_err(failure),
            Link::Sqlite(_) | Link::Postgres(_) => Ok(()),
        }
    }
}
