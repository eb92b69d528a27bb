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
        let in_organisation = if self.install_wide {
            "organisations LIKE ? OR organisations = ''"
        } else {
            "organisations LIKE ?"
        };
        conditions
            .add(in_organisation, Some(format!("%{}%", self.organisation)))
            .add("actor_id = ? OR subject_id = ?", self.actor);
        conditions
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
        self.execute(
            "INSERT INTO activity VALUES ($1, $2, $3, $4, $5, $6, $7, $8)",
            values,
        )
        .await
        .map(drop)
    }

    /// One page, newest first, and the total.
    pub async fn activity(
        &mut self,
        filter: &ActivityFilter,
        before: Option<Id>,
        limit: usize,
    ) -> Result<(Vec<Activity>, usize)> {
        let (all, mut page) = (filter.conditions(), filter.conditions());
        page.add("id < ?", before);
        let total = self
            .value(
                &format!("SELECT count(*) FROM activity WHERE {}", all.sql()),
                all.params,
            )
            .await?;
        let items = self
            .query(
                &format!(
                    "SELECT * FROM activity WHERE {} ORDER BY id DESC LIMIT {limit}",
                    page.sql()
                ),
                page.params,
            )
            .await?;
        Ok((items, total.unwrap_or(0)))
    }

    pub async fn has_logged(&mut self, kind: &str, actor: Id, source: &str) -> Result<bool> {
        let sql =
            "SELECT id FROM activity WHERE actor_id = $1 AND kind = $2 AND source = $3 LIMIT 1";
        Ok(self
            .value::<Id>(sql, params![actor, kind, source])
            .await?
            .is_some())
    }

    /// Call it inside [`crate::Store::write`].
    pub async fn write_uses(&mut self, uses: &[(Id, Time)]) -> Result<()> {
        let stamp: u64 = self
            .value(
                "UPDATE head SET use_stamp = use_stamp + 1 RETURNING use_stamp",
                params![],
            )
            .await?
            .unwrap_or(0);
        for (id, at) in uses {
            let sql = "INSERT INTO last_used VALUES ($1, $2, $3) ON CONFLICT (id) DO UPDATE SET \
                       at = $2, stamp = $3 WHERE last_used.at < $2";
            self.execute(sql, params![*id, *at, stamp]).await?;
        }
        Ok(())
    }

    /// Brings the directory's "last used" times up from `stamp`.
    pub async fn read_uses(&mut self, directory: &mut Directory, stamp: u64) -> Result<()> {
        let uses: Vec<(Id, Time)> = self
            .pairs(
                "SELECT id, at FROM last_used WHERE stamp > $1",
                params![stamp],
            )
            .await?;
        uses.into_iter()
            .for_each(|(id, at)| directory.note_use(id, at));
        Ok(())
    }

    /// The fingerprint and the reply of the request that used this idempotency key.
    pub async fn earlier_reply(&mut self, scope: &str) -> Result<Option<(String, String)>> {
        Ok(self
            .pairs(
                "SELECT fingerprint, reply FROM idempotency WHERE scope = $1",
                params![scope],
            )
            .await?
            .pop())
    }

    pub async fn keep_reply(
        &mut self,
        scope: &str,
        fingerprint: &str,
        reply: String,
        at: Time,
    ) -> Result<()> {
        self.execute(
            "INSERT INTO idempotency VALUES ($1, $2, $3, $4)",
            params![scope, fingerprint, reply, at],
        )
        .await
        .map(drop)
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
            self.execute(&format!("DELETE FROM {target} < $1"), params![before])
                .await?;
        }
        let oldest_kept = format!(
            "SELECT id FROM activity ORDER BY id DESC LIMIT 1 OFFSET {}",
            MAX_ACTIVITY - 1
        );
        self.execute(
            &format!("DELETE FROM activity WHERE id < ({oldest_kept})"),
            params![],
        )
        .await
        .map(drop)
    }
}
