//! Reading and writing whole tables. Rows travel as JSON in batches, which both databases take
//! apart themselves: that needs no code for each table, and costs a fraction of binding every
//! value.

use rolebook_directory::{
    Code, Error, Result,
    records::{ColumnType, Kind, Record},
};
use tokio::sync::mpsc;

use crate::sql::{Connection, params};

pub(crate) const BATCH: usize = 2000;

/// A table, and the columns of it that are read and written.
#[derive(Debug)]
pub(crate) struct Table {
    pub name: String,
    pub columns: Vec<(String, ColumnType)>,
}

impl From<Kind> for Table {
    fn from(kind: Kind) -> Self {
        let mut columns = Vec::new();
        for (name, column_type) in kind.columns() {
            columns.push(((*name).to_owned(), *column_type));
        }
        Self {
            name: kind.table().to_owned(),
            columns,
        }
    }
}

impl Table {
    fn column_list(&self) -> String {
        let names: Vec<&str> = self.columns.iter().map(|(name, _)| name.as_str()).collect();
        names.join(", ")
    }

    /// A query whose rows are the JSON objects in the array `$1`.
    fn unpacked(&self, sqlite: bool) -> String {
        if !sqlite {
            return format!(
                "SELECT {} FROM json_populate_recordset(NULL::{}, $1::json)",
                self.column_list(),
                self.name
            );
        }
        let mut columns = Vec::new();
        for (name, _) in &self.columns {
            columns.push(format!("item ->> '{name}' AS {name}"));
        }
        let columns = columns.join(", ");
        // Materialised, so that each object is cut from the array once and not once for each
        // column.
        format!(
            "WITH items (item) AS MATERIALIZED (SELECT value FROM json_each($1)) \
             SELECT {columns} FROM items"
        )
    }

    /// An expression for one row as JSON: an object, or an array in column order.
    fn packed(&self, sqlite: bool, as_object: bool) -> String {
        let mut values = Vec::new();
        for (name, column_type) in &self.columns {
            let value = as_json(name, *column_type, sqlite);
            if as_object {
                values.push(format!("'{name}', {value}"));
            } else {
                values.push(value);
            }
        }
        let values = values.join(", ");
        let shape = if as_object { "object" } else { "array" };
        if sqlite {
            format!("json_{shape}({values})")
        } else {
            format!("json_build_{shape}({values})::text")
        }
    }
}

/// An expression for a column's value in JSON, where a flag is not a number and JSON is not text.
fn as_json(name: &str, column_type: ColumnType, sqlite: bool) -> String {
    match column_type {
        ColumnType::Boolean if sqlite => format!("json(iif({name}, 'true', 'false'))"),
        ColumnType::Json if sqlite => format!("json({name})"),
        ColumnType::Json => format!("{name}::json"),
        _ => name.to_owned(),
    }
}

/// Reads a table in batches, inside a transaction.
pub(crate) struct Scan {
    sql: String,
    /// On SQLite, the last row id that was read.
    after: Option<u64>,
}

impl Scan {
    pub async fn start(
        connection: &mut Connection,
        table: &Table,
        as_objects: bool,
    ) -> Result<Self> {
        let name = &table.name;
        let row = table.packed(connection.is_sqlite(), as_objects);
        if connection.is_sqlite() {
            let batch = format!(
                "SELECT rowid AS number, {row} AS item FROM {name} \
                 WHERE rowid > $1 ORDER BY rowid LIMIT {BATCH}"
            );
            return Ok(Self {
                sql: format!("SELECT max(number), group_concat(item, char(10)) FROM ({batch})"),
                after: Some(0),
            });
        }
        let sql = format!("CLOSE ALL; DECLARE scan NO SCROLL CURSOR FOR SELECT {row} FROM {name}");
        connection.script(&sql).await?;
        Ok(Self {
            sql: format!("FETCH {BATCH} FROM scan"),
            after: None,
        })
    }

