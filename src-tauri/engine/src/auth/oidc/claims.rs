//! Reading who someone is from the claims of an ID token and of userinfo.

use rolebook_operations::reconcile::sso::Claims;
use serde_json::{Map, Value};

pub(super) fn read_claims(
    subject: String,
    sources: &[Map<String, Value>],
    groups_claim: &str,
) -> Claims {
    let claim = |name: &str| {
        let nested = |source: &Map<String, Value>| {
            name.split_once('.').and_then(|(first, rest)| {
                rest.split('.')
                    .try_fold(source.get(first)?, |value, step| value.get(step))
                    .cloned()
            })
        };
        sources
            .iter()
            .find_map(|source| source.get(name).cloned().or_else(|| nested(source)))
    };
    let text = |name: &str| claim(name).and_then(|value| value.as_str().map(str::to_owned));
    let email = text("email");
    // The flag counts only beside the address that it is about. Microsoft's word for it is
    // xms_edov.
    let vouches = |source: &Map<String, Value>| {
        source.get("email").and_then(Value::as_str) == email.as_deref()
            && ["email_verified", "xms_edov"]
                .iter()
                .filter_map(|flag| source.get(*flag))
                .any(|flag| flag == true || flag == "true")
    };
    let groups = match claim(groups_claim) {
        Some(Value::Array(groups)) => groups
            .iter()
            .filter_map(Value::as_str)
            .map(str::to_owned)
            .collect(),
        Some(Value::String(group)) => vec![group],
        _ => Vec::new(),
    };
    Claims {
        subject,
        email_verified: email.is_some() && sources.iter().any(vouches),
        name: text("name"),
        email,
        groups,
    }
}
