//! Copying a whole database, within or between SQLite and PostgreSQL.
//!
//! The tables come from the database's own format, not from today's records, because the backup
//! that precedes a migration copies an older one.

use std::path::Path;

use rolebook_directory::{Error, Result, Time, records::ColumnType};

use crate::{
    Progress,
    migrate::Migration,
    open::{Location, Store},
    rows::{Scan, Table},
    sql::{Connection, params},
};

/// Emptied and not copied: a restore ends all sign-ins and all links that were handed out.
const LEFT_EMPTY: [&str; 4] = ["sign_ins", "tickets", "throttles", "idempotency"];

/// The tables that these migrations make, besides `head`, in the order of their making.
///
/// They are read from an empty database, so that no name in a backup ever becomes SQL.
fn tables_of(migrations: &[Migration]) -> rusqlite::Result<Vec<Table>> {
    let empty = rusqlite::Connection::open_in_memory()?;
    for migration in migrations {
        empty.execute_batch(migration.sql)?;
    }
    let mut statement = empty.prepare(
        "SELECT t.name, c.name, c.type FROM sqlite_schema t, pragma_table_info(t.name) c WHERE \
         t.type = 'table' AND t.name <> 'head' AND t.name NOT LIKE 'sqlite%' ORDER BY t.rowid, \
         c.cid",
    )?;
    let mut rows = statement.query([])?;
    let mut tables: Vec<Table> = Vec::new();
    while let Some(row) = rows.next()? {
        let name: String = row.get(0)?;
        // JSON is kept as text, and is copied as the text that it is.
        let kind = match row.get::<_, String>(2)?.to_uppercase().as_str() {
            "BOOLEAN" => ColumnType::Boolean,
            "BIGINT" => ColumnType::Integer,
            _ => ColumnType::Text,
        };
        let column = (row.get(1)?, kind);
        match tables.last_mut() {
            Some(table) if table.name == name => table.columns.push(column),
            _ => tables.push(Table {
                name,
                columns: vec![column],
            }),
        }
    }
    Ok(tables)
}

impl Connection {
    /// Replaces everything by what `source` holds. Both are of the format that `migrations` make.
    /// Call it inside [`Store::write`].
    pub async fn replace_with(
        &mut self,
        source: &mut Connection,
        migrations: &[Migration],
        progress: Progress<'_>,
    ) -> Result<()> {
        let mut tables = tables_of(migrations).map_err(Error::internal)?;
        for table in tables.iter().rev() {
            self.script(&format!("DELETE FROM {}", table.name)).await?;
        }
        tables.retain(|table| !LEFT_EMPTY.contains(&table.name.as_str()));
        for (done, table) in tables.iter().enumerate() {
            let mut scan = Scan::start(source, table, true).await?;
            while let Some(rows) = scan.next(source).await? {
                progress(done, tables.len())?;
                self.insert_rows(table, &Vec::from_iter(rows.lines()))
                    .await?;
            }
        }
        let head = source.head().await?;
        let sql = "UPDATE head SET revision = $1, hash = $2, use_stamp = $3";
        self.execute(sql, params![head.revision, head.hash, head.use_stamp])
            .await?;
        Ok(())
    }
}

impl Store {
    /// Writes one consistent moment of the database to a new SQLite file of the same format, while
    /// others go on using it. `known` are all the migrations of this program.
    pub async fn copy_to(
        &self,
        path: &Path,
        known: &[Migration],
        progress: Progress<'_>,
    ) -> Result<()> {
        if self.location.file().is_some() {
            let path = path
                .to_str()
                .ok_or_else(|| Error::internal("a temporary path is not UTF-8"))?;
            self.connect()
                .await?
                .execute("VACUUM INTO $1", params![path])
                .await?;
            return Ok(());
        }
        let mut source = self.snapshot().await?;
        let version = self.require_known(source.format().await?, known.len())?;
        let migrations = &known[..version];
        let copy = Store::open(Location::File(path.to_owned()), true).await?;
        // An empty database gets no history entry, so no time is needed.
        copy.migrate(migrations, Time::default()).await?;
        let mut target = copy.write().await?;
        target
            .replace_with(&mut source, migrations, progress)
            .await?;
        target.finish().await?;
        copy.connect()
            .await?
            .script("PRAGMA wal_checkpoint(TRUNCATE)")
            .await?;
        copy.close().await;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use rolebook_directory::records::Kind;

    use super::*;
    use crate::MIGRATIONS;

    #[test]
    fn every_kind_of_record_has_a_table_with_its_fields_as_columns() {
        let tables = tables_of(MIGRATIONS).unwrap();
        for kind in Kind::ALL {
            let table = tables.iter().find(|table| table.name == kind.table());
            let table = table.unwrap_or_else(|| panic!("no migration makes {}", kind.table()));
            let mut columns: Vec<&str> = table
                .columns
                .iter()
                .map(|(name, _)| name.as_str())
                .collect();
            let mut fields: Vec<&str> = kind.columns().iter().map(|(name, _)| *name).collect();
            columns.sort_unstable();
            fields.sort_unstable();
            assert_eq!(columns, fields, "of {}", kind.table());
        }
    }

    #[test]
    fn an_older_format_has_only_its_own_tables_and_columns() {
        let formats = [
            Migration::sql("CREATE TABLE a (id TEXT)"),
            Migration::sql("ALTER TABLE a ADD COLUMN done BOOLEAN; CREATE TABLE b (id TEXT)"),
        ];
        let old = tables_of(&formats[..1]).unwrap();
        assert_eq!((old.len(), old[0].columns.len()), (1, 1));
        let new = tables_of(&formats).unwrap();
        assert_eq!(new[0].columns[1], ("done".to_owned(), ColumnType::Boolean));
        assert_eq!(new[1].name, "b");
    }
}
