//! Answering a request that is sent again with the same idempotency key.

use rolebook_directory::{Error, Result};
use rolebook_store::Connection;
use serde_json::Value;

use crate::Call;

/// Members of a reply that are shown once, and so are not kept for a retry.
const SHOWN_ONCE: [&str; 5] = ["token", "link", "secret", "password", "recovery_codes"];

impl Call {
    /// The reply that this idempotency key got before.
    pub(crate) async fn earlier_reply(&self, connection: &mut Connection) -> Result<Option<Value>> {
        let Some((scope, fingerprint)) = &self.retry else {
            return Ok(None);
        };
        match connection.earlier_reply(scope).await? {
            Some((earlier, reply)) if earlier == *fingerprint => {
                Ok(Some(serde_json::from_str(&reply)?))
            }
            Some(_) => Err(Error::invalid(
                "Idempotency-Key",
                "This idempotency key was used for a different request.",
            )),
            None => Ok(None),
        }
    }
}

pub(super) fn without_secrets(reply: Value) -> Value {
    match reply {
        Value::Array(items) => items.into_iter().map(without_secrets).collect(),
        Value::Object(members) => {
            let kept = |(key, value): (String, Value)| match key.as_str() {
                "fields" => (key, value),
                name if SHOWN_ONCE.contains(&name) => (key, Value::Null),
                _ => (key, without_secrets(value)),
            };
            Value::Object(members.into_iter().map(kept).collect())
        }
        other => other,
    }
}
