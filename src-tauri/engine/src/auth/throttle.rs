//! Slowing down guessing. The counts are in the database, so they hold across servers.

use rolebook_directory::{Code, Error, Id, Result, Time, text::fold};
use rolebook_store::{Connection, digest};

use crate::{Call, request::activity};

/// A count starts again after this long without a failure.
const FORGET_SECONDS: i64 = 3600;

/// After `free` failures each attempt waits, twice as long each time, up to `max_wait` seconds.
struct Limit {
    name: String,
    free: u64,
    max_wait: i64,
}

impl Limit {
    /// In seconds after the last failure; `None` while failures are still free.
    fn wait_after(&self, failures: u64) -> Option<i64> {
        let doublings = failures.checked_sub(self.free)?.min(10);
        Some((10_i64 << doublings).min(self.max_wait))
    }
}

pub struct Throttle {
    limits: Vec<Limit>,
    now: Time,
}

/// A person is counted once, whichever of their logins is typed. An unknown login is counted by its
/// hash.
fn account(login: &str, person: Option<Id>) -> String {
    match person {
        Some(id) => format!("account:{id}:"),
        None => format!("account:{}:", digest(&[&fold(login)])),
    }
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
                max_wait: 900,
            },
            Limit {
                name: format!("source:{source}"),
                free: 30,
                max_wait: 900,
            },
        ];
        if !connection
            .has_logged(activity::SIGN_IN, person.unwrap_or_default(), source)
            .await?
        {
            limits.push(Limit {
                name: account(login, person),
                free: 15,
                max_wait: 60,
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
                max_wait: 900,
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
                max_wait: 900,
            }],
            now: call.now,
        }
    }

    pub async fn check(&self, connection: &mut Connection) -> Result<()> {
        for limit in &self.limits {
            let Some((failures, last)) = connection.throttle(&limit.name).await? else {
                continue;
            };
            let Some(wait) = limit.wait_after(failures) else {
                continue;
            };
            let until = last.plus_seconds(wait);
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
        let forget_before = self.now.plus_seconds(-FORGET_SECONDS);
        for limit in &self.limits {
            connection
                .count_failure(&limit.name, self.now, forget_before)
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
        let mut connection = call.engine.store.connect().await?;
        connection.clear_throttles(&account("", Some(person))).await
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_wait_doubles_after_the_free_failures_up_to_its_maximum() {
        let limit = Limit {
            name: String::new(),
            free: 5,
            max_wait: 900,
        };
        assert_eq!(limit.wait_after(4), None);
        assert_eq!(limit.wait_after(5), Some(10));
        assert_eq!(limit.wait_after(7), Some(40));
        assert_eq!(limit.wait_after(1000), Some(900));
    }
}
