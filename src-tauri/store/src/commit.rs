//! Writing a change set: its rows, its history entry, and the end of the secrets that it retires.

use std::collections::BTreeSet;

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use rolebook_directory::{
    Approved, Change, ChangeCounts, ChangeKind, Error, Id, Result, Time,
    records::{InvitationState, Person, Record, Webhook},
    tally,
    text::fold,
};

use crate::{
    Head, Progress,
    credentials::secret,
    history::{Entry, Row},
    rows::BATCH,
    sql::{Connection, Param, params},
};

/// The operation of the entry that a restore adds. Processes that meet it reload.
pub const RESTORE: &str = "restore";
const SALT_BYTES: usize = 16;
/// SQLite looks each parameter up by name, so very long statements bind slowly.
const ROWS_PER_INSERT: usize = 40;
/// From so many rows on, SQLite's usual 2 MB of cache would write the same index pages out again
/// and again.
const LARGE_CHANGE: usize = 5000;

/// Who made a change, and how.
pub struct Authorship<'a> {
    pub at: Time,
    pub actor: Option<Id>,
    pub via: &'a str,
    pub operation: &'a str,
    pub undoes: Option<u64>,
    /// The sign-in that made the change, which outlives its owner's own change of password.
    pub sign_in: Option<Id>,
}

fn json(record: Option<&Record>) -> Result<Option<String>> {
    Ok(record.map(serde_json::to_string).transpose()?)
}

impl Connection {
    /// Call it inside [`crate::Store::write`], with a change set that was drafted on the current
    /// head.
    pub async fn commit(
        &mut self,
        approved: &Approved,
        by: &Authorship<'_>,
        progress: Progress<'_>,
    ) -> Result<Head> {
        if !self.is_sqlite() || approved.changes().len() < LARGE_CHANGE {
            return self.write_change(approved, by, progress).await;
        }
        let kilobytes = (approved.changes().len() / 10).max(64_000);
        self.script(&format!("PRAGMA cache_size = -{kilobytes}"))
            .await?;
        let head = self.write_change(approved, by, progress).await;
        let shrunk = self.script("PRAGMA cache_size = -2000").await;
        head.and_then(|head| shrunk.map(|()| head))
    }

    async fn write_change(
        &mut self,
        approved: &Approved,
        by: &Authorship<'_>,
        progress: Progress<'_>,
    ) -> Result<Head> {
        let head = self.head().await?;
        if head.revision + 1 != approved.after().revision {
            return Err(Error::internal("a change was drafted on an old state"));
        }
        let changes = approved.changes();
        let steps = 2 * changes.len();
        self.write_records(changes, &|done, _| progress(done, steps))
            .await?;
        self.retire_secrets(approved, by).await?;
        self.drop_unsent_mail_to(
            changes
                .iter()
                .filter_map(Change::address_given_up)
                .map(fold)
                .collect(),
        )
        .await?;

        let (restated, erases);
        let recorded = if approved.erased().is_empty() {
            erases = None;
            changes
        } else {
            erases = Some(self.erase(approved).await?);
            // What is left of the person is stated anew, since the rows that led up to it are
            // blanked.
            restated = changes
                .iter()
                .filter_map(|change| change.after().cloned().map(Change::Created))
                .collect::<Vec<_>>();
            &restated
        };
        let mut organisations = BTreeSet::from_iter(approved.org().filter(|_| erases.is_some()));
        for place in recorded.iter().map(|change| change.record().meta()) {
            match place.org {
                Some(org) => drop(organisations.insert(org)),
                None => organisations.extend(
                    approved
                        .after()
                        .tenants_of(place.subject)
                        .map(|tenant| tenant.id()),
                ),
            }
        }
        let tally = match approved.erased().len() {
            0 => tally(recorded),
            people => ChangeCounts::from([(ChangeKind::PersonErased, people)]),
        };
        let row_digests = self
            .write_history_rows(head.revision + 1, recorded, &|done, _| {
                progress(changes.len() + done, steps)
            })
            .await?;
        let tables: BTreeSet<_> = recorded
            .iter()
            .map(|change| change.record().kind())
            .collect();
        let entry = Entry {
            organisations: organisations
                .iter()
                .map(Id::to_string)
                .collect::<Vec<_>>()
                .join(" "),
            tables: tables.iter().fold(" ".to_owned(), |text, kind| {
                format!("{text}{} ", kind.table())
            }),
            tally: serde_json::to_string(&tally)?,
            change_count: recorded.len() as u64,
            erases,
            ..by.entry_after(&head)
        };
        self.append(entry, &row_digests, head).await
    }

