//! What is logged beside history: sign-ins, refusals, last use, and replies kept for retries.

use rolebook_directory::{Directory, Id, OrgId, Result, Time};
use sqlx::FromRow;

use crate::{
    column::Stored,
    conditions::Conditions,
    sql::{Connection, params},
};

const MAX_ACTIVITY: u64 = 20_000;
const DAYS_OF_DELIVERIES: i64 = 30;

#[derive(Clone, Debug, FromRow)]
pub struct Activity {
    #[sqlx(try_from = "Stored<Id>")]
    pub id: Id,
    #[sqlx(try_from = "Stored<Time>")]
    pub at: Time,
    pub kind: String,
    /// The ids of the organisations that it concerns, joined by spaces.
    pub organisations: String,
    #[sqlx(try_from = "Stored<Option<Id>>")]
    pub actor_id: Option<Id>,
    #[sqlx(try_from = "Stored<Option<Id>>")]
    pub subject_id: Option<Id>,
    /// A method, a reason or an operation's name; never what someone typed.
    pub detail: String,
    pub source: String,
}

#[derive(Debug, Default)]
pub struct ActivityFilter {
    pub organisation: OrgId,
    /// Also what concerns no organisation, such as attempts on unknown accounts.
    pub install_wide: bool,
    pub actor: Option<Id>,
    pub kind: Option<&'static str>,
    pub from: Option<Time>,
    pub to: Option<Time>,
}

impl ActivityFilter {
    fn conditions(&self) -> Conditions {
        let mut conditions = Conditions::default();
        conditions.add_organisation(self.organisation, self.install_wide);
        conditions
            .add("actor_id = ? OR subject_id = ?", self.actor)
            .add("kind = ?", self.kind)
            .add("at >= ?", self.from)
            .add("at <= ?", self.to);
        conditions
    }
}

impl Connection {
    pub async fn log(&mut self, new: Activity) -> Result<()> {
        let values = params![
            new.id,
            new.at,
            new.kind,
            new.organisations,
            new.actor_id,
            new.subject_id,
            new.detail,
            new.source
        ];
        let sql = "INSERT INTO activity VALUES ($1, $2, $3, $4, $5, $6, $7, $8)";
        self.execute(sql, values).await?;
        Ok(())
    }

    /// One page, newest first, and the total.
    pub async fn activity(
        &mut self,
        filter: &ActivityFilter,
        before: Option<Id>,
        limit: usize,
    ) -> Result<(Vec<Activity>, usize)> {
        let total = self.count_where("activity", filter.conditions()).await?;
        let mut page = filter.conditions();
        page.add("id < ?", before);
        let sql = format!(
            "SELECT * FROM activity WHERE {} ORDER BY id DESC LIMIT {limit}",
            page.sql()
        );
        Ok((self.query(&sql, page.params).await?, total))
    }

    pub async fn has_logged(&mut self, kind: &str, actor: Id, source: &str) -> Result<bool> {
        let sql =
            "SELECT id FROM activity WHERE actor_id = $1 AND kind = $2 AND source = $3 LIMIT 1";
        let found = self.value::<Id>(sql, params![actor, kind, source]).await?;
        Ok(found.is_some())
    }

    /// Call it inside [`crate::Store::write`].
    pub async fn write_uses(&mut self, uses: &[(Id, Time)]) -> Result<()> {
        let sql = "UPDATE head SET use_stamp = use_stamp + 1 RETURNING use_stamp";
        let stamp: u64 = self.value(sql, params![]).await?.unwrap_or(0);
        let sql = "INSERT INTO last_used VALUES ($1, $2, $3) \
                   ON CONFLICT (id) DO UPDATE SET at = $2, stamp = $3 WHERE last_used.at < $2";
        for (id, at) in uses {
            self.execute(sql, params![*id, *at, stamp]).await?;
        }
        Ok(())
    }

    /// Brings the directory's "last used" times up from `stamp`.
    pub async fn read_uses(&mut self, directory: &mut Directory, stamp: u64) -> Result<()> {
        let sql = "SELECT id, at FROM last_used WHERE stamp > $1";
        for (id, at) in self.pairs::<Id, Time>(sql, params![stamp]).await? {
            directory.note_use(id, at);
        }
        Ok(())
    }

    /// The fingerprint and the reply of the request that used this idempotency key.
    pub async fn earlier_reply(&mut self, scope: &str) -> Result<Option<(String, String)>> {
        let sql = "SELECT fingerprint, reply FROM idempotency WHERE scope = $1";
        Ok(self.pairs(sql, params![scope]).await?.pop())
    }

    pub async fn keep_reply(
        &mut self,
        scope: &str,
        fingerprint: &str,
        reply: String,
        at: Time,
    ) -> Result<()> {
        let sql = "INSERT INTO idempotency VALUES ($1, $2, $3, $4)";
        self.execute(sql, params![scope, fingerprint, reply, at])
            .await?;
        Ok(())
    }

    /// Deletes what has expired, and caps the activity log.
    pub async fn prune(&mut self, now: Time) -> Result<()> {
        let expired = [
            ("sign_ins WHERE expires_at", now),
            ("tickets WHERE expires_at", now),
            ("throttles WHERE last_at", now.plus_days(-1)),
            ("idempotency WHERE at", now.plus_days(-1)),
            (
                "outbox WHERE state <> 'waiting' AND created_at",
                now.plus_days(-DAYS_OF_DELIVERIES),
            ),
        ];
        for (target, before) in expired {
            let sql = format!("DELETE FROM {target} < $1");
            self.execute(&sql, params![before]).await?;
        }
        let oldest_kept = format!(
            "SELECT id FROM activity ORDER BY id DESC LIMIT 1 OFFSET {}",
            MAX_ACTIVITY - 1
        );
        let sql = format!("DELETE FROM activity WHERE id < ({oldest_kept})");
        self.execute(&sql, params![]).await?;
        Ok(())
    }
}
