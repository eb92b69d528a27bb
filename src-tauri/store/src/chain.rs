//! Appending an entry and its rows to the hash chain of history.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use rolebook_directory::{Change, Id, Result, SignInId, Time};

use crate::{
    Progress,
    history::{Entry, Head, Row},
    sql::{Connection, Param, params},
};

/// The operation of the entry that a migration adds.
pub const MIGRATE: &str = "migrate";
/// The operation of the entry that a restore adds. Processes that meet it reload.
pub const RESTORE: &str = "restore";

const SALT_BYTES: usize = 16;

/// SQLite looks each parameter up by name, so very long statements bind slowly.
const ROWS_PER_INSERT: usize = 40;

/// Who made a change, and how.
pub struct Authorship<'a> {
    pub at: Time,
    pub actor: Option<Id>,
    pub via: &'a str,
    pub operation: &'a str,
    pub undoes: Option<u64>,
    /// The sign-in that made the change, which outlives its owner's own change of password.
    pub sign_in: Option<SignInId>,
}

impl Authorship<'_> {
    pub(crate) fn entry_after(&self, head: &Head) -> Entry {
        Entry {
            revision: head.revision + 1,
            previous: head.hash.clone(),
            hash: String::new(),
            at: self.at,
            actor_id: self.actor,
            via: self.via.to_owned(),
            operation: self.operation.to_owned(),
            organisations: String::new(),
            tables: String::new(),
            tally: "{}".to_owned(),
            change_count: 0,
            undoes: self.undoes,
            erases: None,
        }
    }
}

/// The values of one `INSERT` of history rows.
struct Batch {
    rows: usize,
    values: Vec<Param>,
}

/// Turns changes into rows, and keeps their digests.
struct RowWriter {
    revision: u64,
    next_ordinal: u64,
    /// Run together in order.
    digests: String,
}

impl RowWriter {
    fn batch(&mut self, changes: &[Change]) -> Result<Batch> {
        let salts = crate::random::<{ ROWS_PER_INSERT * SALT_BYTES }>()?;
        let mut values = params![self.revision];
        for (change, salt) in changes.iter().zip(salts.chunks(SALT_BYTES)) {
            let meta = change.record().meta();
            let row = Row {
                revision: self.revision,
                ordinal: self.next_ordinal,
                record_table: change.record().kind().table().to_owned(),
                subject_id: meta.subject.to_string(),
                related_id: meta.related.as_ref().map(Id::to_string),
                record_before: change.before().map(serde_json::to_string).transpose()?,
                record_after: change.after().map(serde_json::to_string).transpose()?,
                salt: Some(URL_SAFE_NO_PAD.encode(salt)),
                digest: String::new(),
            };
            let digest = row.compute_digest();
            self.digests.push_str(&digest);
            self.next_ordinal += 1;
            values.extend([
                row.ordinal.into(),
                row.record_table.into(),
                row.subject_id.into(),
            ]);
            values.extend(
                [
                    row.related_id,
                    row.record_before,
                    row.record_after,
                    row.salt,
                ]
                .map(Param::Text),
            );
            values.push(digest.into());
        }
        Ok(Batch {
            rows: changes.len(),
            values,
        })
    }
}

/// `$1` is the revision, and each row has eight values of its own.
fn insert_statement(rows: usize) -> String {
    let mut tuples = Vec::new();
    for row in 0..rows {
        let own: Vec<String> = (2..10)
            .map(|column| format!("${}", row * 8 + column))
            .collect();
        tuples.push(format!("($1, {})", own.join(", ")));
    }
    format!("INSERT INTO history_rows VALUES {}", tuples.join(", "))
}

impl Connection {
    /// Chains an entry without rows, for what happened to the whole database. Every organisation's
    /// history shows it.
    pub async fn append_note(&mut self, by: &Authorship<'_>) -> Result<Head> {
        let head = self.head().await?;
        let sql = "SELECT id FROM organisations ORDER BY id";
        let organisations = self.values::<String>(sql, params![]).await?.join(" ");
        let entry = Entry {
            organisations,
            ..by.entry_after(&head)
        };
        self.append(entry, "", head).await
    }

    pub(crate) async fn append(
        &mut self,
        entry: Entry,
        row_digests: &str,
        head: Head,
    ) -> Result<Head> {
        let hash = entry.compute_hash(row_digests);
        let mut values = params![
            entry.revision,
            entry.previous,
            hash.as_str(),
            entry.at,
            entry.actor_id,
            entry.via,
            entry.operation,
            entry.organisations,
            entry.tables,
            entry.tally,
            entry.change_count
        ];
        values.push(Param::Integer(entry.undoes.map(u64::cast_signed)));
        values.push(Param::Text(entry.erases));
        let insert =
            "INSERT INTO history VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13)";
        self.execute(insert, values).await?;
        self.count_block_ending_at(entry.revision).await?;
        let advance = "UPDATE head SET revision = $1, hash = $2";
        self.execute(advance, params![entry.revision, hash.as_str()])
            .await?;
        Ok(Head {
            revision: entry.revision,
            hash,
            ..head
        })
    }

    /// Gives the rows' digests, run together in order.
    pub(crate) async fn write_history_rows(
        &mut self,
        revision: u64,
        changes: &[Change],
        progress: Progress<'_>,
    ) -> Result<String> {
        let full_statement = insert_statement(ROWS_PER_INSERT);
        let mut writer = RowWriter {
            revision,
            next_ordinal: 0,
            digests: String::new(),
        };
        let mut batches = changes
            .chunks(ROWS_PER_INSERT)
            .map(|changes| writer.batch(changes));
        let mut next = batches.next();
        let mut done = 0;
        while let Some(Batch { rows, values }) = next.transpose()? {
            let sql = if rows == ROWS_PER_INSERT {
                &full_statement
            } else {
                &insert_statement(rows)
            };
            // The next batch is hashed while the database takes this one.
            let (written, following) =
                tokio::join!(self.execute(sql, values), async { batches.next() });
            written?;
            next = following;
            done += rows;
            progress(done, changes.len())?;
        }
        Ok(writer.digests)
    }
}

#[cfg(test)]
mod tests {
    use rolebook_directory::records::Person;

    use super::*;

    #[test]
    fn a_batch_has_a_value_for_each_parameter_and_a_salt_for_each_row() {
        let mut writer = RowWriter {
            revision: 1,
            next_ordinal: 0,
            digests: String::new(),
        };
        let same = Change::Created(Person::default().into());
        let batch = writer.batch(&[same.clone(), same]).unwrap();
        assert!(insert_statement(batch.rows).ends_with(&format!("${})", batch.values.len())));
        let (first, second) = writer.digests.split_at(writer.digests.len() / 2);
        assert_ne!(first, second);
    }
}
