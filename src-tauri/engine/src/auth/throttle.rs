//! Slowing down guessing. The counts are in the database, so they hold across servers.

use rolebook_directory::{Code, Error, Id, Result, Time, text::fold};
use rolebook_store::{Connection, digest};

use crate::{Call, request::activity};

/// A count starts again after this long without a failure.
const FORGET_SECONDS: i64 = 3600;

/// After `free` failures each attempt waits, twice as long each time, up to `longest` seconds.
struct Limit {
    name: String,
    free: u64,
    longest: i64,
}

pub struct Throttle {
    limits: Vec<Limit>,
    now: Time,
}

/// A person is counted once, whichever of their logins is typed. An unknown login is counted by its
/// hash.
fn account(login: &str, person: Option<Id>) -> String {
    format!(
        "account:{}:",
        person.map_or_else(|| digest(&[&fold(login)]), |id| id.to_string())
    )
}

fn mailbox(address: &str) -> String {
    format!("mail:{}", digest(&[&fold(address)]))
}

impl Throttle {
    /// A stranger's failures hold up the stranger. They delay the account itself by a minute at
    /// most, and not at all from an address that it has signed in from before.
    pub async fn for_sign_in(
        call: &Call,
        connection: &mut Connection,
        login: &str,
        person: Option<Id>,
    ) -> Result<Self> {
        let source = call.source();
        let mut limits = vec![
            Limit {
                name: format!("{}{source}", account(login, person)),
                free: 5,
                longest: 900,
            },
            Limit {
                name: format!("source:{source}"),
                free: 30,
                longest: 900,
            },
        ];
        if !connection
            .has_logged(activity::SIGN_IN, person.unwrap_or_default(), source)
            .await?
        {
            limits.push(Limit {
                name: account(login, person),
                free: 15,
                longest: 60,
            });
        }
        Ok(Self {
            limits,
            now: call.now,
        })
    }

    /// For anonymous requests that send mail or call a provider, each of which counts.
    pub fn for_requests(call: &Call, purpose: &str, free: u64) -> Self {
        Self {
            limits: vec![Limit {
                name: format!("{purpose}:{}", call.source()),
                free,
                longest: 900,
            }],
            now: call.now,
        }
    }

    pub fn for_mail_to(call: &Call, login: &str) -> Self {
        let address = call
            .directory()
            .with_login(login)
            .and_then(|person| person.email.as_deref())
            .unwrap_or(login);
        Self {
            limits: vec![Limit {
                name: mailbox(address),
                free: 3,
                longest: 900,
            }],
            now: call.now,
        }
    }

    pub async fn check(&self, connection: &mut Connection) -> Result<()> {
        for limit in &self.limits {
            let Some((failures, last)) = connection
                .throttle(&limit.name)
                .await?
                .filter(|(failures, _)| *failures >= limit.free)
            else {
                continue;
            };
            let until =
                last.plus_seconds((10_i64 << (failures - limit.free).min(10)).min(limit.longest));
            if self.now < until {
                let seconds = (until.millis() - self.now.millis()) / 1000 + 1;
                return Err(Error::new(
                    Code::Throttled,
                    format!("Too many attempts. Try again in {seconds} seconds."),
                )
                .with("retry_after", seconds));
            }
        }
        Ok(())
    }

    pub async fn count(&self, connection: &mut Connection) -> Result<()> {
        for limit in &self.limits {
            connection
                .count_failure(
                    &limit.name,
                    self.now,
                    self.now.plus_seconds(-FORGET_SECONDS),
                )
                .await?;
        }
        Ok(())
    }

    /// After a success: forgives this account's failures from this address.
    pub async fn forgive(&self, connection: &mut Connection) -> Result<()> {
        connection.clear_throttles(&self.limits[0].name).await
    }

    /// After a new password: forgives this account's failures from everywhere.
    pub async fn forgive_account(call: &Call, person: Id) -> Result<()> {
        if call.request.dry_run {
            return Ok(());
        }
        call.engine
            .store
            .connect()
            .await?
            .clear_throttles(&account("", Some(person)))
            .await
    }
}
