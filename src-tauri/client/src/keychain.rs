//! The operating system's key store. Without one, nothing is remembered: there is no fallback to a
//! file.

use std::time::Duration;

use keyring::Entry;
use rolebook_directory::{Code, Error, Result, Secret};

const SERVICE: &str = "Rolebook";
/// Long enough to answer a prompt that unlocks the key store.
const TIMEOUT: Duration = Duration::from_secs(60);

/// What is kept for one file or server.
#[derive(Clone, Copy)]
pub enum Item<'a> {
    Token(&'a str),
    Checkpoint(&'a str),
}

/// The key store blocks its thread, and may wait for the user.
async fn with_entry<T: Send + 'static>(
    item: Item<'_>,
    action: impl FnOnce(Entry) -> keyring::Result<T> + Send + 'static,
) -> Result<Option<T>> {
    let account = match item {
        Item::Token(location) => format!("sign-in for {location}"),
        Item::Checkpoint(location) => format!("checkpoint of {location}"),
    };
    let task = tokio::task::spawn_blocking(move || action(Entry::new(SERVICE, &account)?));
    let Ok(finished) = tokio::time::timeout(TIMEOUT, task).await else {
        return Err(unavailable("it does not answer"));
    };
    match finished.map_err(Error::internal)? {
        Ok(value) => Ok(Some(value)),
        Err(keyring::Error::NoEntry) => Ok(None),
        Err(keyring::Error::NoDefaultStore) => Err(unavailable("none is running")),
        Err(cause) => Err(unavailable(&cause.to_string())),
    }
}

fn unavailable(why: &str) -> Error {
    let message = format!(
        "The system's keyring is not available ({why}), so Rolebook cannot remember a sign-in."
    );
    Error::new(Code::Unavailable, message)
}

impl Item<'_> {
    pub async fn read(self) -> Result<Option<Secret>> {
        with_entry(self, |entry| entry.get_password().map(Secret::new)).await
    }

    pub async fn write(self, value: Secret) -> Result<()> {
        with_entry(self, move |entry| entry.set_password(value.expose())).await?;
        Ok(())
    }

    pub async fn delete(self) -> Result<()> {
        with_entry(self, |entry| entry.delete_credential()).await?;
        Ok(())
    }
}