    /// The next rows, one to a line.
    pub async fn next(&mut self, connection: &mut Connection) -> Result<Option<String>> {
        if let Some(after) = self.after {
            let batch = connection.pairs(&self.sql, params![after]).await?.pop();
            let (last, rows) = batch.unwrap_or((None, None));
            self.after = last;
            return Ok(rows);
        }
        let rows: Vec<String> = connection.values(&self.sql, params![]).await?;
        if rows.is_empty() {
            return Ok(None);
        }
        let lines: Vec<String> = rows.iter().map(|row| row.replace('\n', " ")).collect();
        Ok(Some(lines.join("\n")))
    }
}

pub(crate) fn invalid_row(kind: Kind, cause: serde_json::Error) -> Error {
    Error::new(
        Code::BadFile,
        format!("A row of the table {} is not valid: {cause}.", kind.table()),
    )
}

fn array(objects: &[impl AsRef<str>]) -> String {
    let objects: Vec<&str> = objects.iter().map(AsRef::as_ref).collect();
    format!("[{}]", objects.join(","))
}

impl Connection {
    pub(crate) async fn insert_rows(
        &mut self,
        table: &Table,
        objects: &[impl AsRef<str>],
    ) -> Result<()> {
        let sql = format!(
            "INSERT INTO {} ({}) {}",
            table.name,
            table.column_list(),
            table.unpacked(self.is_sqlite())
        );
        self.execute(&sql, params![array(objects)]).await?;
        Ok(())
    }

    pub(crate) async fn update_rows(&mut self, kind: Kind, objects: &[String]) -> Result<()> {
        let name = kind.table();
        let mut assignments = Vec::new();
        let mut same_key = Vec::new();
        for (column, _) in kind.columns() {
            if kind.key_columns().contains(column) {
                same_key.push(format!("{name}.{column} = fresh.{column}"));
            } else {
                assignments.push(format!("{column} = fresh.{column}"));
            }
        }
        let sql = format!(
            "UPDATE {name} SET {} FROM ({}) AS fresh WHERE {}",
            assignments.join(", "),
            Table::from(kind).unpacked(self.is_sqlite()),
            same_key.join(" AND ")
        );
        self.execute(&sql, params![array(objects)]).await?;
        Ok(())
    }

    pub(crate) async fn delete_rows(&mut self, kind: Kind, objects: &[String]) -> Result<()> {
        let keys = kind.key_columns().join(", ");
        let rows = Table::from(kind).unpacked(self.is_sqlite());
        let sql = format!(
            "DELETE FROM {} WHERE ({keys}) IN (SELECT {keys} FROM ({rows}) AS gone)",
            kind.table()
        );
        self.execute(&sql, params![array(objects)]).await?;
        Ok(())
    }

    /// Folds every record into `state`. One thread reads while another parses.
    pub(crate) async fn fold_records<S: Send + 'static>(
        &mut self,
        mut state: S,
        step: fn(&mut S, Record),
    ) -> Result<S> {
        let (sender, mut receiver) = mpsc::channel::<(Kind, String)>(4);
        let parser = tokio::task::spawn_blocking(move || {
            while let Some((kind, rows)) = receiver.blocking_recv() {
                for row in rows.lines() {
                    let record = kind.parse(row).map_err(|cause| invalid_row(kind, cause))?;
                    step(&mut state, record);
                }
            }
            Ok(state)
        });
        'reading: for kind in Kind::ALL {
            let mut scan = Scan::start(self, &Table::from(*kind), false).await?;
            while let Some(rows) = scan.next(self).await? {
                if sender.send((*kind, rows)).await.is_err() {
                    // The parser has failed, and says why below.
                    break 'reading;
                }
            }
        }
        drop(sender);
        parser.await.map_err(Error::internal)?
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_and_json_are_packed_as_their_own_types() {
        let table = Table {
            name: "things".to_owned(),
            columns: vec![
                ("flag".to_owned(), ColumnType::Boolean),
                ("tags".to_owned(), ColumnType::Json),
            ],
        };
        assert_eq!(
            table.packed(true, false),
            "json_array(json(iif(flag, 'true', 'false')), json(tags))"
        );
        assert_eq!(
            table.packed(false, true),
            "json_build_object('flag', flag, 'tags', tags::json)::text"
        );
    }
}
