//! Secrets, sign-ins, single-use tickets and throttles: all that proves who someone is, and stays
//! out of history.

use rolebook_directory::{Id, Result, SignInId, Time};
use sqlx::FromRow;

use crate::{
    Head,
    column::Stored,
    sql::{Connection, params},
};

/// The kinds of secret.
pub mod secret {
    /// Every kind that starts with this goes when the password changes.
    pub const PASSWORD: &str = "password";
    /// A hash of the address that was proven when the password was chosen.
    pub const PASSWORD_PROOF: &str = "password:proof";
    /// A hash of the address that an SSO identity's provider last vouched for.
    pub const IDENTITY_PROOF: &str = "identity:proof";
    pub const KEY: &str = "key";
    pub const INVITATION: &str = "invitation";
    /// Every kind that starts with this goes when two-factor is turned off.
    pub const TOTP: &str = "totp";
    pub const TOTP_PENDING: &str = "totp:pending";
    pub const TOTP_LAST_STEP: &str = "totp:last-step";
    pub const TOTP_RECOVERY: &str = "totp:recovery";
    pub const MAIL: &str = "mail";
    pub const PROVIDER: &str = "provider";
    pub const WEBHOOK: &str = "webhook";
}

#[derive(Clone, Debug, FromRow)]
pub struct SignIn {
    #[sqlx(try_from = "Stored<SignInId>")]
    pub id: SignInId,
    #[sqlx(try_from = "Stored<Id>")]
    pub person_id: Id,
    pub token_hash: String,
    pub device: String,
    pub source: String,
    #[sqlx(try_from = "Stored<Time>")]
    pub created_at: Time,
    #[sqlx(try_from = "Stored<Time>")]
    pub last_used_at: Time,
    #[sqlx(try_from = "Stored<Time>")]
    pub expires_at: Time,
}

#[derive(Clone, Debug, FromRow)]
pub struct Ticket {
    pub hash: String,
    pub purpose: String,
    #[sqlx(try_from = "Stored<Option<Id>>")]
    pub person_id: Option<Id>,
    pub payload: String,
    #[sqlx(try_from = "Stored<Time>")]
    pub expires_at: Time,
}

impl Connection {
    pub async fn secret(&mut self, owner: Id, kind: &str) -> Result<Option<String>> {
        self.value(
            "SELECT value FROM secrets WHERE owner_id = $1 AND kind = $2",
            params![owner, kind],
        )
        .await
    }

    pub async fn secret_owner(&mut self, kind: &str, value: &str) -> Result<Option<Id>> {
        self.value(
            "SELECT owner_id FROM secrets WHERE value = $1 AND kind = $2",
            params![value, kind],
        )
        .await
    }

    /// Owner, kind and value of each secret whose value starts so.
    pub async fn secrets_starting(&mut self, prefix: &str) -> Result<Vec<(Id, String, String)>> {
        let sql = "SELECT owner_id, kind, value FROM secrets WHERE value LIKE $1 || '%'";
        let rows: Vec<(Stored<Id>, String, String)> = self.query(sql, params![prefix]).await?;
        Ok(rows
            .into_iter()
            .map(|(owner, kind, value)| (owner.0, kind, value))
            .collect())
    }

    /// Stores a secret, or with `None` deletes it.
    pub async fn set_secret(&mut self, owner: Id, kind: &str, value: Option<&str>) -> Result<()> {
        let upsert = "INSERT INTO secrets VALUES ($1, $2, $3) ON CONFLICT (owner_id, kind) DO \
                      UPDATE SET value = excluded.value";
        match value {
            Some(value) => self
                .execute(upsert, params![owner, kind, value])
                .await
                .map(drop),
            None => self
                .execute(
                    "DELETE FROM secrets WHERE owner_id = $1 AND kind = $2",
                    params![owner, kind],
                )
                .await
                .map(drop),
        }
    }

    /// The head, with the id of the key that has this hash. Every request asks, so it is one round
    /// trip.
    pub async fn head_and_key(&mut self, hash: &str) -> Result<(Head, Option<Id>)> {
        #[derive(Default, FromRow)]
        struct Found {
            #[sqlx(flatten)]
            head: Head,
            #[sqlx(try_from = "Stored<Option<Id>>")]
            key_id: Option<Id>,
        }

        let key = format!(
            "SELECT owner_id FROM secrets WHERE value = $1 AND kind = '{}'",
            secret::KEY
        );
        let sql = format!("SELECT revision, hash, use_stamp, ({key}) AS key_id FROM head");
        // Without a head row nobody is let in.
        let found: Found = self
            .query(&sql, params![hash])
            .await?
            .pop()
            .unwrap_or_default();
        Ok((found.head, found.key_id))
    }

