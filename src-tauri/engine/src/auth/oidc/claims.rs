//! Reading who someone is from the claims of an ID token and of userinfo.

use rolebook_operations::reconcile::sso::Claims;
use serde_json::{Map, Value};

/// The payload of an ID token, or a userinfo reply.
pub(super) type ClaimSet = Map<String, Value>;

/// Each claim comes from the first set that has it.
pub(super) fn read_claims(subject: String, sets: &[ClaimSet], groups_claim: &str) -> Claims {
    let email = text_claim(sets, "email");
    let email_verified = match &email {
        Some(email) => sets.iter().any(|set| verifies(set, email)),
        None => false,
    };
    let groups = match claim(sets, groups_claim) {
        Some(Value::Array(groups)) => groups
            .iter()
            .filter_map(Value::as_str)
            .map(str::to_owned)
            .collect(),
        Some(Value::String(group)) => vec![group.clone()],
        _ => Vec::new(),
    };
    Claims {
        subject,
        email,
        email_verified,
        name: text_claim(sets, "name"),
        groups,
    }
}

fn claim<'c>(sets: &'c [ClaimSet], name: &str) -> Option<&'c Value> {
    for set in sets {
        if let Some(value) = set.get(name).or_else(|| nested_claim(set, name)) {
            return Some(value);
        }
    }
    None
}

/// Follows a name with dots, such as `realm_access.roles`, into nested objects.
fn nested_claim<'c>(set: &'c ClaimSet, name: &str) -> Option<&'c Value> {
    let (first, rest) = name.split_once('.')?;
    let mut value = set.get(first)?;
    for step in rest.split('.') {
        value = value.get(step)?;
    }
    Some(value)
}

fn text_claim(sets: &[ClaimSet], name: &str) -> Option<String> {
    claim(sets, name)?.as_str().map(str::to_owned)
}

/// The flag counts only beside the address that it is about. Microsoft's word for it is xms_edov.
fn verifies(set: &ClaimSet, email: &str) -> bool {
    set.get("email").and_then(Value::as_str) == Some(email)
        && (is_true(set, "email_verified") || is_true(set, "xms_edov"))
}

fn is_true(set: &ClaimSet, flag: &str) -> bool {
    set.get(flag)
        .is_some_and(|value| value == true || value == "true")
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn read(sets: Value, groups_claim: &str) -> Claims {
        let sets: Vec<ClaimSet> = serde_json::from_value(sets).unwrap();
        read_claims("subject".to_owned(), &sets, groups_claim)
    }

    #[test]
    fn a_verified_flag_counts_only_beside_its_own_address() {
        let token = json!({ "email": "ana@example.org" });
        let same = json!({ "email": "ana@example.org", "email_verified": "true" });
        let other = json!({ "email": "bao@example.org", "email_verified": true });
        assert!(read(json!([token, same]), "groups").email_verified);
        assert!(!read(json!([token, other]), "groups").email_verified);
    }

    #[test]
    fn groups_may_be_nested_or_a_single_name() {
        let nested = json!([{ "realm": { "roles": ["staff", "sales"] } }]);
        assert_eq!(read(nested, "realm.roles").groups, ["staff", "sales"]);
        let single = json!([{ "groups": "staff" }]);
        assert_eq!(read(single, "groups").groups, ["staff"]);
    }
}
