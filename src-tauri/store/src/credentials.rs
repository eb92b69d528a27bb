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
        let sql = "SELECT value FROM secrets WHERE owner_id = $1 AND kind = $2";
        self.value(sql, params![owner, kind]).await
    }

    pub async fn secret_owner(&mut self, kind: &str, value: &str) -> Result<Option<Id>> {
        let sql = "SELECT owner_id FROM secrets WHERE value = $1 AND kind = $2";
        self.value(sql, params![value, kind]).await
    }

    /// Owner, kind and value of each secret whose value starts so.
    pub async fn secrets_starting(&mut self, prefix: &str) -> Result<Vec<(Id, String, String)>> {
        let sql = "SELECT owner_id, kind, value FROM secrets WHERE value LIKE $1 || '%'";
        let rows: Vec<(Stored<Id>, String, String)> = self.query(sql, params![prefix]).await?;
        let mut secrets = Vec::new();
        for (Stored(owner), kind, value) in rows {
            secrets.push((owner, kind, value));
        }
        Ok(secrets)
    }

    /// Stores a secret, or with `None` deletes it.
    pub async fn set_secret(&mut self, owner: Id, kind: &str, value: Option<&str>) -> Result<()> {
        if let Some(value) = value {
            let sql = "INSERT INTO secrets VALUES ($1, $2, $3) \
                       ON CONFLICT (owner_id, kind) DO UPDATE SET value = excluded.value";
            self.execute(sql, params![owner, kind, value]).await?;
        } else {
            let sql = "DELETE FROM secrets WHERE owner_id = $1 AND kind = $2";
            self.execute(sql, params![owner, kind]).await?;
        }
        Ok(())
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
        let row = self.query::<Found>(&sql, params![hash]).await?.pop();
        // Without a head row nobody is let in.
        let found = row.unwrap_or_default();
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

        let sql = "SELECT revision, hash, use_stamp, s.id, s.person_id FROM head \
                   LEFT JOIN sign_ins s ON token_hash = $1 AND expires_at > $2";
        let row = self.query::<Found>(sql, params![hash, now]).await?.pop();
        // Without a head row nobody is let in.
        let found = row.unwrap_or_default();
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
        let sql = "INSERT INTO sign_ins VALUES ($1, $2, $3, $4, $5, $6, $7, $8)";
        self.execute(sql, values).await?;
        Ok(())
    }

    pub async fn sign_ins(&mut self, person: Id, now: Time) -> Result<Vec<SignIn>> {
        let sql = "SELECT * FROM sign_ins \
                   WHERE person_id = $1 AND expires_at > $2 \
                   ORDER BY created_at DESC";
        self.query(sql, params![person, now]).await
    }

    pub async fn touch_sign_in(&mut self, id: SignInId, at: Time) -> Result<()> {
        let sql = "UPDATE sign_ins SET last_used_at = $1 WHERE id = $2";
        self.execute(sql, params![at, id]).await?;
        Ok(())
    }

    pub async fn end_sign_in(&mut self, id: SignInId) -> Result<()> {
        let sql = "DELETE FROM sign_ins WHERE id = $1";
        self.execute(sql, params![id]).await?;
        Ok(())
    }

    /// A person has one ticket for each purpose, so a new one replaces the old.
    pub async fn add_ticket(&mut self, ticket: Ticket) -> Result<()> {
        let replaced = params![
            ticket.hash.as_str(),
            ticket.person_id,
            ticket.purpose.as_str()
        ];
        let sql = "DELETE FROM tickets WHERE hash = $1 OR (person_id = $2 AND purpose = $3)";
        self.execute(sql, replaced).await?;
        let values = params![
            ticket.hash,
            ticket.purpose,
            ticket.person_id,
            ticket.payload,
            ticket.expires_at
        ];
        let sql = "INSERT INTO tickets VALUES ($1, $2, $3, $4, $5)";
        self.execute(sql, values).await?;
        Ok(())
    }

    pub async fn ticket(&mut self, hash: &str, now: Time) -> Result<Option<Ticket>> {
        let sql = "SELECT * FROM tickets WHERE hash = $1 AND expires_at > $2";
        Ok(self.query(sql, params![hash, now]).await?.pop())
    }

    /// Whether it was still there to be used up.
    pub async fn use_ticket(&mut self, hash: &str) -> Result<bool> {
        let sql = "DELETE FROM tickets WHERE hash = $1";
        Ok(self.execute(sql, params![hash]).await? == 1)
    }

    /// How many failures there have been, and when the last was.
    pub async fn throttle(&mut self, name: &str) -> Result<Option<(u64, Time)>> {
        let sql = "SELECT failures, last_at FROM throttles WHERE name = $1";
        Ok(self.pairs(sql, params![name]).await?.pop())
    }

    /// Counts a failure. A count whose last failure was before `forget_before` starts again.
    pub async fn count_failure(&mut self, name: &str, at: Time, forget_before: Time) -> Result<()> {
        let sql = "INSERT INTO throttles VALUES ($1, 1, $2) \
                   ON CONFLICT (name) DO UPDATE SET \
                   failures = CASE WHEN throttles.last_at < $3 \
                   THEN 1 ELSE throttles.failures + 1 END, \
                   last_at = $2";
        self.execute(sql, params![name, at, forget_before]).await?;
        Ok(())
    }

    /// Clears every throttle whose name starts so.
    pub async fn clear_throttles(&mut self, prefix: &str) -> Result<()> {
        let sql = "DELETE FROM throttles WHERE substr(name, 1, length($1)) = $1";
        self.execute(sql, params![prefix]).await?;
        Ok(())
    }
}
