//! Running operations as the demo's people, on a clock that the story moves.

use std::sync::{
    Arc,
    atomic::{AtomicI64, Ordering},
};

use rolebook_directory::{Result, Time};
use serde_json::{Value, json};

use super::{
    cast::{OWNER, who},
    staff::slug,
};
use crate::{Credential, Engine, Request, Via, auth::tokens::readable_code};

pub struct Story {
    pub engine: Engine,
    pub clock: Arc<AtomicI64>,
    pub today: Time,
}

impl Story {
    /// Moves on to the morning of a day.
    pub fn days_ago(&self, days: i64) {
        let day = self.today.start_of_day().plus_days(-days);
        let morning = day.plus_seconds(8 * 3600);
        self.clock.fetch_max(morning.millis(), Ordering::Relaxed);
    }

    /// Each operation takes a few minutes of the story's time.
    pub async fn run(
        &self,
        credential: Credential,
        operation: &str,
        input: Value,
    ) -> Result<Value> {
        self.clock.fetch_add(7 * 60_000 + 13_000, Ordering::Relaxed);
        let via = match &credential {
            Credential::Local(Some(actor)) if actor.starts_with("bot:") => Via::Api,
            _ => Via::App,
        };
        let request = Request {
            credential,
            via,
            device: "Demo".to_owned(),
            ..Request::default()
        };
        self.engine.call(operation, request, input).await
    }

    pub async fn by(&self, actor: usize, operation: &str, input: Value) -> Result<Value> {
        let credential = Credential::Local(Some(who(actor)));
        self.run(credential, operation, input).await
    }

    pub async fn grant(&self, holder: &str, role: &str, site: Option<usize>) -> Result<Value> {
        let grant = json!({ "holder": holder, "role": role, "project": site.map(slug) });
        self.by(OWNER, "grant add", grant).await
    }

    /// Gives someone a password that nobody knows, and signs them in with it.
    pub async fn sign_in(&self, person: usize) -> Result<()> {
        let password = readable_code(4)?;
        let change = json!({ "password": password });
        self.by(person, "my password", change).await?;
        let login = json!({ "login": who(person), "password": password });
        self.run(Credential::Anonymous, "auth login", login).await?;
        Ok(())
    }
}
