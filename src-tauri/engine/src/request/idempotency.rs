//! Answering a request that is sent again with the same idempotency key.

use rolebook_directory::{Actor, Error, Id, OrgId, Result, Time};
use rolebook_store::{Connection, digest};
use serde_json::Value;

/// Members of a reply that are shown once, and so are not kept for a retry.
const SHOWN_ONCE: [&str; 5] = ["token", "link", "secret", "password", "recovery_codes"];

/// A request that its caller may send again.
#[derive(Clone)]
pub(crate) struct Retry {
    /// The same key means another thing from another caller, credential or organisation.
    scope: String,
    /// Tells a repeated request from another one under the same key.
    fingerprint: String,
}

impl Retry {
    /// `input` must hold no secret, since its hash is stored.
    pub fn new(
        key: &str,
        actor: &Actor,
        org: Option<OrgId>,
        operation: &str,
        input: &Value,
    ) -> Self {
        let credential = actor.key.as_ref().map(|key| key.id);
        let [actor, credential, org] = [actor.id(), credential, org.map(Id::from)]
            .map(|id| id.unwrap_or_default().to_string());
        Self {
            scope: digest(&[&actor, &credential, &org, key]),
            fingerprint: digest(&[operation, &input.to_string()]),
        }
    }

    pub async fn earlier_reply(&self, connection: &mut Connection) -> Result<Option<Value>> {
        let Some((fingerprint, reply)) = connection.earlier_reply(&self.scope).await? else {
            return Ok(None);
        };
        if fingerprint != self.fingerprint {
            return Err(Error::invalid(
                "Idempotency-Key",
                "This idempotency key was used for a different request.",
            ));
        }
        Ok(Some(serde_json::from_str(&reply)?))
    }

    pub async fn keep_reply(
        &self,
        transaction: &mut Connection,
        reply: Value,
        at: Time,
    ) -> Result<()> {
        let kept = without_secrets(reply).to_string();
        transaction
            .keep_reply(&self.scope, &self.fingerprint, kept, at)
            .await
    }
}

fn without_secrets(reply: Value) -> Value {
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

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn what_is_shown_once_is_not_kept_at_any_depth() {
        let reply = json!({ "token": "a", "invitations": [{ "link": "b", "id": "c" }] });
        assert_eq!(
            without_secrets(reply),
            json!({ "token": null, "invitations": [{ "link": null, "id": "c" }] })
        );
    }

    #[test]
    fn a_custom_field_is_kept_whatever_its_name() {
        let reply = json!({ "fields": { "link": "https://example.test" } });
        assert_eq!(without_secrets(reply.clone()), reply);
    }
}