    /// Chains an entry without rows, which says that the database was restored.
    pub async fn note_restore(&mut self, by: &Authorship<'_>) -> Result<Head> {
        let head = self.head().await?;
        let sql = "SELECT id FROM organisations ORDER BY id";
        let organisations = self.values::<String>(sql, params![]).await?.join(" ");
        self.append(
            Entry {
                organisations,
                ..by.entry_after(&head)
            },
            "",
            head,
        )
        .await
    }

    async fn append(&mut self, entry: Entry, row_digests: &str, head: Head) -> Result<Head> {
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
            entry.change_count,
        ];
        values.extend([
            Param::Integer(entry.undoes.map(|revision| revision as i64)),
            Param::Text(entry.erases),
        ]);
        self.execute(
            "INSERT INTO history VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13)",
            values,
        )
        .await?;
        self.count_block_ending_at(entry.revision).await?;
        self.execute(
            "UPDATE head SET revision = $1, hash = $2",
            params![entry.revision, hash.as_str()],
        )
        .await?;
        Ok(Head {
            revision: entry.revision,
            hash,
            ..head
        })
    }

    async fn write_records(&mut self, changes: &[Change], progress: Progress<'_>) -> Result<()> {
        // Removals go first, children before parents; then updates and insertions, parents before
        // children.
        let step = |change: &Change| match change {
            Change::Removed(record) => (-1 - record.kind() as i32, 0),
            Change::Updated(_, record) => (record.kind() as i32, 1),
            Change::Created(record) => (record.kind() as i32, 2),
        };
        let mut ordered: Vec<&Change> = changes.iter().collect();
        ordered.sort_by_key(|change| step(change));
        let batches: Vec<_> = ordered
            .chunk_by(|a, b| step(a) == step(b))
            .flat_map(|alike| alike.chunks(BATCH))
            .collect();
        let mut done = 0;
        for batch in batches {
            let objects = batch
                .iter()
                .map(|change| serde_json::to_string(change.record()))
                .collect::<Result<Vec<_>, _>>()?;
            match batch[0] {
                Change::Removed(record) => self.delete_rows(record.kind(), &objects).await?,
                Change::Updated(_, record) => self.update_rows(record.kind(), &objects).await?,
                Change::Created(record) => self.insert_rows(record.kind().into(), &objects).await?,
            }
            done += batch.len();
            progress(done, changes.len())?;
        }
        Ok(())
    }

    /// Gives the rows' digests, run together in order.
    async fn write_history_rows(
        &mut self,
        revision: u64,
        changes: &[Change],
        progress: Progress<'_>,
    ) -> Result<String> {
        let statement = |rows: usize| {
            let row = |at: usize| {
                format!(
                    "($1, {})",
                    (2..10)
                        .map(|column| format!("${}", at * 8 + column))
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            };
            format!(
                "INSERT INTO history_rows VALUES {}",
                (0..rows).map(row).collect::<Vec<_>>().join(", ")
            )
        };
        let full_statement = statement(ROWS_PER_INSERT);
        let (mut digests, mut ordinal) = (String::new(), 0);
        let mut batches = changes.chunks(ROWS_PER_INSERT).map(|batch| {
            let salts = crate::random::<{ ROWS_PER_INSERT * SALT_BYTES }>()?;
            let mut values = params![revision];
            for (change, salt) in batch.iter().zip(salts.chunks(SALT_BYTES)) {
                let place = change.record().meta();
                let row = Row {
                    revision,
                    ordinal,
                    record_table: change.record().kind().table().to_owned(),
                    subject_id: place.subject.to_string(),
                    related_id: place.related.map(|id| id.to_string()),
                    record_before: json(change.before())?,
                    record_after: json(change.after())?,
                    salt: Some(URL_SAFE_NO_PAD.encode(salt)),
                    digest: String::new(),
                };
                let digest = row.compute_digest();
                digests.push_str(&digest);
                values.extend([
                    ordinal.into(),
                    row.record_table.into(),
                    row.subject_id.into(),
                ]);
                values.extend(
                    [
                        row.related_id,
                        row.record_before,
                        row.record_after,
                        row.salt,
                        Some(digest),
                    ]
                    .map(Param::Text),
                );
                ordinal += 1;
            }
            Ok::<_, Error>((batch.len(), values))
        });
        let (mut next, mut done) = (batches.next(), 0);
        while let Some((rows, values)) = next.transpose()? {
            let sql = if rows == ROWS_PER_INSERT {
                &full_statement
            } else {
                &statement(rows)
            };
            // The next batch is hashed while the database takes this one.
            let (written, following) =
                tokio::join!(self.execute(sql, values), async { batches.next() });
            written?;
            (next, done) = (following, done + rows);
            progress(done, changes.len())?;
        }
        Ok(digests)
    }

    async fn retire_secrets(&mut self, approved: &Approved, by: &Authorship<'_>) -> Result<()> {
        let (mut wholly, mut passwords, mut two_factor, mut links) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for change in approved.changes() {
            let id = change.record().key().1;
            match (change, change.record()) {
                (Change::Created(_), _) => {}
                (
                    Change::Removed(_),
                    Record::Person(_)
                    | Record::Identity(_)
                    | Record::Key(_)
                    | Record::Invitation(_)
                    | Record::Provider(_)
                    | Record::Webhook(_),
                ) => wholly.push(id),
                (_, Record::Key(key)) if key.revoked_at.is_some() => wholly.push(id),
                (_, Record::Invitation(invitation))
                    if invitation.state != InvitationState::Open =>
                {
                    wholly.push(id)
                }
                (_, Record::Provider(provider)) if provider.secret_set_at.is_none() => {
                    wholly.push(id)
                }
                (_, Record::Webhook(_))
                    if change.differs(|webhook: &Webhook| webhook.secret_set_at) =>
                {
                    wholly.push(id)
                }
                (_, Record::Settings(settings)) if settings.mail_password_set_at.is_none() => {
                    wholly.push(id)
                }
                (_, Record::Person(person)) => {
                    passwords.extend(change.differs(|p: &Person| p.password_set_at).then_some(id));
                    two_factor.extend(
                        (person.two_factor_since.is_none()
                            && change.differs(|p: &Person| p.two_factor_since))
                        .then_some(id),
                    );
                    // A link that went to the old address must stop working.
                    links.extend(change.differs(|p: &Person| &p.email).then_some(id));
                }
                _ => {}
            }
        }
        let still_in = by.sign_in.filter(|_| {
            by.actor
                .is_some_and(|actor| approved.after().may_sign_in(actor, by.at))
        });
        links.extend(approved.sign_outs());
        self.delete_where("secrets WHERE owner_id", &wholly).await?;
        self.delete_where(
            &format!(
                "secrets WHERE kind LIKE '{}%' AND owner_id",
                secret::PASSWORD
            ),
            &passwords,
        )
        .await?;
        self.delete_where(
            &format!("secrets WHERE kind LIKE '{}%' AND owner_id", secret::TOTP),
            &two_factor,
        )
        .await?;
        self.delete_where("tickets WHERE person_id", &links).await?;
        self.delete_where(
            &format!(
                "sign_ins WHERE id <> '{}' AND person_id",
                still_in.unwrap_or_default()
            ),
            approved.sign_outs(),
        )
        .await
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
}

impl Authorship<'_> {
    fn entry_after(&self, head: &Head) -> Entry {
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