    /// The head, with the id and person of the live sign-in that has this hash.
    pub async fn head_and_sign_in(
        &mut self,
        hash: &str,
        now: Time,
    ) -> Result<(Head, Option<(SignInId, Id)>)> {
        #[derive(Default, FromRow)]
        struct Found {
            #[sqlx(flatten)]
            head: Head,
            #[sqlx(try_from = "Stored<Option<SignInId>>")]
            id: Option<SignInId>,
            #[sqlx(try_from = "Stored<Option<Id>>")]
            person_id: Option<Id>,
        }

        let sql = "SELECT revision, hash, use_stamp, s.id, s.person_id FROM head LEFT JOIN \
                   sign_ins s ON token_hash = $1 AND expires_at > $2";
        // Without a head row nobody is let in.
        let found: Found = self
            .query(sql, params![hash, now])
            .await?
            .pop()
            .unwrap_or_default();
        Ok((found.head, found.id.zip(found.person_id)))
    }

    pub async fn add_sign_in(&mut self, new: SignIn) -> Result<()> {
        let values = params![
            new.id,
            new.person_id,
            new.token_hash,
            new.device,
            new.source,
            new.created_at,
            new.last_used_at,
            new.expires_at
        ];
        self.execute(
            "INSERT INTO sign_ins VALUES ($1, $2, $3, $4, $5, $6, $7, $8)",
            values,
        )
        .await
        .map(drop)
    }

    pub async fn sign_ins(&mut self, person: Id, now: Time) -> Result<Vec<SignIn>> {
        self.query(
            "SELECT * FROM sign_ins WHERE person_id = $1 AND expires_at > $2 ORDER BY created_at \
             DESC",
            params![person, now],
        )
        .await
    }

    pub async fn touch_sign_in(&mut self, id: SignInId, at: Time) -> Result<()> {
        self.execute(
            "UPDATE sign_ins SET last_used_at = $1 WHERE id = $2",
            params![at, id],
        )
        .await
        .map(drop)
    }

    pub async fn end_sign_in(&mut self, id: SignInId) -> Result<()> {
        self.execute("DELETE FROM sign_ins WHERE id = $1", params![id])
            .await
            .map(drop)
    }

    /// A person has one ticket for each purpose, so a new one replaces the old.
    pub async fn add_ticket(&mut self, ticket: Ticket) -> Result<()> {
        let replaced = params![
            ticket.hash.as_str(),
            ticket.person_id,
            ticket.purpose.as_str()
        ];
        self.execute(
            "DELETE FROM tickets WHERE hash = $1 OR (person_id = $2 AND purpose = $3)",
            replaced,
        )
        .await?;
        let values = params![
            ticket.hash,
            ticket.purpose,
            ticket.person_id,
            ticket.payload,
            ticket.expires_at
        ];
        self.execute("INSERT INTO tickets VALUES ($1, $2, $3, $4, $5)", values)
            .await
            .map(drop)
    }

    pub async fn ticket(&mut self, hash: &str, now: Time) -> Result<Option<Ticket>> {
        Ok(self
            .query(
                "SELECT * FROM tickets WHERE hash = $1 AND expires_at > $2",
                params![hash, now],
            )
            .await?
            .pop())
    }

    /// Whether it was still there to be used up.
    pub async fn use_ticket(&mut self, hash: &str) -> Result<bool> {
        Ok(self
            .execute("DELETE FROM tickets WHERE hash = $1", params![hash])
            .await?
            == 1)
    }

    /// How many failures there have been, and when the last was.
    pub async fn throttle(&mut self, name: &str) -> Result<Option<(u64, Time)>> {
        Ok(self
            .pairs(
                "SELECT failures, last_at FROM throttles WHERE name = $1",
                params![name],
            )
            .await?
            .pop())
    }

    /// Counts a failure. A count whose last failure was before `forget_before` starts again.
    pub async fn count_failure(&mut self, name: &str, at: Time, forget_before: Time) -> Result<()> {
        let sql = "INSERT INTO throttles VALUES ($1, 1, $2) ON CONFLICT (name) DO UPDATE SET \
                   failures = CASE WHEN throttles.last_at < $3 THEN 1 ELSE throttles.failures + 1 \
                   END, last_at = $2";
        self.execute(sql, params![name, at, forget_before])
            .await
            .map(drop)
    }

    /// Clears every throttle whose name starts so.
    pub async fn clear_throttles(&mut self, prefix: &str) -> Result<()> {
        self.execute(
            "DELETE FROM throttles WHERE substr(name, 1, length($1)) = $1",
            params![prefix],
        )
        .await
        .map(drop)
    }
}
