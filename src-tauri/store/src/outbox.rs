//! Mail and webhook deliveries. They are written with the change that causes them, so none is lost
//! or sent for nothing.

use std::collections::HashSet;

use rolebook_directory::{Id, OrgId, Result, Text, Time, text::fold};
use sqlx::FromRow;

use crate::{
    column::{Stored, from_text, impl_column},
    conditions::Conditions,
    sql::{Connection, params},
};

rolebook_directory::string_enum! {
    Channel { Mail = "mail", Webhook = "webhook", }
}

rolebook_directory::string_enum! {
    DeliveryState { Waiting = "waiting", Sent = "sent", Failed = "failed", }
}

impl_column!(Channel, String, from_text);
impl_column!(DeliveryState, String, from_text);

#[derive(Clone, Debug, Default, FromRow)]
pub struct Delivery {
    #[sqlx(try_from = "Stored<Id>")]
    pub id: Id,
    #[sqlx(try_from = "Stored<Channel>")]
    pub channel: Channel,
    #[sqlx(try_from = "Stored<Option<OrgId>>")]
    pub org_id: Option<OrgId>,
    /// Whom it is about, so that erasing them deletes it.
    #[sqlx(try_from = "Stored<Option<Id>>")]
    pub person_id: Option<Id>,
    /// An address, or a webhook's id.
    pub target: String,
    pub subject: String,
    pub body: String,
    #[sqlx(try_from = "Stored<DeliveryState>")]
    pub state: DeliveryState,
    #[sqlx(try_from = "Stored<u64>")]
    pub attempts: u64,
    /// What the last attempt came to.
    pub outcome: Option<String>,
    #[sqlx(try_from = "Stored<Time>")]
    pub created_at: Time,
    #[sqlx(try_from = "Stored<Time>")]
    pub next_at: Time,
}

impl Connection {
    pub async fn enqueue(&mut self, new: Delivery) -> Result<()> {
        let values = params![
            new.id,
            new.channel.word(),
            new.org_id,
            new.person_id,
            new.target,
            new.subject,
            new.body,
            new.created_at
        ];
        let sql =
            "INSERT INTO outbox VALUES ($1, $2, $3, $4, $5, $6, $7, 'waiting', 0, NULL, $8, $8)";
        self.execute(sql, values).await?;
        Ok(())
    }

    /// `addresses` are folded. Mail that has failed goes too, since an admin could try it again.
    pub(crate) async fn drop_unsent_mail_to(&mut self, addresses: HashSet<Text>) -> Result<()> {
        if addresses.is_empty() {
            return Ok(());
        }
        let sql = "SELECT id, target FROM outbox \
                   WHERE state IN ('waiting', 'failed') AND channel = 'mail'";
        self.drop_selected_mail(sql, &addresses).await
    }

    /// `addresses` are folded. Mail that was sent goes too.
    pub(crate) async fn drop_all_mail_to(&mut self, addresses: &HashSet<Text>) -> Result<()> {
        let sql = "SELECT id, target FROM outbox WHERE channel = 'mail'";
        self.drop_selected_mail(sql, addresses).await
    }

    /// `sql` selects ids and addresses. They are compared here, since SQL cannot fold them.
    async fn drop_selected_mail(&mut self, sql: &str, addresses: &HashSet<Text>) -> Result<()> {
        let mut ids = Vec::new();
        for (id, address) in self.pairs::<Id, String>(sql, params![]).await? {
            if addresses.contains(&fold(&address)) {
                ids.push(id);
            }
        }
        self.delete_where("outbox WHERE id", &ids).await
    }

    pub async fn due_deliveries(&mut self, now: Time, limit: usize) -> Result<Vec<Delivery>> {
        let sql = format!(
            "SELECT * FROM outbox \
             WHERE state = 'waiting' AND next_at <= $1 \
             ORDER BY next_at, id LIMIT {limit}"
        );
        self.query(&sql, params![now]).await
    }

    /// Takes a delivery for one attempt, unless another process has. If this one dies, it is due
    /// again at `until`.
    pub async fn claim(&mut self, delivery: &Delivery, until: Time) -> Result<bool> {
        let sql = "UPDATE outbox SET attempts = attempts + 1, next_at = $1 \
                   WHERE id = $2 AND attempts = $3 AND state = 'waiting'";
        let values = params![until, delivery.id, delivery.attempts];
        Ok(self.execute(sql, values).await? == 1)
    }

    /// A mail's text goes once it is sent, since it may hold a link that signs someone in.
    pub async fn record_attempt(
        &mut self,
        id: Id,
        state: DeliveryState,
        outcome: Option<&str>,
        next_at: Time,
    ) -> Result<()> {
        let body = "CASE WHEN channel = 'mail' AND $1 = 'sent' THEN '' ELSE body END";
        let sql = format!(
            "UPDATE outbox SET state = $1, outcome = $2, next_at = $3, body = {body} WHERE id = $4"
        );
        self.execute(&sql, params![state.word(), outcome, next_at, id])
            .await?;
        Ok(())
    }

    pub async fn delivery(&mut self, id: Id) -> Result<Option<Delivery>> {
        let sql = "SELECT * FROM outbox WHERE id = $1";
        Ok(self.query(sql, params![id]).await?.pop())
    }

    /// One page of a webhook's deliveries or, with none named, of mail; newest first, and the
    /// total.
    pub async fn deliveries(
        &mut self,
        webhook: Option<Id>,
        org: Option<OrgId>,
        before: Option<Id>,
        limit: usize,
    ) -> Result<(Vec<Delivery>, usize)> {
        let all = delivery_conditions(webhook, org);
        let total = self.count_where("outbox", all).await?;
        let mut page = delivery_conditions(webhook, org);
        page.add("id < ?", before);
        let sql = format!(
            "SELECT * FROM outbox WHERE {} ORDER BY id DESC LIMIT {limit}",
            page.sql()
        );
        Ok((self.query(&sql, page.params).await?, total))
    }
}

fn delivery_conditions(webhook: Option<Id>, org: Option<OrgId>) -> Conditions {
    let channel = match webhook {
        Some(_) => Channel::Webhook,
        None => Channel::Mail,
    };
    let mut conditions = Conditions::default();
    conditions
        .add("channel = ?", Some(channel.word()))
        .add("target = ?", webhook)
        .add("org_id = ?", org);
    conditions
}
